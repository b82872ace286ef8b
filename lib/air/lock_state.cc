// SPDX-License-Identifier: GPL-3.0-or-later
#include "lock_state.h"

#include <array>

namespace gr::tfci::air {
namespace {

constexpr int most_coasting_frames = 200; // 2 s
//! The frame that a search saw may have gone by, so this many later frames are tried too.
constexpr int extra_confirming_frames = 2;

} // namespace

const char* name_of(lock_state state)
{
    constexpr std::array names = { "searching", "confirming", "locked", "coasting" };
    return names.at(static_cast<std::size_t>(state));
}

bool lock_machine::wants_search(bool input_has_ended) const
{
    return d_state == lock_state::searching ||
           (d_state == lock_state::coasting && (d_misses > 1 || input_has_ended));
}

void lock_machine::on_sighting(int frames_ahead)
{
    d_state = lock_state::confirming;
    d_misses = 0;
    d_allowed_misses = frames_ahead + extra_confirming_frames;
}

void lock_machine::on_frame()
{
    d_state = lock_state::locked;
    d_misses = 0;
    d_allowed_misses = most_coasting_frames;
}

void lock_machine::on_miss()
{
    if (++d_misses > d_allowed_misses)
        d_state = lock_state::searching;
    else if (d_state == lock_state::locked)
        d_state = lock_state::coasting;
}

void lock_machine::on_new_target() { d_state = lock_state::searching; }

} // namespace gr::tfci::air
