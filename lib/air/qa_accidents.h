// SPDX-License-Identifier: GPL-3.0-or-later
// Random accidents on a link, with the search's timing as one more of them. TFCI_SEEDS
// sets how many stories each test draws, and TFCI_FIRST_SEED where they start.
#pragma once

#include "qa_story.h"
#include "reception.h"
#include "search_executor.h"

#include <gnuradio/tfci/decoder.h>

#include <chrono>
#include <climits>
#include <thread>
#include <utility>

namespace gr::tfci::qa {

using namespace air;

//! A search that takes a random time, as measured by the input.
class scripted_executor : public search_executor
{
public:
    explicit scripted_executor(std::uint64_t seed) : d_random({ seed }) {}

    void start(std::function<void()> search) override
    {
        d_search = std::move(search);
        d_seconds_left =
            d_random.below(4) ? uniform(d_random, 0, 0.1) : uniform(d_random, 0, 0.3);
    }
    bool is_done() const override { return d_seconds_left <= 0; }
    void finish() override
    {
        if (d_search)
            std::exchange(d_search, nullptr)();
    }
    void on_input(double seconds) override { d_seconds_left -= seconds; }

private:
    random_source d_random;
    std::function<void()> d_search;
    double d_seconds_left = 0;
};

/*!
 * The real search thread, which always takes 40 ms of input. Otherwise the frames that
 * are lost would measure the machine's load.
 */
class bounded_thread_executor : public search_executor
{
public:
    void start(std::function<void()> search) override
    {
        d_seconds_left = 0.04;
        d_thread->start(std::move(search));
    }
    bool is_done() const override { return d_seconds_left <= 0; }
    void finish() override { d_thread->finish(); }
    void on_input(double seconds) override
    {
        d_thread->on_input(seconds);
        d_seconds_left -= seconds;
        while (d_seconds_left <= 0 && !d_thread->is_done())
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }

private:
    const std::unique_ptr<search_executor> d_thread = make_thread_executor();
    double d_seconds_left = 0;
};

enum class timing { file, scripted, threaded };

//! Takes a story through the receiver that suits its sender.
template <typename Sender>
class listener
{
public:
    listener(typename Sender::kind kind, timing pace, double ebn0_db, std::uint64_t seed)
        : d_story(kind, ebn0_db, Sender::random_for(kind, seed)),
          d_pace(pace),
          d_decoder(d_story.sender.frame_code()),
          d_receiver(d_story.sender.settings(),
                     { d_story.rate },
                     executor(seed),
                     pace != timing::file),
          d_random({ seed })
    {
    }

    void run()
    {
        constexpr int wild_frames = 100, last_frames = 10;
        for (int frame = 0; frame < wild_frames; ++frame)
            hear_frame(false);
        // The longest accident lasts 8 frames, and zeros keep the offset open for 30.
        for (int frame = 0; frame < 10 + last_frames || (frame < 300 && !has_recovered());
             ++frame)
            hear_frame(true);
        const bool recovered = has_recovered();
        d_receiver.finish();
        work(INT_MAX);

        SCOPED_TRACE(d_story.log.str());
        EXPECT_TRUE(recovered) << "lock did not return";
        std::vector<int> right;
        for (std::size_t i = 0; i < d_got.size(); ++i)
            check(i, right);
        for (int back = 1; back <= last_frames; ++back)
            EXPECT_EQ(std::count(right.begin(), right.end(), d_story.sent.size() - back),
                      1)
                << "frame " << d_story.sent.size() - back << " is missing";
        check_counts();
        right_frames = right.size();
        sent_frames = d_story.sent.size();
    }

    std::size_t right_frames = 0, sent_frames = 0;

private:
    std::unique_ptr<search_executor> executor(std::uint64_t seed) const
    {
        if (d_pace == timing::scripted)
            return std::make_unique<scripted_executor>(seed);
        if (d_pace == timing::threaded)
            return std::make_unique<bounded_thread_executor>();
        return make_inline_executor();
    }

    bool has_recovered() const
    {
        return d_receiver.state() == lock_state::locked && !d_got.empty() &&
               static_cast<std::int64_t>(d_got.back().sample) >=
                   (d_story.sent.end() - 4)->first;
    }

    void hear_frame(bool calm)
    {
        for (const auto& part : d_story.next_frame(calm)) {
            if (part.lost_seconds)
                d_receiver.declare_discontinuity(*part.lost_seconds);
            for (std::size_t done = 0; done < part.x.size();) {
                const std::size_t count =
                    std::min(part.x.size() - done, 1 + d_random.below(40000));
                d_receiver.push(&part.x[done], count);
                done += count;
                // A live receiver takes input whether or not it has caught up.
                work(d_pace == timing::file ? INT_MAX
                                            : static_cast<int>(d_random.below(3)));
            }
        }
    }

