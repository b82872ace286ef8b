// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/qa_signals.h"
#include "receiver.h"
#include "transmitter.h"

// What the tests of the FDD links share.
namespace gr::tfci::qa {

using namespace air;
using namespace air::fdd;

//! The parameter is true for the uplink.
class both_links : public testing::TestWithParam<bool>
{
};

inline std::string link_name(const testing::TestParamInfo<bool>& info)
{
    return info.param ? "uplink" : "downlink";
}

inline receiver_settings
settings_for(bool uplink, int scrambling_code, const downlink_channel& channel)
{
    receiver_settings settings;
    settings.is_uplink = uplink;
    settings.scrambling_code = scrambling_code;
    settings.channel = channel;
    return settings;
}

inline frame_plan
plan_for(bool uplink, int scrambling_code, const downlink_channel& channel)
{
    return uplink ? uplink_plan(scrambling_code, 0, 0, 15, 15)
                  : downlink_plan(scrambling_code, channel, -1, 0);
}

/*!
 * The noise power that gives a frame of plan_for() an Eb/N0. Eb is a tenth of the TFCI
 * fields' energy. The downlink's channel has the power of the P-CPICH, and so has the
 * SCH, for a tenth of the time.
 */
inline double noise_power_for(const samples& frame,
                              bool uplink,
                              const downlink_channel& channel,
                              double ebn0_db)
{
    const double share =
        uplink ? 0.2 : channel.frame_bits() * channel.sf / 2.0 / frame_chips / 2.1;
    return mean_power(frame) * static_cast<double>(frame.size()) * share / 10 /
           from_db(ebn0_db);
}

//! A cell with two antennas and an S-CCPCH of 256 chips, written out from TS 25.211.
class diversity_cell
{
public:
    //! The second antenna arrives with \p second_gain, and the channel may not use it.
    diversity_cell(int scrambling_code,
                   const downlink_channel& channel,
                   double sample_rate,
                   sample second_gain,
                   bool uses_sttd)
        : d_common(downlink_plan(scrambling_code, channel, -1, 0).fixed),
          d_scrambling(
              downlink_scrambling(scrambling_code, channel.offset * symbol_chips)),
          d_ovsf(ovsf_code(symbol_chips, channel.ovsf)),
          d_offset(channel.offset),
          d_second_gain(second_gain),
          d_uses_sttd(uses_sttd),
          d_filter(chip_rate, sample_rate, chip_rate),
          d_random({ 7 })
    {
        d_filter.filter(samples(pulse_reach).data(), pulse_reach, nullptr);
    }

    //! The first antenna's symbols in the last frame.
    symbol_values first;

    samples send(const std::vector<std::uint8_t>& tfci)
    {
        const auto level = [](std::size_t bit) { return bit ? -1.0F : 1.0F; };
        for (int i = 0; i < frame_symbols; ++i)
            first[i] = i % slot_symbols == 0
                           ? sample(level(tfci[i / 5]), level(tfci[i / 5 + 1]))
                           : sample(level(d_random.below(2)), level(d_random.below(2)));
        samples chips = d_common;
        for (int i = 0; i < frame_symbols; ++i) {
            const int place = (i + d_offset) % frame_symbols % 4;
            const sample pilot = sample(1, 1) * level(place == 1 || place == 2);
            const sample second = !d_uses_sttd ? 0
                                  : i % 2 == 0 ? -std::conj(first[i + 1])
                                               : std::conj(first[i - 1]);
            for (int chip = 0; chip < symbol_chips; ++chip)
                chips[i * symbol_chips + chip] +=
                    d_scrambling[i * symbol_chips + chip] *
                    ((first[i] + d_second_gain * second) * d_ovsf[chip] +
                     d_second_gain * pilot);
        }
        samples x(d_filter.outputs_for(frame_chips));
        d_filter.filter(chips.data(), frame_chips, x.data());
        return x;
    }

private:
    samples d_common;
    samples d_scrambling;
    std::vector<float> d_ovsf;
    int d_offset;
    sample d_second_gain;
    bool d_uses_sttd;
    pulse_filter d_filter;
    random_source d_random;
};

} // namespace gr::tfci::qa
