// SPDX-License-Identifier: GPL-3.0-or-later
#include "history.h"
#include "qa_signals.h"

#include <map>

namespace gr::tfci::qa {
namespace {

using air::history;

TEST(history, reads_like_a_map_from_index_to_sample)
{
    constexpr std::int64_t capacity = 30000;
    random_source random({ 1 });
    const auto draw = [&](std::int64_t count) {
        return static_cast<std::int64_t>(random.below(count));
    };
    history kept(capacity, -16, 0);
    std::map<std::int64_t, sample> model;
    std::int64_t index = -16, position = -16, forgotten = -16;
    for (int round = 0; round < 300; ++round) {
        if (draw(4) == 0) {
            const std::int64_t lost = draw(2) * draw(20000);
            kept.declare_discontinuity(position, lost, round);
            index += lost;
            EXPECT_EQ(kept.skip_lost(index - lost), index);
            EXPECT_EQ(kept.end_of_discontinuities(index - lost - 0.5, index + 0.5),
                      index);
            EXPECT_EQ(kept.tuning_hz(index + 0.5), round);
        }
        const samples x = noise(random, 2 + draw(3000));
        kept.append(x.data(), x.size());
        EXPECT_EQ(kept.position_of(index + 1.0), position + 1);
        EXPECT_FALSE(kept.end_of_discontinuities(index + 0.0, index + 1e6));
        for (const sample value : x)
            model[index++] = value;
        position += static_cast<std::int64_t>(x.size());
        if (draw(40) == 0)
            kept.forget_before(forgotten = std::max(forgotten, index - draw(20000)));

        ASSERT_EQ(kept.end(), index);
        const auto held =
            position - static_cast<std::int64_t>(kept.position_of(kept.begin() + 0.0));
        EXPECT_LT(held, capacity + 8192);
        EXPECT_TRUE(held >= capacity || kept.begin() <= kept.skip_lost(forgotten));
        // From far before what is kept to far after it.
        const std::int64_t first = index - draw(80000) + 5000;
        samples out(draw(20000), 7);
        kept.read(first, out);
        for (std::int64_t i = 0; i < static_cast<std::int64_t>(out.size()); ++i) {
            const auto entry = model.find(first + i);
            const bool is_there = entry != model.end() && first + i >= kept.begin();
            ASSERT_EQ(out[i], is_there ? entry->second : sample()) << round;
        }
    }
}

TEST(history, ends_where_it_is_finished)
{
    history kept(1000, 0, 0);
    kept.append(samples(10, 1).data(), 10);
    kept.finish(8);
    samples out(4);
    kept.read(6, out);
    EXPECT_EQ(out, (samples{ 1, 1, 0, 0 }));
    EXPECT_EQ(kept.end(), 8);
}

} // namespace
} // namespace gr::tfci::qa
