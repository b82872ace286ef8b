// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "reason.h"

#include <deque>
#include <optional>

namespace gr::tfci::air {

/*!
 * Gives every frame that is not passed on one reason.
 *
 * A missed frame may be tried again after a search, or may only be the silence after a
 * signal. So the frames between two tracked ones are counted when the second comes, by
 * their time. Before the first and after the last, only those with a pilot count.
 */
class frame_ledger
{
public:
    //! A frame is being tried, so earlier tries of that time or a later one are void.
    void note_try(double start);
    void note_miss(const missed_frames& missed);

    //! Takes the tracked frames in their order. Returns whether this one is passed on.
    bool note_frame(int cell,
                    double start,
                    double period,
                    std::optional<reason> doubt,
                    bool withholds);

    //! No more frames will come.
    void close();

    const frame_counts& counts() const { return d_counts; }

private:
    void count_lost(reason why, std::uint64_t frames);
    void settle_misses(double before, std::optional<std::uint64_t> frames);

    std::deque<missed_frames> d_misses;
    int d_cell = -1;
    double d_last_start = 0;
    frame_counts d_counts;
};

} // namespace gr::tfci::air
