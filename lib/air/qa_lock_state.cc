// SPDX-License-Identifier: GPL-3.0-or-later
#include "lock_state.h"

#include <gtest/gtest.h>

namespace gr::tfci::qa {
namespace {

using air::lock_state;

int misses_until_searching(air::lock_machine lock)
{
    int misses = 0;
    for (; lock.state() != lock_state::searching; ++misses)
        lock.on_miss();
    return misses;
}

TEST(lock_machine, confirms_locks_coasts_and_gives_up)
{
    air::lock_machine lock;
    EXPECT_TRUE(lock.wants_search(false));
    lock.on_sighting(30);
    lock.on_miss();
    EXPECT_EQ(lock.state(), lock_state::confirming);
    EXPECT_FALSE(lock.wants_search(true));
    EXPECT_GT(misses_until_searching(lock), 30); // It reaches the frame that was seen.

    lock.on_frame();
    EXPECT_EQ(lock.state(), lock_state::locked);
    lock.on_miss();
    EXPECT_EQ(lock.state(), lock_state::coasting);
    EXPECT_FALSE(lock.wants_search(false));
    EXPECT_TRUE(lock.wants_search(true));
    EXPECT_EQ(misses_until_searching(lock), 200); // The manual's two seconds.
    lock.on_miss();
    EXPECT_TRUE(lock.wants_search(false));
    lock.on_new_target();
    EXPECT_FALSE(lock.expects_frames());
}

} // namespace
} // namespace gr::tfci::qa
