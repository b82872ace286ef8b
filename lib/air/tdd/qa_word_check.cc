// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_check.h"

#include <gtest/gtest.h>

namespace gr::tfci::air::tdd {
namespace {

//! Whether \p check trusts a word of \p sent, without noise, on a strong link.
bool trusts_a_word_of(const code& sent, word_check& check)
{
    constexpr float gain = 10;
    const tdd_symbols modulation("8psk");
    const std::vector<std::uint8_t> bits = sent.encode({ 145 });
    equalised_frame frame;
    frame.has_bursts = true;
    auto& [symbols, gains] = frame.tfci;
    symbols.resize(bits.size() / 3);
    gains.assign(symbols.size(), gain);
    modulation.map(bits.data(), symbols.data(), symbols.size());
    for (sample& symbol : symbols)
        symbol *= gain;
    std::vector<float> soft(bits.size());
    modulation.demap(symbols.data(), gains.data(), 1, soft.data(), symbols.size());
    return !check.doubt_of(frame, soft);
}

TEST(tdd_word_check, doubts_a_word_among_those_of_another_code_until_they_are_forgotten)
{
    const code own("tdd-8psk", 10), other("tdd-8psk-repeat", 10);
    word_check check(own, tdd_symbols("8psk"));
    EXPECT_TRUE(trusts_a_word_of(own, check));
    for (int word = 0; word < 10; ++word)
        EXPECT_FALSE(trusts_a_word_of(other, check));
    EXPECT_FALSE(trusts_a_word_of(own, check));
    check.forget_words();
    EXPECT_TRUE(trusts_a_word_of(own, check));
}

} // namespace
} // namespace gr::tfci::air::tdd