    void work(int most_steps)
    {
        for (int i = 0; i < most_steps && d_receiver.has_work(); ++i)
            d_receiver.step();
        for (received_frame& frame : std::exchange(d_receiver.frames, {}))
            d_got.push_back(std::move(frame));
    }

    //! Every frame that the numbers skip has been counted, and has a reason.
    void check_counts() const
    {
        const frame_counts& counts = d_receiver.reports.back().counts;
        std::uint64_t with_reason = 0, skipped = 0;
        for (const auto& [why, frames] : counts.reasons)
            with_reason += frames;
        for (std::size_t i = 1; i < d_got.size(); ++i)
            if (d_got[i].cell == d_got[i - 1].cell &&
                d_story.sent.back().cell == d_story.sent[0].cell)
                skipped += d_got[i].number - d_got[i - 1].number - 1;
        EXPECT_EQ(with_reason, counts.lost + counts.withheld);
        // A cut of unknown length leaves a part of a frame, which the two may round
        // apart.
        EXPECT_GE(with_reason + 2, skipped);
        EXPECT_LE(with_reason + d_got.size(), d_story.sent.size() + 2);
    }

    void check(std::size_t index, std::vector<int>& right)
    {
        constexpr std::int64_t near = 200; // Samples; a pulse lags by 16.
        const received_frame& got = d_got[index];
        const auto first = static_cast<std::int64_t>(got.sample);
        const auto end = first + static_cast<std::int64_t>(d_story.rate / 100);
        if (index > 0) {
            EXPECT_GT(got.sample, d_got[index - 1].sample);
        }
        const decoded found = d_decoder.decode(got.soft);
        bool is_excused = !found.valid[0];
        std::optional<int> match;
        for (std::size_t i = 0; i < d_story.sent.size(); ++i) {
            const auto& sent = d_story.sent[i];
            if (sent.first >= end || sent.end <= first)
                continue;
            const bool is_same = sent.value == found.value[0] && sent.cell == got.cell;
            if (is_same && std::abs(sent.first - first) < near)
                match = static_cast<int>(i);
            // While the offset is open, only the sample is in doubt.
            is_excused |=
                sent.is_spliced || (is_same && d_story.sender.has_open_offset());
        }
        EXPECT_TRUE(match || is_excused)
            << "the frame at " << first << " is valid and wrong: " << found.value[0]
            << " at a confidence of " << found.confidence[0] << ", near frame "
            << std::count_if(d_story.sent.begin(), d_story.sent.end(),
                             [&](const auto& sent) { return sent.end <= first + near; });
        if (!match)
            return;
        if (!right.empty() &&
            d_story.sent[right.back()].era == d_story.sent[*match].era) {
            EXPECT_EQ(got.number - d_last_number,
                      static_cast<unsigned>(*match - right.back()))
                << "the count slipped before frame " << *match;
        }
        right.push_back(*match);
        d_last_number = got.number;
    }

    story<Sender> d_story;
    timing d_pace;
    decoder d_decoder;
    typename Sender::receiver d_receiver;
    random_source d_random;
    std::vector<received_frame> d_got;
    std::uint64_t d_last_number = 0;
};

template <typename Sender>
void expect_no_wrong_valid_frame(typename Sender::kind kind, timing pace)
{
    // Every fourth story has no noise. A quick run has one such, from a file.
    const int first =
        number_from("TFCI_FIRST_SEED", quick_or_long(pace == timing::file ? 4 : 1, 1));
    const int seeds = number_from("TFCI_SEEDS", quick_or_long(1, 4));
    std::size_t right = 0, sent = 0;
    for (int seed = first; seed < first + seeds; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        // Without noise, the errors of the estimates are all that is left.
        const double ebn0_db = seed % 4 == 0 ? 50 : 15;
        listener<Sender> test(kind, pace, ebn0_db, 3 * seed + static_cast<int>(pace));
        test.run();
        right += test.right_frames;
        sent += test.sent_frames;
    }
    // Safety must not come from silence.
    EXPECT_GT(right, sent * 0.6);
    std::cout << right << " of " << sent << " frames were received\n";
}

inline std::string name_of(timing pace)
{
    constexpr std::array names = { "file", "live_scripted", "live_threaded" };
    return names.at(static_cast<int>(pace));
}

inline auto every_timing()
{
    return testing::Values(timing::file, timing::scripted, timing::threaded);
}

} // namespace gr::tfci::qa
