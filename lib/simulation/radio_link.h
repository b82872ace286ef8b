// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/tdd_symbols.h"
#include "fading.h"
#include "scheme.h"
#include "tally.h"

namespace gr::tfci {

//! A simulated link: it encodes, modulates, fades, adds noise and decodes, a batch of
//! words at a time. It is immutable, so threads share it.
class radio_link
{
public:
    radio_link(scheme coding, const simulation_settings& settings);

    int words_per_run() const { return d_fading ? d_fading->words_per_run() : 1; }

    //! Sends random words, and counts those that are decoded wrongly.
    tally send(random_source& random, double ebn0_db, int words) const;

private:
    struct buffers;

    void fade(random_source& random, buffers& at) const;
    void send_bpsk(random_source& random, float noise_power, buffers& at) const;
    void send_symbols(random_source& random, float noise_power, buffers& at) const;
    std::array<bool, scheme::batch>
    find_wrong(const scheme::choices& sent, float noise_power, buffers& at) const;

    scheme d_scheme;
    bool d_hard;
    bool d_decodes_symbols;
    double d_eb_bits; // The bits that share a word's energy in Eb/N0.
    std::optional<tdd_symbols> d_modulation; // None for BPSK.
    std::optional<fading> d_fading;
    int d_symbols; // In a word.
    std::vector<int> d_slot_of_symbol;
};

} // namespace gr::tfci
