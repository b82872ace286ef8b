// SPDX-License-Identifier: GPL-3.0-or-later
#include "search_schedule.h"

#include <gtest/gtest.h>

namespace gr::tfci::qa {
namespace {

using namespace air;

constexpr int frame = 100;

history frames_of_input(int count)
{
    history input(1000000, 0, 0);
    input.append(samples(count * frame).data(), count * frame);
    return input;
}

TEST(search_schedule, puts_a_whole_window_inside_every_burst_of_six_frames)
{
    const history input = frames_of_input(200);
    search_schedule schedule(frame, 2 * frame, false);
    std::vector<std::int64_t> starts;
    while (const auto start = schedule.next(input)) {
        starts.push_back(*start);
        schedule.begin(*start);
        schedule.fail();
    }
    EXPECT_LT(starts.size(), 70U);
    for (int burst = 0; burst + 6 * frame <= input.end(); ++burst)
        EXPECT_TRUE(std::any_of(starts.begin(), starts.end(), [&](std::int64_t start) {
            return start >= burst && start + 2 * frame <= burst + 6 * frame;
        })) << burst;
}

TEST(search_schedule, skips_when_live_and_far_behind_but_not_at_the_end)
{
    const search_schedule schedule(frame, 2 * frame, true);
    EXPECT_EQ(schedule.next(frames_of_input(1)), std::nullopt);
    EXPECT_EQ(schedule.next(frames_of_input(30)), 0);
    history input = frames_of_input(90);
    EXPECT_EQ(schedule.next(input), 88 * frame);
    input.finish(input.end());
    EXPECT_EQ(schedule.next(input), 0);
}

} // namespace
} // namespace gr::tfci::qa
