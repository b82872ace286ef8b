// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/tdd_symbols.h"
#include "fading.h"

#include <volk/volk_alloc.hh>

namespace gr::tfci {

//! Modulates words, fades them and adds noise, for the simulator and the channel blocks.
//! It is immutable, so threads share it.
class word_channel
{
public:
    //! Some words, at each stage of the channel.
    struct batch {
        int words = 0;
        volk::vector<std::uint8_t> bits;
        volk::vector<float> slot_gain, gain, soft;
        volk::vector<tdd_symbols::symbol> symbols, noise, channel; // Empty for BPSK.
    };

    word_channel(int word_bits,
                 int information_bits,
                 const simulation_settings& settings);

    int word_symbols() const { return d_word_symbols; }
    int words_per_run() const { return d_fading ? d_fading->words_per_run() : 1; }
    //! None for BPSK.
    const std::optional<tdd_symbols>& modulation() const { return d_modulation; }

    //! N0, for symbols of energy 1.
    float noise_power(double ebn0_db) const;

    //! Makes room for \p words words, which must be whole runs.
    void resize(batch& at, int words) const;

    //! Sends the batch's bits. QPSK and 8PSK fill its symbols and channel.
    void send(random_source& random, float noise_power, batch& at) const;

    //! After send(), fills the batch's soft bits.
    void demodulate(float noise_power, batch& at) const;

    //! What turns those into log-likelihood ratios. Hard bits stay -1 and 1.
    float llr_scale(float noise_power) const;

private:
    int padded_bits() const;
    void fade(random_source& random, batch& at) const;
    void send_bpsk(random_source& random, float noise_power, batch& at) const;
    void send_symbols(random_source& random, float noise_power, batch& at) const;

    int d_word_bits;
    bool d_hard;
    double d_eb_bits; // The bits that share a word's energy in Eb/N0.
    std::optional<tdd_symbols> d_modulation;
    std::optional<fading> d_fading;
    int d_word_symbols;
    std::vector<int> d_slot_of_symbol;
};

} // namespace gr::tfci
