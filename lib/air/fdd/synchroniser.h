// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/lock_state.h"
#include "air/search_executor.h"
#include "air/search_schedule.h"
#include "search.h"

namespace gr::tfci::air::fdd {

/*!
 * Finds a signal in the history and yields its frames, in order. Once a search has seen
 * a signal, it goes back for the frames that the search passed over.
 */
class synchroniser
{
public:
    //! A \p live one skips searches to keep up with its input.
    synchroniser(const history& input,
                 const link_target& target,
                 double resolution_samples,
                 std::unique_ptr<search_executor> executor,
                 bool live);

    lock_state state() const { return d_lock.state(); }

    //! What it follows, or last followed.
    const link_target& target() const { return d_rake.target(); }

    //! See tracked_frame.
    int signal_number() const { return d_signal_number; }

    //! The index up to which frames have been tried.
    double position() const;

    //! See search::rate_ratio().
    std::optional<double> rate_ratio() const { return d_rate_ratio; }

    //! Whether step() has something to do before more input comes.
    bool has_work() const { return must_collect() || can_track() || can_search(); }

    //! Tries one frame, or starts or collects a search.
    std::optional<tracked_frame> step();

    //! See search_executor::on_input().
    void on_input(double seconds) { d_executor->on_input(seconds); }

    //! Looks for another signal on the same link.
    void set_target(const link_target& target);

    //! Cuts frames at another offset, and goes back to the first after \p earliest_start.
    void set_offset(int offset, double earliest_start);

    //! Starts again, with a history that is new.
    void reset();

    //! It will read nothing before this index.
    std::int64_t oldest_needed() const;

private:
    bool must_collect() const;
    bool can_track() const;
    bool can_search() const;
    std::optional<tracked_frame> track();
    void start_search(std::int64_t first_start);
    void collect_search();
    void follow(const link_target& seen, frame_timing timing, double earliest_start);

    const history& d_input;
    const bool d_live;
    link_target d_wanted;
    lock_machine d_lock;
    rake d_rake;
    window d_frame_window;
    double d_earliest_start = 0; // Of the next frame.
    double d_signal_began = 0;   // No frame of this signal starts before it.
    int d_signal_number = 0;
    std::optional<double> d_rate_ratio;

    search_schedule d_schedule;
    bool d_is_searching = false;
    bool d_search_is_stale = false;
    // While a search runs, these three are its own.
    search d_search;
    window d_search_window;
    std::vector<sighting> d_sightings;
    std::unique_ptr<search_executor> d_executor; // Last, so that a search ends first.
};

} // namespace gr::tfci::air::fdd
