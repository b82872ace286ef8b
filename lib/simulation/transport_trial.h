// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fading.h"
#include "tally.h"
#include "transport/chain.h"
#include "transport/gap_schedule.h"
#include "transport/tfci_judge.h"

#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/transport_simulation.h>

namespace gr::tfci {

//! Sends random blocks through a simulated channel, a run of frames at a time. It is
//! immutable, so threads share it, and each brings its own chain.
class transport_trial
{
public:
    //! A run holds whole TTIs, and has its own stretch of fading.
    static constexpr int run_frames = 8;

    transport_trial(const transport_formats& formats,
                    const transport_settings& transport,
                    const simulation_settings& settings);

    transport::chain make_chain() const { return { d_formats, d_settings.link }; }

    //! Whether any TFCI that is sent has a block of this channel.
    bool sends(int channel) const;

    //! Adds run number \p run to each channel's tally.
    void send(transport::chain& coding,
              random_source& random,
              double ebn0_db,
              long run,
              std::vector<tally>& counts) const;

private:
    struct frame;

    int draw_tfci(random_source& random, int frame, int last_tfci) const;
    void add_noise(frame& sent,
                   random_source& random,
                   const float* slot_powers,
                   double bit_snr) const;
    std::vector<std::optional<int>> decide_tfcis(const std::vector<frame>& frames) const;

    const transport_formats d_formats;
    const transport_settings d_settings;
    const transport::gap_schedule d_gaps;
    const transport::tfci_judge d_judge;
    const std::optional<fading> d_fading;
    std::vector<int> d_sent_tfcis;
    decoder d_decoder;
    int d_word_bits = 0;
    double d_block_bits_per_bit = 0; // In the fullest frame.
    double d_word_bit_energy = 1;    // Of a TFCI bit, over that of a data bit.
};

} // namespace gr::tfci
