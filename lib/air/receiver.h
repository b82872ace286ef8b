// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition.h"
#include "front_end.h"

#include <chrono>
#include <future>

namespace gr::tfci::air {

//! What to receive: a known signal, or this channel of whichever cell is strongest.
struct receiver_target {
    link_layout layout;
    std::optional<downlink_channel> any_cell;
};

/*!
 * Baseband in, frames out. Without lock it searches, and keeps half a second of input
 * meanwhile, so that it can go back for the frames that the search passed over.
 */
class receiver
{
public:
    //! A \p live receiver searches on another thread, and skips input to keep real time.
    receiver(receiver_target target, double sample_rate, bool live);

    void push(const sample* in, std::size_t count);

    //! There is no more input.
    void finish();

    //! Whether step() has something to do before more input comes.
    bool is_busy() const { return can_receive() || can_search() || must_collect(); }

    //! Receives one frame, or takes a search one step on.
    std::optional<frame> step();

    //! The input sample of a frame's start.
    std::uint64_t sample_of(const frame& received) const;

private:
    bool can_receive() const;
    bool can_search() const;
    bool must_collect() const;
    void start_search();
    void collect_search();
    std::optional<frame> receive();

    const receiver_target d_target;
    const bool d_live;
    front_end d_input;
    bool d_finished = false;

    std::unique_ptr<rake> d_rake; // Null until something is found.
    int d_misses = 0;             // Frames since the last one received.
    double d_done_until = 0;      // No frame may start much before this.

    std::int64_t d_search_at = 0; // Where the next search starts to look.
    int d_failed_searches = 0;
    std::future<std::vector<acquired>> d_search;
    std::chrono::steady_clock::time_point d_search_began;
    std::int64_t d_end_when_began = 0;
};

} // namespace gr::tfci::air
