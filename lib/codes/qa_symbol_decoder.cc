// SPDX-License-Identifier: GPL-3.0-or-later
#include "tdd_symbols.h"

#include <gnuradio/tfci/decoder.h>

#include <gtest/gtest.h>
#include <random>

namespace gr::tfci {
namespace {

using symbols = std::vector<std::complex<float>>;

symbols gaussian(std::mt19937& random, std::size_t count)
{
    symbols x(count);
    std::normal_distribution<float> normal;
    for (auto& symbol : x)
        symbol = { normal(random), normal(random) };
    return x;
}

symbols sent_as(const code& words, int value, const tdd_symbols& modulation)
{
    std::vector<std::uint8_t> bits = words.encode({ static_cast<short>(value) });
    symbols x((bits.size() + modulation.bits() - 1) / modulation.bits());
    bits.resize(x.size() * modulation.bits());
    modulation.map(bits.data(), x.data(), x.size());
    return x;
}

//! The allowed value at the least Euclidean distance.
int nearest(const std::vector<symbols>& book,
            const symbols& x,
            const symbols& gains,
            int step)
{
    std::pair<double, int> best{ HUGE_VAL, 0 };
    for (int value = 0; value < static_cast<int>(book.size()); value += step) {
        double distance = 0;
        for (std::size_t i = 0; i < x.size(); ++i)
            distance += std::norm(std::complex<double>(x[i]) -
                                  std::complex<double>(gains[i]) *
                                      std::complex<double>(book[value][i]));
        best = std::min(best, { distance, value });
    }
    return best.second;
}

TEST(symbol_decoding, every_kernel_finds_the_nearest_word)
{
    std::mt19937 random(1);
    for (const char* text : { "tdd-8psk:10", "tdd-8psk:5", "tdd-8psk:2", "tdd-8psk:1",
                              "tdd-8psk-repeat:9", "tdd-qpsk:6", "nr:11", "fdd:4:20" })
        for (const char* name : { "8psk", "qpsk" })
            for (const int step : { 1, 3 }) {
                const code words(text);
                std::vector<symbols> book;
                std::vector<int> allowed;
                for (int value = 0; value < 1 << words.k(); ++value) {
                    book.push_back(sent_as(words, value, tdd_symbols(name)));
                    if (value % step == 0)
                        allowed.push_back(value);
                }
                symbols all, all_gains;
                std::vector<short> expected;
                for (int word = 0; word < 30; ++word) {
                    const symbols x = gaussian(random, book[0].size()),
                                  gains = gaussian(random, x.size());
                    expected.push_back(static_cast<short>(nearest(book, x, gains, step)));
                    all.insert(all.end(), x.begin(), x.end());
                    all_gains.insert(all_gains.end(), gains.begin(), gains.end());
                }
                for (const std::string& kernel : kernels())
                    EXPECT_EQ(decoder(words, allowed, {}, false, kernel)
                                  .decode_symbols(all, all_gains, name)
                                  .value,
                              expected)
                        << text << ' ' << name << ' ' << kernel;
            }
}

TEST(symbol_decoding, takes_any_scale_and_erases_what_is_no_number)
{
    const code words("tdd-8psk");
    const decoder reader(words);
    for (const float scale : { 1e-36F, 1e-20F, 1.0F, 1e20F, 3e38F }) {
        symbols x = sent_as(words, 677, tdd_symbols("8psk"));
        for (auto& symbol : x)
            symbol *= scale;
        x[2] = std::nanf("");
        x[9] = { 0, HUGE_VALF };
        const decoded found = reader.decode_symbols(x, symbols(x.size(), scale));
        EXPECT_EQ(found.value[0], 677);
        EXPECT_NEAR(found.confidence[0], 1, 1e-4);
        EXPECT_TRUE(found.valid[0]);
    }
    const decoded silent = decoder(words, { 7, 9 }).decode_symbols(symbols(16));
    EXPECT_EQ(std::tuple(silent.value[0], silent.confidence[0], silent.valid[0]),
              std::tuple(7, 0, 0));
}

TEST(symbol_decoding, noise_is_valid_at_nearly_the_false_alarm_rate)
{
    std::mt19937 random(2);
    const auto valid =
        decoder(code("tdd-8psk")).decode_symbols(gaussian(random, 16 * 40000)).valid;
    EXPECT_NEAR(std::count(valid.begin(), valid.end(), 1), 370, 90);
}

} // namespace
} // namespace gr::tfci
