// SPDX-License-Identifier: GPL-3.0-or-later
#include "transmitter.h"
#include "air/sample_rate.h"
#include "codes/check.h"

#include <gnuradio/tfci/maps.h>

#include <algorithm>
#include <numeric>

namespace gr::tfci::air::fdd {
namespace {

float largest(const samples& chips)
{
    float peak = 0;
    for (const sample chip : chips)
        peak = std::max(peak, std::abs(chip));
    return peak;
}

//! A bound on a chip's magnitude, reached if all channels add in phase.
float peak_of(const frame_plan& plan)
{
    float peak = largest(plan.fixed);
    for (const auto& channel : plan.channels)
        peak += largest(channel.spreading_chips) *
                std::sqrt(static_cast<float>(channel.symbol_bits));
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
    constexpr int tfci_bits = 30; // In a normal frame.
    frame_plan plan{ samples(frame_chips), {}, true, tfci_bits };
    std::vector<slot_format> formats;
    for (int gap_slots = 0; gap_slots <= most_gap_slots; ++gap_slots)
        formats.push_back(uplink_format(format, gap_slots));
    plan.channels.push_back(
        { formats, spread_code(scrambling, symbol_chips, 0, { 0, control }), 1 });
    if (dpdch_sf == 0)
        return plan;
    formats.assign(formats.size(), dpdch_format(dpdch_sf));
    check_range("the larger of control_gain and data_gain",
                std::max(control_gain, data_gain), 15, 15);
    plan.channels.push_back(
        { formats, spread_code(scrambling, dpdch_sf, dpdch_sf / 4, data), 1 });
    return plan;
}

// TS 25.213 5.1. The two synchronisation codes share the P-CPICH's power.
frame_plan downlink_plan(int scrambling_code,
                         const downlink_channel& channel,
                         int format,
                         double level_db)
{
    check_choice("channel", channel.type, { "s-ccpch", "dpch", "p-ccpch" });
    check_range("offset", channel.offset, 0, frame_symbols - 1);
    std::vector<slot_format> formats = { downlink_format(channel, format) };
    if (can_be_compressed(channel))
        formats.resize(1 + most_gap_slots, compressed_format(formats[0]));
    const auto level =
        static_cast<float>(std::pow(10, check_range("level_db", level_db, -40, 20) / 20));
    const samples scrambling =
        downlink_scrambling(scrambling_code, channel.offset * symbol_chips);

    frame_plan plan{ spread_code(scrambling, symbol_chips, 0, { 1, 1 }),
                     {},
                     false,
                     channel.frame_bits() };
    // The SCH is added unscrambled to the first 256 chips of each P-CPICH slot. Its sign
    // is -1, as in OpenBTS-UMTS and in recorded cells without transmit diversity.
    const samples primary = primary_sync();
    const int group = scrambling_code / 8;
    for (int slot = 0; slot < frame_slots; ++slot) {
        const samples secondary = secondary_sync(secondary_sync_index(group, slot));
        const int first =
            (slot * slot_chips + frame_chips - channel.offset * symbol_chips) %
            frame_chips;
        for (int i = 0; i < symbol_chips; ++i)
            plan.fixed[first + i] -= primary[i] + secondary[i];
    }
    plan.channels.push_back(
        { formats, spread_code(scrambling, channel.sf, channel.ovsf, level), 2 });
    return plan;
}

transmitter::transmitter(frame_plan plan, double sample_rate)
    : d_plan(std::move(plan)),
      d_shaper(chip_rate, check_sample_rate(sample_rate, 5e6, 122.88e6), peak_of(d_plan))
{
}

void transmitter::reset()
{
    d_random.seed();
    d_shaper.reset();
}

position_map transmitter::word_map(const frame_gap& gap) const
{
    if (is_broadcast()) {
        std::vector<int> in_order(frame_bits());
        std::iota(in_order.begin(), in_order.end(), 0);
        return { in_order, frame_bits() };
    }
    return frame_map(frame_bits(), is_uplink() ? "uplink" : "downlink", gap.first,
                     gap.slots);
}

int transmitter::data_bits(int gap_slots) const
{
    const std::string& fields = d_plan.channels.back().formats[gap_slots].fields;
    return static_cast<int>(std::count(fields.begin(), fields.end(), 'd')) *
           (frame_slots - gap_slots);
}

double transmitter::tfci_energy() const
{
    const frame_plan::channel& channel = d_plan.channels[0];
    return std::norm(channel.spreading_chips[0]) * d_shaper.chip_energy() *
           channel.formats[0].sf * frame_bits();
}

//! A downlink frame whose TFCI is all DTX leaves the channel off.
bool transmitter::is_silent(const std::uint8_t* tfci, int gap_slots) const
{
    const int bits =
        d_plan.channels[0].formats[gap_slots].tfci_bits() * (frame_slots - gap_slots);
    return !is_uplink() && std::count(tfci, tfci + bits, dtx) == bits;
}

void transmitter::send(const std::uint8_t* tfci,
                       float gain,
                       sample* out,
                       const frame_gap& gap,
                       const std::uint8_t* data)
{
    d_chips = d_plan.fixed;
    if (!is_silent(tfci, gap.slots))
        for (const auto& channel : d_plan.channels)
            spread(channel, gap, tfci, data);
    d_shaper.shape(d_chips, gain, out);
}

void transmitter::spread(const frame_plan::channel& channel,
                         const frame_gap& gap,
                         const std::uint8_t* tfci,
                         const std::uint8_t* data)
{
    const int sf = channel.formats[gap.slots].sf;
    const std::string& fields = channel.formats[gap.slots].fields;
    for (int slot = 0, chip = 0; slot < frame_slots; ++slot) {
        const int power_command = random_bit();
        // TS 25.212 4.4.2, frame type A: a downlink sends the pilot of a gap's last slot.
        const bool ends_gap = gap.holds(slot) && !gap.holds(slot + 1) && !gap.goes_on;
        const bool has_pilot = !gap.holds(slot) || (!is_uplink() && ends_gap);
        const auto bit_of = [&](char field) -> int {
            if (is_pilot(field))
                return has_pilot ? pilot_bit(field, slot) : dtx;
            if (gap.holds(slot) || field == 'x')
                return dtx;
            if (field == 'd' && data)
                return *data++;
            if (field == 't')
                return *tfci++;
            return field == 'p' ? power_command : random_bit();
        };
        const auto level_of = [&](char field) {
            const int bit = bit_of(field);
            return bit == dtx ? 0.0F : static_cast<float>(1 - 2 * (bit & 1));
        };
        for (std::size_t at = 0; at < fields.size(); at += channel.symbol_bits) {
            const float i = level_of(fields[at]);
            const float q = channel.symbol_bits == 2 ? level_of(fields[at + 1]) : 0;
            add_scaled(&d_chips[chip], &channel.spreading_chips[chip], sf, { i, q });
            chip += sf;
        }
    }
}

} // namespace gr::tfci::air::fdd
