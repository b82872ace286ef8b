// SPDX-License-Identifier: GPL-3.0-or-later
#include "in_parallel.h"
#include "transport_trial.h"

#include <cmath>
#include <deque>

namespace gr::tfci {

transport_simulator::transport_simulator(const transport_formats& formats,
                                         const transport_settings& transport,
                                         const simulation_settings& settings)
    : d_trial(std::make_shared<transport_trial>(formats, transport, settings))
{
}

// As in simulator::run, chunks have their own random sequences and are added in order, so
// the result does not depend on the threads.
std::vector<simulation_point> transport_simulator::run(
    double ebn0_db, const simulation_run& run, const simulator::progress& report) const
{
    constexpr long chunk_runs = 16;
    constexpr std::uint64_t most = 1'000'000'000'000'000;
    check_range("ebn0_db", ebn0_db, -100, 100);
    check_range("errors", run.errors, 1, most);
    check_range("words", run.words, 1, most);
    const std::size_t threads = checked_threads(run.threads);
    const auto point_key = static_cast<std::uint64_t>(std::llround(ebn0_db * 1e6));
    std::deque<transport::chain> chains;
    while (chains.size() < threads)
        chains.push_back(d_trial->make_chain());
    const std::size_t channels = chains[0].formats().channels().size();

    std::vector<tally> totals(channels);
    std::uint64_t chunks_done = 0, most_blocks = 0, least_errors = 0;
    const auto is_done = [&] {
        return least_errors >= run.errors || most_blocks >= run.words;
    };
    while (!is_done()) {
        std::vector chunks(threads, std::vector<tally>(channels));
        in_parallel(threads, threads, [&](std::size_t i) {
            random_source random({ run.seed, point_key, chunks_done + i });
            for (long n = 0; n < chunk_runs; ++n)
                d_trial->send(chains[i], random, ebn0_db,
                              static_cast<long>(chunks_done + i) * chunk_runs + n,
                              chunks[i]);
        });
        for (std::size_t i = 0; i < threads && !is_done(); ++i, ++chunks_done) {
            least_errors = most;
            for (std::size_t channel = 0; channel < channels; ++channel) {
                const tally& total = totals[channel] += chunks[i][channel];
                most_blocks = std::max(most_blocks, total.words);
                if (d_trial->sends(static_cast<int>(channel)))
                    least_errors = std::min(least_errors, total.errors);
            }
        }
        if (report)
            report(most_blocks, least_errors);
    }

    std::vector<simulation_point> points;
    for (const tally& total : totals) {
        const std::uint64_t runs = chunks_done * chunk_runs;
        const auto run_blocks = static_cast<int>((total.words + runs - 1) / runs);
        points.push_back(total.words > 0 ? total.point(ebn0_db, run_blocks)
                                         : simulation_point{ ebn0_db, 0, 0, NAN, 0, 1 });
    }
    return points;
}

} // namespace gr::tfci
