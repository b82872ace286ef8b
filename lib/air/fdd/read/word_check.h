// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reason.h"
#include "air/word_doubt.h"
#include "despread.h"

#include <gnuradio/tfci/decoder.h>

namespace gr::tfci::air::fdd {

/*!
 * Keeps back a word that a fade or a dropout has left open to two readings.
 *
 * On a strong link, or if part of the word is missing, it works out the chance that
 * another value was sent, and trusts the word only if that is small.
 */
class word_check
{
public:
    struct verdict {
        std::optional<reason> doubt;
        //! What the word decodes to, unless it is like noise.
        std::optional<int> value;
    };

    //! With \p is_sure_of_code it also distrusts a valid word that is clearly no
    //! codeword, or that is barely valid and has the same noise as the last frame.
    word_check(const code& tfci_code, bool is_sure_of_code);

    verdict judge(const weighted_bits& bits);

    //! The next word is of another link.
    void reset();

private:
    struct reading;

    bool repeats_the_last_noise(const reading& word);
    bool has_one_reading(const reading& word) const;
    bool is_strong_link(const reading& word) const;
    double distance(const std::vector<float>& weight) const;

    decoder d_decoder;
    decoder d_strict_decoder;  // Calls fewer words valid.
    decoder d_nonzero_decoder; // Never gives 0; see distance().
    int d_min_distance;
    bool d_is_sure_of_code;
    std::vector<float> d_last_noise;
    // The amplitude and the Eb/N0 of each of the latest valid words.
    latest_words d_amplitudes;
    latest_words d_bit_snrs;
};

} // namespace gr::tfci::air::fdd
