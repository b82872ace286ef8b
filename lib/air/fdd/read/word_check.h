// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "despread.h"

#include <gnuradio/tfci/decoder.h>

#include <deque>

namespace gr::tfci::air::fdd {

/*!
 * Keeps back a word that a fade or a dropout has left open to two readings.
 *
 * The decoder's \c valid only says that a word is unlike noise, and cannot know what the
 * link is usually like. On a weak link errors are what a tester came to count, so whole
 * words all pass. On a strong one they are rare accidents, and would be believed.
 */
class word_check
{
public:
    struct verdict {
        bool is_trusted;
        //! What the word decodes to, unless it is like noise.
        std::optional<int> value;
    };

    //! Unless \p is_sure_of_code, a word that is clearly no codeword passes.
    word_check(const code& tfci_code, bool is_sure_of_code);

    verdict judge(const weighted_bits& bits);

    //! The next word is of another link.
    void reset();

private:
    struct reading;

    bool repeats_the_last_noise(const reading& word);
    bool is_beyond_doubt(const reading& word) const;
    void remember_level(const reading& word);
    bool is_strong_link(const reading& word) const;
    double distance(const std::vector<float>& weight) const;
    double
    error_chance(const std::vector<float>& soft, int value, double amplitude) const;

    decoder d_decoder;
    decoder d_strict_decoder;
    decoder d_nonzero_decoder;
    int d_min_distance;
    bool d_is_sure_of_code;
    std::vector<float> d_last_noise;
    // Of the latest valid words.
    std::deque<double> d_amplitudes;
    std::deque<double> d_snrs;
};

} // namespace gr::tfci::air::fdd
