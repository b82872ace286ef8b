// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scheme.h"
#include "tally.h"
#include "word_channel.h"

namespace gr::tfci {

//! A simulated link: it encodes, modulates, fades, adds noise and decodes, a batch of
//! words at a time. It is immutable, so threads share it.
class radio_link
{
public:
    radio_link(scheme coding, const simulation_settings& settings);

    int words_per_run() const { return d_channel.words_per_run(); }

    //! Sends random words, and counts those that are decoded wrongly.
    tally send(random_source& random, double ebn0_db, int words) const;

private:
    std::array<bool, scheme::batch> find_wrong(const scheme::choices& sent,
                                               float noise_power,
                                               word_channel::batch& at) const;

    scheme d_scheme;
    word_channel d_channel;
    bool d_decodes_symbols;
};

} // namespace gr::tfci
