// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/tdd_symbols.h"
#include "layout.h"

#include <gnuradio/tfci/air.h>

namespace gr::tfci::air::tdd {

//! What the symbols of a traffic burst carry (TS 25.221 5A.2.2).
struct burst_format {
    //! \p word_bits sets the modulation. Throws if the settings cannot be sent.
    burst_format(const tdd_channel& channel, int word_bits);

    //! The first chip of a symbol, counted from the start of the burst.
    int chip_of(int symbol) const
    {
        const int chip = symbol * channel.sf;
        return chip < field_chips ? chip : chip + midamble_chips;
    }

    //! How many bits the field with this letter has in a frame's two bursts.
    int frame_bits(char field) const;

    tdd_channel channel;
    tdd_symbols modulation;
    //! A letter for each symbol of a burst: 'd' data, 't' TFCI, 's' SS and TPC.
    std::string fields;
};

} // namespace gr::tfci::air::tdd
