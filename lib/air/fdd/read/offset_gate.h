// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reception.h"
#include "offset_scores.h"

#include <deque>
#include <map>

namespace gr::tfci::air::fdd {

//! A frame that has been read, and has yet to be numbered and passed on.
struct read_frame {
    received_frame out;
    frame_timing timing;
    //! The offset at which it was cut.
    int offset;
    //! What it decodes to, unless it is like noise.
    std::optional<int> value;
    std::optional<reason> doubt;
};

/*!
 * Holds frames back until it is known that they were cut at the right offset.
 *
 * offset_scores says which offsets are open, that is, still fit the signal. With one
 * open, a frame waits for the next frame, which could still rule that offset out. With
 * several, it waits half a second, and is then trusted only if they all give its value.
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

    //! The offset to cut at instead, if \p offset has been ruled out. Less evidence will
    //! do if \p no_frame_follows, since no more can come.
    std::optional<int> better_offset(int offset, bool no_frame_follows) const;

    //! Forgets the held frames, because the caller will read them again.
    void drop_held() { d_held.clear(); }

    //! Hands over the oldest held frame, if its wait is over. \p position is the sample
    //! that the synchroniser has reached.
    std::optional<read_frame> release(double position, bool no_frame_follows);

    //! The open offsets, for the status. There is no value until the offset has settled,
    //! or a frame has been released without that.
    const std::optional<std::vector<int>>& fitting_offsets() const { return d_reported; }

    //! The next frame is of another signal.
    void reset();

private:
    bool is_believed(bool no_frame_follows) const;

    channel_layout d_channel;
    offset_scores d_scores;
    std::vector<piece> d_pieces;
    std::deque<read_frame> d_held;
    //! The sample at which the last weighed frame ends.
    std::optional<double> d_weighed_until;
    std::vector<int> d_open;
    //! For each offset that has been ruled out, the end of the last frame that kept it
    //! so.
    std::map<int, double> d_closed_until;
    //! For how many frames in a row some open offset has stayed open.
    int d_steady_frames = 0;
    //! Whether a frame of this signal has ever closed all the offsets that were open.
    bool d_was_overturned = false;
    std::optional<std::vector<int>> d_reported;
};

} // namespace gr::tfci::air::fdd
