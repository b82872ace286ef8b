// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_ledger.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::tfci::air {

const char* name_of(reason why)
{
    constexpr std::array names = { "no_pilot",    "discontinuity",  "overrun",
                                   "other_gap",   "carrier",        "pilot_misfit",
                                   "open_offset", "no_burst",       "other_sf",
                                   "no_codeword", "repeated_noise", "ambiguous" };
    return names.at(static_cast<std::size_t>(why));
}

void frame_ledger::note_try(double start)
{
    constexpr double least_step_frames = 0.99; // The timing moves a little at each frame.
    while (!d_misses.empty() &&
           start - d_misses.back().start < least_step_frames * d_misses.back().period)
        d_misses.pop_back();
}

void frame_ledger::note_miss(const missed_frames& missed)
{
    constexpr std::size_t most_kept = 1000;
    if (missed.why == reason::no_pilot) // That is what a frame without a note has.
        return;
    d_misses.push_back(missed);
    if (d_misses.size() > most_kept)
        d_misses.pop_front();
}

bool frame_ledger::note_frame(
    int cell, double start, double period, std::optional<reason> doubt, bool withholds)
{
    std::optional<std::uint64_t> between;
    if (cell == d_cell)
        between = std::max(1LL, std::llround((start - d_last_start) / period)) - 1;
    settle_misses(start, between);
    d_cell = cell;
    d_last_start = start;
    if (doubt && withholds) {
        ++d_counts.withheld;
        ++d_counts.reasons[*doubt];
        return false;
    }
    d_counts.doubtful += doubt ? 1 : 0;
    return true;
}

void frame_ledger::close() { settle_misses(HUGE_VAL, std::nullopt); }

//! \p frames is how many were lost, if a frame on each side tells that.
void frame_ledger::settle_misses(double before, std::optional<std::uint64_t> frames)
{
    for (; !d_misses.empty() && d_misses.front().start < before; d_misses.pop_front()) {
        const missed_frames& missed = d_misses.front();
        const auto count = static_cast<std::uint64_t>(missed.count);
        if (frames) {
            count_lost(missed.why, std::min(count, *frames));
            *frames -= std::min(count, *frames);
        } else if (missed.why != reason::discontinuity && missed.why != reason::overrun) {
            count_lost(missed.why, count);
        }
    }
    count_lost(reason::no_pilot, frames.value_or(0));
}

void frame_ledger::count_lost(reason why, std::uint64_t frames)
{
    d_counts.lost += frames;
    if (frames > 0)
        d_counts.reasons[why] += frames;
}

} // namespace gr::tfci::air
