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
 *
 * So it remembers how strong the latest words were. On a strong link, or if part of the
 * word is missing, it works out the chance that another value was sent, and trusts the
 * word only if that is small.
 */
class word_check
{
public:
    struct verdict {
        bool is_trusted;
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
    bool is_beyond_doubt(const reading& word) const;
    void remember_level(const reading& word);
    bool is_strong_link(const reading& word) const;
    double distance(const std::vector<float>& weight) const;
    double
    error_chance(const std::vector<float>& soft, int value, double amplitude) const;

    decoder d_decoder;
    decoder d_strict_decoder;  // Calls fewer words valid.
    decoder d_nonzero_decoder; // Never gives 0; see distance().
    int d_min_distance;
    bool d_is_sure_of_code;
    std::vector<float> d_last_noise;
    // The amplitude and the 2 E/N0 of each of the latest valid words.
    std::deque<double> d_amplitudes;
    std::deque<double> d_snrs;
};

} // namespace gr::tfci::air::fdd
