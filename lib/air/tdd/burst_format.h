// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/tdd_symbols.h"
#include "layout.h"

#include <gnuradio/tfci/air.h>

namespace gr::tfci::air::tdd {

//! What the symbols of a traffic burst carry (TS 25.221 5A.2.2).
struct burst_format {
    //! A word's length sets the modulation. It refuses what cannot be sent.
    burst_format(const tdd_channel& channel, int word_bits);

    //! The first chip of a symbol, from the burst's.
    int chip_of(int symbol) const
    {
        const int chip = symbol * channel.sf;
        return chip < field_chips ? chip : chip + midamble_chips;
    }

    //! Those of one field in the two bursts of a frame.
    int frame_bits(char field) const;

    tdd_channel channel;
    tdd_symbols modulation;
    //! See unconfirmed::burst_fields().
    std::string fields;
};

} // namespace gr::tfci::air::tdd
