// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "qa_links.h"

namespace gr::tfci::qa {

//! A signal with a known timing, as the front end would give it.
struct placed_signal {
    bool uplink;
    //! Where a frame starts in the window.
    int start;
    double carrier_hz = 0;
    //! The pilot's, over 256 chips and over the noise alone.
    double symbol_snr_db = 0;
    double ppm = 0;
    int scrambling_code = 77;

    link_target target() const { return { uplink, scrambling_code }; }

    //! The share of the signal's power that is the pilot's channel.
    double pilot_share() const { return uplink ? 1 : 1 / 2.1; }

    //! The same over all received power, which is what the receiver scales by.
    double symbol_power() const
    {
        // Between its chips, a raised cosine of roll-off 0.22 has a little less power.
        constexpr double mean_over_peak = 1 - 0.22 / 4;
        const double snr = from_db(symbol_snr_db);
        return snr / (1 + mean_over_peak * snr / symbol_chips / pilot_share());
    }

    window make(std::uint64_t seed) const
    {
        const downlink_channel channel{ "s-ccpch", 256, 9, 0 };
        transmitter sender(plan_for(uplink, scrambling_code, channel),
                           working_rate * (1 + ppm / 1e6));
        samples x;
        for (int frame = 0; frame < 4; ++frame) {
            const std::size_t first = x.size();
            x.resize(first + sender.next_samples());
            sender.send(code("fdd", 10, 30).encode({ 145 }).data(), 1, &x[first]);
        }
        const auto size = static_cast<int>(x.size());
        rotate(x.data(), x.data(), size, 0, 2 * M_PI * carrier_hz / working_rate);
        random_source random({ seed });
        x = x + noise(random, size,
                      mean_power(x) * pilot_share() * symbol_samples /
                          from_db(symbol_snr_db));

        front_end input({ working_rate }, chip_rate, link_parts::block_seconds);
        input.push(x.data(), size);
        window cut{ samples(search_window_samples) };
        const auto second_frame =
            std::lround((frame_samples + 2 * pulse_reach) * (1 + ppm / 1e6));
        input.output().read(second_frame - start, cut.x);
        return cut;
    }
};

} // namespace gr::tfci::qa
