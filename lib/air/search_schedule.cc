// SPDX-License-Identifier: GPL-3.0-or-later
#include "search_schedule.h"

namespace gr::tfci::air {
namespace {

constexpr int thorough_searches = 20;
constexpr int thinned_stride_frames = 4;
constexpr int most_live_lag_frames = 30;

} // namespace

search_schedule::search_schedule(int frame_samples, int reach_samples, bool live)
    : d_frame_samples(frame_samples),
      d_reach_samples(reach_samples),
      d_live(live)
{
}

std::optional<std::int64_t> search_schedule::next(const history& input) const
{
    std::int64_t first = input.skip_lost(std::max(d_next, input.begin()));
    if (input.is_finished()) {
        // A recording that is cut to one frame may lack a filter's tail.
        constexpr double least_frames = 0.99;
        const bool holds_a_frame = input.end() - first >= least_frames * d_frame_samples;
        return holds_a_frame ? std::optional(first) : std::nullopt;
    }
    const std::int64_t newest = input.end() - d_reach_samples;
    const double lag_samples = input.position_of(static_cast<double>(newest)) -
                               input.position_of(static_cast<double>(first));
    if (d_live && lag_samples > most_live_lag_frames * d_frame_samples)
        first = input.skip_lost(newest);
    return first <= newest ? std::optional(first) : std::nullopt;
}

void search_schedule::begin(std::int64_t first_start)
{
    d_next = first_start + d_frame_samples;
}

void search_schedule::fail()
{
    if (d_failures < thorough_searches)
        ++d_failures;
    else
        d_next += (thinned_stride_frames - 1) * d_frame_samples;
}

void search_schedule::skip_to(std::int64_t index)
{
    d_next = std::max(d_next, index);
    d_failures = 0;
}

} // namespace gr::tfci::air
