// SPDX-License-Identifier: GPL-3.0-or-later
#include "convolutional.h"
#include "kernels/dispatch.h"
#include "qa_bits.h"
#include "turbo.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

namespace gr::tfci::qa {
namespace {

using namespace transport;

TEST(trellis_kernels, find_the_convolutional_word_that_brute_force_finds)
{
    constexpr int size = 9;
    std::mt19937 random(1);
    for (const kernel::entry& kernel : kernel::available())
        for (const int outputs : { 2, 3 }) {
            convolutional_code code(size, outputs, *kernel.trellis);
            bits coded((size + 8) * outputs), found(size), word(size);
            // Equal magnitudes survive the rounding, so the best metric is exact.
            std::vector<float> soft;
            const auto metric_of = [&](const bits& sent) {
                code.encode(sent.data(), coded.data());
                return std::inner_product(coded.begin(), coded.end(), soft.begin(), 0.0F);
            };
            for (int trial = 0; trial < 10; ++trial) {
                soft =
                    noisy(random_bits(random, static_cast<int>(coded.size())), random, 0);
                float best = -HUGE_VALF;
                for (int value = 0; value < 1 << size; ++value) {
                    for (int bit = 0; bit < size; ++bit)
                        word[bit] = value >> bit & 1;
                    best = std::max(best, metric_of(word));
                }
                code.decode(soft.data(), found.data());
                EXPECT_EQ(metric_of(found), best) << kernel.name;
            }
        }
}

template <typename Make>
void expect_right_and_alike(int size, int coded_size, Make make)
{
    std::mt19937 random(size);
    const bits sent = random_bits(random, size);
    bits coded(coded_size), found(size), expected(size);
    const auto reference = make(kernel::trellis_generic);
    reference->encode(sent.data(), coded.data());
    const std::vector<float> hopeless = noisy(coded, random, 3);
    reference->decode(hopeless.data(), expected.data());
    for (const kernel::entry& kernel : kernel::available()) {
        const auto code = make(*kernel.trellis);
        code->decode(hopeless.data(), found.data());
        EXPECT_EQ(found, expected) << kernel.name << " " << size;
        for (const float scale : { 1e-35F, 1.0F, 1e35F }) {
            std::vector<float> soft = noisy(coded, random, scale == 1 ? 0.55 : 0);
            for (float& x : soft)
                x *= scale;
            soft[5] = scale == 1 ? soft[5] : NAN;
            soft[9] *= scale == 1 ? 1 : HUGE_VALF;
            code->decode(soft.data(), found.data());
            EXPECT_EQ(found, sent) << kernel.name << " " << size << " " << scale;
        }
    }
}

TEST(trellis_kernels, decode_at_any_scale_and_agree_to_the_bit)
{
    for (const int size : { 1, 260, 504 })
        for (const int outputs : { 2, 3 })
            expect_right_and_alike(size, (size + 8) * outputs, [=](const auto& kernel) {
                return std::make_unique<convolutional_code>(size, outputs, kernel);
            });
    for (const int size : { 40, 129, 1296, 2049 })
        expect_right_and_alike(size, 3 * size + 12, [=](const auto& kernel) {
            return std::make_unique<turbo_code>(size, kernel);
        });
}

} // namespace
} // namespace gr::tfci::qa
