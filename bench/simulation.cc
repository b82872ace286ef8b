// SPDX-License-Identifier: GPL-3.0-or-later
#include "ratios.h"

#include <gnuradio/tfci/simulation.h>

namespace bench {

void add_simulation()
{
    using namespace gr::tfci;
    const auto add = [](const std::string& name, const simulation_settings& settings,
                        int threads) {
        measure("simulate/" + name, [=] {
            return [threads, link = simulator(code("fdd", 10, 30), settings)] {
                constexpr std::uint64_t words = 1 << 20;
                return static_cast<double>(
                    link.run(4, { words, words, 1, threads }).words);
            };
        });
    };
    simulation_settings settings;
    add("awgn", settings, 1);
    add("awgn/two-threads", settings, 2);
    settings.channel = "rayleigh";
    add("fading", settings, 1);
    settings.paths = 2;
    settings.power_control = true;
    add("fading/2-paths-controlled", settings, 1);
    compare("simulate/awgn", "decode/fdd-30-10", "<= 6");
    compare("simulate/fading", "decode/fdd-30-10", "<= 15");
    compare("simulate/fading/2-paths-controlled", "decode/fdd-30-10", "<= 15");
    compare("simulate/awgn", "simulate/awgn/two-threads", ">= 1.8");
}

} // namespace bench
