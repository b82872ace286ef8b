// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_reader.h"
#include "codes/symbol_decoder.h"

#include <gnuradio/tfci/decoder.h>

#include <deque>

namespace gr::tfci::air::tdd {

/*!
 * Keeps back a word that was not sent, is not of this code, or is open to two readings.
 * As on FDD, a weak link's whole words all pass, so that its errors can be counted.
 */
class word_check
{
public:
    word_check(const code& tfci_code, const tdd_symbols& modulation);

    //! \p soft are the bits of the frame's TFCI symbols.
    bool trusts(const equalised_frame& frame, const std::vector<float>& soft);

    //! Judges the next word as the first of a link.
    void forget_words()
    {
        d_snrs.clear();
        d_misfits.clear();
    }

private:
    bool is_another_code(float misfit) const;
    bool is_strong_link(const std::array<float, 2>& burst_snrs) const;
    bool is_beyond_doubt(const std::vector<float>& metrics, float amplitude) const;

    decoder d_decoder;
    symbol_decoder d_symbol_decoder;
    bool d_has_twins;
    float d_most_misfit;
    // Of the latest words.
    std::deque<float> d_snrs;
    std::deque<float> d_misfits;
};

} // namespace gr::tfci::air::tdd
