// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"
#include "in_parallel.h"
#include "radio_link.h"

#include <chrono>

namespace gr::tfci {
namespace {

// Each chunk has its own random sequence, and chunks are added in order until the point
// is finished. So the result does not depend on which thread ran a chunk, nor on how many
// chunks were run beyond the last one that counts.
constexpr std::uint64_t chunk_words = 1024;

} // namespace

simulator::simulator(const code& code, const simulation_settings& settings)
    : d_link(std::make_shared<radio_link>(scheme(code, settings.allowed), settings))
{
}

simulator::simulator(const code_pair& pair, const simulation_settings& settings)
    : d_link(std::make_shared<radio_link>(scheme(pair, settings.allowed), settings))
{
}

simulator::simulator(const split_field& split, const simulation_settings& settings)
    : d_link(std::make_shared<radio_link>(scheme(split, settings.allowed), settings))
{
}

simulation_point
simulator::run(double ebn0_db, const simulation_run& run, const progress& report) const
{
    using clock = std::chrono::steady_clock;
    constexpr std::uint64_t most = 1'000'000'000'000'000;
    check_range("ebn0_db", ebn0_db, -100, 100);
    check_range("errors", run.errors, 1, most);
    check_range("words", run.words, 1, most);
    const std::size_t threads = checked_threads(run.threads);
    // Each Eb/N0, to a millionth of a dB, has its own random sequences.
    const auto point_key = static_cast<std::uint64_t>(std::llround(ebn0_db * 1e6));

    tally total;
    std::vector<tally> chunks(threads);
    for (;;) {
        const std::uint64_t done = total.words, left = run.words - done;
        chunks.resize(
            std::min<std::uint64_t>(chunks.size(), (left - 1) / chunk_words + 1));
        const auto start = clock::now();
        in_parallel(chunks.size(), threads, [&](std::size_t i) {
            random_source random({ run.seed, point_key, done / chunk_words + i });
            chunks[i] = d_link->send(
                random, ebn0_db,
                static_cast<int>(std::min(chunk_words, left - i * chunk_words)));
        });
        const std::chrono::duration<double> seconds = clock::now() - start;
        for (const tally& chunk : chunks) {
            total += chunk;
            if (total.errors >= run.errors || total.words == run.words)
                return total.point(ebn0_db, d_link->words_per_run());
        }
        if (report)
            report(total.words, total.errors);

        // The next round has enough chunks to last round_seconds, or to finish the point
        // at the error rate so far if that takes fewer.
        constexpr double round_seconds = 0.1, most_growth = 8;
        const double in_time = static_cast<double>(chunks.size()) *
                               std::min(most_growth, round_seconds / seconds.count());
        const double to_finish = static_cast<double>(run.errors - total.errors) /
                                 static_cast<double>(total.errors + 1) *
                                 static_cast<double>(total.words) / chunk_words;
        chunks.resize(
            std::max(threads, static_cast<std::size_t>(std::min(in_time, to_finish))));
    }
}

} // namespace gr::tfci
