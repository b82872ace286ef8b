// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reception.h"
#include "offset_scores.h"

#include <deque>

namespace gr::tfci::air::fdd {

//! A frame that has been read, and has yet to be numbered and passed on.
struct read_frame {
    received_frame out;
    frame_timing timing;
    //! The offset at which it was cut.
    int offset;
    //! What it decodes to, unless it is like noise.
    std::optional<int> value;
    bool is_trusted;
};

/*!
 * Holds frames back until it is known that they were cut at the right offset.
 *
 * With one offset open, a frame waits for the next, which could still contradict it. With
 * several it waits half a second, and then passes only if they all give its value.
 */
class offset_gate
{
public:
    offset_gate(const channel_layout& channel,
                const code& tfci_code,
                const std::vector<frame_shape>& shapes);

    //! Weighs a frame, unless its time was weighed before at another offset.
    void weigh(const tracked_frame& frame);

    void hold(read_frame frame) { d_held.push_back(std::move(frame)); }
    bool holds_frames() const { return !d_held.empty(); }

    //! Another offset to cut at, in place of \p offset. \p is_at_break: no frame follows.
    std::optional<int> better_offset(int offset, bool is_at_break) const;

    //! The held frames will be read again.
    void drop_held() { d_held.clear(); }

    //! The oldest held frame, if it need wait no more now that \p position is reached.
    std::optional<read_frame> release(double position, bool is_at_break);

    //! For the status: the open offsets, once settled or once a frame had to do without.
    const std::optional<std::vector<int>>& fitting_offsets() const { return d_reported; }

    //! The next frame is of another signal.
    void reset();

private:
    bool is_believed(bool is_at_break) const;

    channel_layout d_channel;
    offset_scores d_scores;
    std::vector<piece> d_pieces;
    std::deque<read_frame> d_held;
    std::optional<double> d_weighed_until;
    std::vector<int> d_open;
    int d_steady_frames = 0;       // For how long an offset has stayed open.
    bool d_was_overturned = false; // A frame has closed all that were open.
    std::optional<std::vector<int>> d_reported;
};

} // namespace gr::tfci::air::fdd
