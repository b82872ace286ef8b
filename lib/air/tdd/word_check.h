// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/word_doubt.h"
#include "burst_reader.h"
#include "codes/symbol_decoder.h"

#include <gnuradio/tfci/decoder.h>

namespace gr::tfci::air::tdd {

/*!
 * Keeps back a word that was not sent, is not of this code, or is open to two readings.
 *
 * It fits the best codeword to the symbols by least squares. That gives an amplitude,
 * which is 1 if the symbols are as strong as the midamble predicts, and a misfit: the
 * power that is left in a symbol, which is 1 for noise alone. A word fails if either is
 * too large. On a strong link, or with one burst nearly gone, the best value must also be
 * far likelier than all others together.
 */
class word_check
{
public:
    word_check(const code& tfci_code, const tdd_symbols& modulation);

    //! \p soft are the bits of the frame's TFCI symbols.
    std::optional<reason> doubt_of(const equalised_frame& frame,
                                   const std::vector<float>& soft);

    //! Judges the next word as the first of a link.
    void forget_words()
    {
        d_snrs.clear();
        d_misfits.clear();
    }

private:
    bool is_another_code(float misfit) const;
    bool is_strong_link(const std::array<float, 2>& burst_snrs) const;

    decoder d_decoder;
    symbol_decoder d_symbol_decoder;
    bool d_has_twins; // Two values share a codeword, so no value can be beyond doubt.
    float d_most_misfit;
    latest_words d_snrs;
    latest_words d_misfits{ 15 }; // So a change of code is forgotten in 0.15 s.
};

} // namespace gr::tfci::air::tdd
