// SPDX-License-Identifier: GPL-3.0-or-later
#include "transmitter.h"
#include "codes/check.h"

#include <algorithm>

namespace gr::tfci::air::fdd {
namespace {

float largest(const samples& chips)
{
    float peak = 0;
    for (const sample chip : chips)
        peak = std::max(peak, std::abs(chip));
    return peak;
}

} // namespace

// TS 25.213 4.2.1
frame_plan uplink_plan(
    int scrambling_code, int format, int dpdch_sf, int control_gain, int data_gain)
{
    const samples scrambling = uplink_scrambling(scrambling_code);
    const auto control =
        static_cast<float>(check_range("control_gain", control_gain, 1, 15));
    const auto data = static_cast<float>(check_range("data_gain", data_gain, 0, 15));
    frame_plan plan{ samples(frame_chips), {}, false, 30 };
    plan.channels.push_back({ uplink_format(format),
                              spread_code(scrambling, symbol_chips, 0, { 0, control }),
                              1 });
    if (dpdch_sf == 0)
        return plan;
    if (dpdch_sf < 4 || dpdch_sf > 256 || (dpdch_sf & (dpdch_sf - 1)) != 0)
        refuse("dpdch_sf", dpdch_sf, "0, or a power of two from 4 to 256");
    check_range("the larger of control_gain and data_gain",
                std::max(control_gain, data_gain), 15, 15);
    const slot_format data_only{ dpdch_sf, std::string(slot_chips / dpdch_sf, 'd') };
    plan.channels.push_back(
        { data_only, spread_code(scrambling, dpdch_sf, dpdch_sf / 4, data), 1 });
    return plan;
}

// TS 25.213 5.1. The two synchronisation codes share the P-CPICH's power.
frame_plan downlink_plan(int scrambling_code,
                         const downlink_channel& channel,
                         int format,
                         double level_db)
{
    check_choice("channel", channel.type, { "s-ccpch", "dpch" });
    check_range("offset", channel.offset, 0, frame_symbols - 1);
    const slot_format slots = downlink_format(channel, format);
    const auto level =
        static_cast<float>(std::pow(10, check_range("level_db", level_db, -40, 20) / 20));
    const samples scrambling =
        downlink_scrambling(scrambling_code, channel.offset * symbol_chips);

    frame_plan plan{
        spread_code(scrambling, symbol_chips, 0, { 1, 1 }), {}, true, channel.frame_bits()
    };
    const samples primary = primary_sync();
    for (int slot = 0; slot < frame_slots; ++slot) {
        const samples secondary =
            secondary_sync(secondary_sync_index(scrambling_code / 8, slot));
        const int first =
            (slot * slot_chips + frame_chips - channel.offset * symbol_chips) %
            frame_chips;
        for (int i = 0; i < symbol_chips; ++i)
            plan.fixed[first + i] -= primary[i] + secondary[i];
    }
    plan.channels.push_back(
        { slots, spread_code(scrambling, channel.sf, channel.ovsf, level), 2 });
    return plan;
}

transmitter::transmitter(frame_plan plan, double sample_rate)
    : d_plan(std::move(plan)),
      d_filter(
          chip_rate, check_range("sample_rate", sample_rate, 5e6, 122.88e6), chip_rate)
{
    float peak = largest(d_plan.fixed);
    for (const auto& channel : d_plan.channels)
        peak +=
            largest(channel.carrier) * std::sqrt(static_cast<float>(channel.symbol_bits));
    d_scale = 0.98F / (peak * d_filter.peak_gain());
    reset();
}

void transmitter::reset()
{
    d_random.seed();
    d_filter.reset();
    // Silence first, so that the first chip's pulse is whole.
    d_chips.assign(pulse_reach, 0);
    d_filter.filter(d_chips.data(), d_chips.size(), nullptr);
}

void transmitter::send(const std::uint8_t* tfci, float gain, sample* out)
{
    d_chips = d_plan.fixed;
    if (!d_plan.may_be_silent ||
        std::count(tfci, tfci + frame_bits(), dtx) < frame_bits())
        for (const auto& channel : d_plan.channels)
            spread(channel, tfci);
    for (sample& chip : d_chips)
        chip *= gain * d_scale;
    d_filter.filter(d_chips.data(), d_chips.size(), out);
}

void transmitter::spread(const frame_plan::channel& channel, const std::uint8_t* tfci)
{
    const auto random_bit = [this] { return static_cast<int>((d_random() >> 16) & 1U); };
    const std::string& fields = channel.format.fields;
    for (int slot = 0, chip = 0; slot < frame_slots; ++slot) {
        const int command = random_bit();
        const auto level_of = [&](char field) {
            const int bit = field == 't'   ? *tfci++
                            : field == 'd' ? random_bit()
                            : field == 'p' ? command
                                           : pilot_bit(field, slot);
            return bit == dtx ? 0.0F : bit & 1 ? -1.0F : 1.0F;
        };
        for (std::size_t at = 0; at < fields.size(); at += channel.symbol_bits) {
            const float i = level_of(fields[at]);
            const float q = channel.symbol_bits == 2 ? level_of(fields[at + 1]) : 0;
            for (const int end = chip + channel.format.sf; chip < end; ++chip)
                d_chips[chip] += sample(i, q) * channel.carrier[chip];
        }
    }
}

} // namespace gr::tfci::air::fdd
