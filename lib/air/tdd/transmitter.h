// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/frame_shaper.h"
#include "burst_format.h"
#include "codes/frame_gap.h"

#include <random>

namespace gr::tfci::air::tdd {

//! Turns a frame's TFCI bits into baseband. Each of its two subframes has the beacon, the
//! SYNC-DL and one traffic burst.
class transmitter
{
public:
    //! \p level_db is the burst's power over that of one of the beacon's two codes.
    transmitter(int cell, burst_format format, double level_db, double sample_rate);

    int frame_bits() const { return d_format.frame_bits('t'); }
    int data_bits(int /*gap_slots*/) const { return d_format.frame_bits('d'); }

    // TDD has no compressed frames, so a word is sent as it comes.
    static bool can_be_compressed() { return false; }
    position_map word_map(const frame_gap& /*gap*/) const
    {
        return position_map::cyclic(frame_bits(), frame_bits());
    }

    //! The squared magnitudes that a frame's TFCI symbols add up to, at a gain of 1.
    double tfci_energy() const;

    //! Starts again, with an even frame.
    void reset();

    int next_samples() const { return static_cast<int>(samples_of(1)); }
    long samples_of(long frames) const { return d_shaper.samples_of(frames); }

    //! The next frame's chips. If \p data is null, the data symbols are random. The SS
    //! and TPC bits are 0.
    samples& next_chips(const std::uint8_t* tfci, const std::uint8_t* data);

    void send(const std::uint8_t* tfci,
              float gain,
              sample* out,
              const frame_gap& /*gap*/ = {},
              const std::uint8_t* data = nullptr)
    {
        d_shaper.shape(next_chips(tfci, data), gain, out);
    }

private:
    void add_beacon(sample* chips);
    sample take_symbol(const tdd_symbols& modulation, const std::uint8_t*& bits);

    burst_format d_format;
    float d_amplitude;
    frame_shaper d_shaper;
    samples d_spreading, d_midamble, d_sync, d_beacon_midamble;
    std::array<samples, beacon_codes> d_beacon_spreading;
    tdd_symbols d_beacon_modulation;
    samples d_chips;
    int d_subframe = 0; // Within its quadruple.
    std::minstd_rand d_random;
};

} // namespace gr::tfci::air::tdd
