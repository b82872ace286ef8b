// SPDX-License-Identifier: GPL-3.0-or-later
// Runs the benchmarks, then prints the ratios between them that the manual quotes.
#include "ratios.h"

#include <gnuradio/tfci/decoder.h>

#include <cstdio>
#include <map>
#include <vector>

namespace bench {
namespace {

struct ratio {
    std::string slow, fast, target;
};

std::vector<ratio> ratios;

//! Keeps each benchmark's best time an item: interference only ever adds time.
class summary : public benchmark::ConsoleReporter
{
public:
    summary() : ConsoleReporter(OO_None) {}

    void ReportRuns(const std::vector<Run>& runs) override
    {
        ConsoleReporter::ReportRuns(runs);
        for (const Run& run : runs)
            if (run.run_type == Run::RT_Iteration) {
                const double time = 1e9 / run.counters.at("items_per_second");
                double& best =
                    d_times.emplace(run.run_name.function_name, time).first->second;
                best = std::min(best, time);
            }
    }

    void Finalize() override
    {
        std::printf("\nKernel: %s. Times are nanoseconds an item.\n",
                    gr::tfci::kernels()[0].c_str());
        for (const auto& [slow, fast, target] : ratios)
            if (d_times.count(slow) && d_times.count(fast))
                std::printf("%-30s %9.2f / %-32s %8.2f = %7.2f  %s\n", slow.c_str(),
                            d_times[slow], fast.c_str(), d_times[fast],
                            d_times[slow] / d_times[fast], target.c_str());
    }

private:
    std::map<std::string, double> d_times;
};

} // namespace

void measure(const std::string& name, const std::function<work()>& prepare, clock timer)
{
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns it
    auto* entry =
        benchmark::RegisterBenchmark(name.c_str(), [prepare](benchmark::State& state) {
            const work run = prepare();
            double items = 0;
            while (state.KeepRunning())
                items += run();
            state.SetItemsProcessed(static_cast<std::int64_t>(items));
        });
    if (timer == clock::wall)
        entry->UseRealTime();
    else
        entry->MeasureProcessCPUTime();
}

void compare(const std::string& slow, const std::string& fast, const std::string& target)
{
    ratios.push_back({ slow, fast, target.empty() ? "" : "target " + target });
}

} // namespace bench

int main(int argc, char** argv)
{
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 2;
    bench::add_decoder();
    bench::add_blocks();
    bench::add_stages();
    bench::add_simulation();
    bench::add_air();
    bench::add_transport();
    bench::summary reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
}
