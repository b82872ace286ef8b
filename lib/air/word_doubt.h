// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>
#include <optional>
#include <vector>

/*!
 * What both links' word checks share.
 *
 * The decoder's \c valid only says that a word is unlike noise. On a weak link errors are
 * what a tester came to count, so whole words all pass. On a strong one they are rare
 * accidents, and would be believed, so a word must be far likelier than all others.
 */
namespace gr::tfci::air {

//! A link is strong above this Eb/N0, which is 11 dB. The union bound of the (32,10) code
//! is far under 10^-10 there, so noise alone causes no errors.
constexpr float strong_bit_snr = 12.6F;

//! One measure of a link's latest words.
class latest_words
{
public:
    //! The default spans 1.28 s, which outlasts a fade at walking pace.
    explicit latest_words(std::size_t most = 128) : d_most(most) {}

    void add(float value);
    void clear() { d_values.clear(); }
    const std::deque<float>& values() const { return d_values; }

    //! Empty until there are three, the fewest of which one may be an accident.
    std::optional<float> median() const;

private:
    std::size_t d_most;
    std::deque<float> d_values;
};

//! Whether \p value is wrong less than once in 10^4, if each value's likelihood is
//! exp(\p weight x its metric).
bool is_beyond_doubt(const std::vector<float>& metrics, int value, double weight);

} // namespace gr::tfci::air
