// SPDX-License-Identifier: GPL-3.0-or-later
#include "transmitter.h"
#include "air/sample_rate.h"
#include "codes/check.h"
#include "sequences.h"
#include "unconfirmed.h"

namespace gr::tfci::air::tdd {
namespace {

//! The beacon's midamble, and the SYNC-DL too, have the power of both its codes.
constexpr auto beacon_amplitude = static_cast<float>(M_SQRT2);

//! The largest magnitude of a chip. Each of the beacon's codes has an amplitude of 1, and
//! a burst in timeslot 0 adds to them.
float peak_of(const tdd_channel& channel, float amplitude)
{
    const float burst = amplitude * std::max(1.0F, unconfirmed::data_amplitude);
    return channel.timeslot == 0 ? beacon_codes + burst
                                 : std::max<float>(beacon_codes, burst);
}

} // namespace

transmitter::transmitter(int cell,
                         burst_format format,
                         double level_db,
                         double sample_rate)
    : d_format(std::move(format)),
      d_amplitude(static_cast<float>(
          std::pow(10, check_range("level_db", level_db, -40, 20) / 20))),
      d_shaper(chip_rate,
               check_sample_rate(sample_rate, 2e6, 122.88e6),
               peak_of(d_format.channel, d_amplitude)),
      d_spreading(spreading_chips(check_range("scrambling_code", cell, 0, cells - 1),
                                  d_format.channel.sf,
                                  d_format.channel.ovsf)),
      d_midamble(midamble(cell, d_format.channel.midamble, d_format.channel.midambles)),
      d_sync(sync_dl(cell)),
      d_beacon_midamble(beacon_midamble(cell)),
      d_beacon_spreading{ spreading_chips(cell, 16, 0), spreading_chips(cell, 16, 1) },
      d_beacon_modulation(unconfirmed::beacon_modulation)
{
}

void transmitter::reset()
{
    d_random.seed();
    d_shaper.reset();
    d_subframe = 0;
}

double transmitter::tfci_energy() const
{
    const int symbols = frame_bits() / d_format.modulation.bits();
    return std::pow(d_amplitude * unconfirmed::data_amplitude, 2) *
           d_shaper.chip_energy() * d_format.channel.sf * symbols;
}

//! Maps the next symbol's \p bits and moves the pointer past them. If \p bits is null,
//! the symbol is random.
sample transmitter::take_symbol(const tdd_symbols& modulation, const std::uint8_t*& bits)
{
    if (!bits)
        return modulation.points()[(d_random() >> 16) % modulation.points().size()];
    sample symbol;
    modulation.map(bits, &symbol, 1);
    bits += modulation.bits();
    return symbol;
}

//! Adds a subframe's beacon and SYNC-DL. The beacon is the P-CCPCH, here with random
//! symbols. It is always sent, so the quadruple is always S1, which announces it.
void transmitter::add_beacon(sample* chips)
{
    const std::uint8_t* random_bits = nullptr;
    for (const samples& code : d_beacon_spreading)
        for (const int field : { 0, field_chips + midamble_chips })
            for (int chip = field; chip < field + field_chips; chip += 16)
                add_scaled(chips + chip, code.data(), 16,
                           take_symbol(d_beacon_modulation, random_bits));
    add_scaled(chips + field_chips, d_beacon_midamble.data(), midamble_chips,
               beacon_amplitude);
    add_scaled(chips + sync_start, d_sync.data(), sync_chips,
               beacon_amplitude * sync_phase(0, d_subframe));
    d_subframe = (d_subframe + 1) % 4;
}

samples& transmitter::next_chips(const std::uint8_t* tfci, const std::uint8_t* data)
{
    const bool is_silent = std::count(tfci, tfci + frame_bits(), dtx) == frame_bits();
    d_chips.assign(frame_chips, 0);
    for (const int subframe_start : { 0, subframe_chips }) {
        add_beacon(&d_chips[subframe_start]);
        if (is_silent)
            continue;
        sample* const burst =
            &d_chips[subframe_start + timeslot_starts[d_format.channel.timeslot]];
        add_scaled(burst + field_chips, d_midamble.data(), midamble_chips, d_amplitude);
        int index = 0;
        for (const char field : d_format.fields) {
            sample symbol;
            if (field == 's') // The SS and TPC bits are all 0.
                symbol = d_format.modulation.points()[0];
            else if (field == 't')
                symbol = take_symbol(d_format.modulation, tfci);
            else
                symbol = take_symbol(d_format.modulation, data);
            // The midamble is 9 times 16 chips, so the scrambling keeps its place.
            const int chip = d_format.chip_of(index++);
            add_scaled(burst + chip, &d_spreading[chip % scrambling_period_chips],
                       d_format.channel.sf,
                       d_amplitude * unconfirmed::data_amplitude * symbol);
        }
    }
    return d_chips;
}

} // namespace gr::tfci::air::tdd
