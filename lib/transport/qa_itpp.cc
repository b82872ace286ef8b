// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/qa_sizes.h"
#include "convolutional.h"
#include "crc.h"
#include "kernels/dispatch.h"
#include "qa_bits.h"
#include "turbo.h"
#include "turbo_interleaver.h"

#include <gtest/gtest.h>

#if !defined(TFCI_HAS_ITPP)

TEST(itpp, is_installed)
{
    GTEST_SKIP() << "IT++ is not installed, so nothing is compared with it";
}

#else

#include <itpp/comm/convcode.h>
#include <itpp/comm/crc.h>
#include <itpp/comm/turbo.h>

// IT++ takes a positive soft bit for 0.
namespace gr::tfci::qa {
namespace {

using namespace transport;

itpp::bvec theirs(const bits& ours)
{
    itpp::bvec found(static_cast<int>(ours.size()));
    for (int i = 0; i < found.size(); ++i)
        found[i] = ours[i];
    return found;
}

itpp::vec theirs(const std::vector<float>& ours)
{
    itpp::vec found(static_cast<int>(ours.size()));
    for (int i = 0; i < found.size(); ++i)
        found[i] = -ours[i];
    return found;
}

void set_up(itpp::Convolutional_Code& code, int outputs)
{
    code.set_generator_polynomials(
        outputs == 2 ? itpp::ivec("0561 0753") : itpp::ivec("0557 0663 0711"), 9);
}

void set_up(itpp::Turbo_Codec& code, int size)
{
    const itpp::ivec generators("013 015");
    code.set_parameters(generators, generators, 4,
                        itpp::wcdma_turbo_interleaver_sequence(size),
                        turbo_code::iterations, "LOGMAX", 0.75);
    code.set_scaling_factor(1);
}

TEST(itpp, has_the_same_crcs)
{
    std::mt19937 random(1);
    for (const int size : { 8, 12, 16, 24 })
        for (const int count : { 1, 100, 3841 }) {
            const bits block = random_bits(random, count);
            bits parity(size);
            write_crc(block.data(), count, size, parity.data());
            EXPECT_EQ(itpp::CRC_Code("WCDMA-" + std::to_string(size))
                          .encode(theirs(block))
                          .right(size),
                      theirs(parity));
        }
}

TEST(itpp, has_every_turbo_interleaver)
{
    for (int size = 40; size <= 5114; ++size) {
        const itpp::ivec expected = itpp::wcdma_turbo_interleaver_sequence(size);
        ASSERT_EQ(turbo_interleaver(size),
                  std::vector(expected._data(), expected._data() + size))
            << size;
    }
}

//! Also checks that both encode alike. Ours is given 0.1 dB more, and may have no more
//! errors then, on the same noise. With equal signals both must have some.
template <typename Encode, typename Decode>
void expect_within_a_tenth_db(
    block_code& code, int size, double ebn0_db, int blocks, Encode encode, Decode decode)
{
    std::mt19937 random(1);
    int their_errors = 0, our_errors = 0, errors_with_more = 0;
    for (int block = 0; block < blocks; ++block) {
        const bits sent = random_bits(random, size);
        const itpp::bvec expected = encode(theirs(sent));
        bits coded(expected.size()), found(size);
        code.encode(sent.data(), coded.data());
        ASSERT_EQ(theirs(coded), expected);
        const double deviation =
            std::sqrt(expected.size() / (2.0 * size) / std::pow(10, ebn0_db / 10));
        std::mt19937 same = random;
        const std::vector<float> soft = noisy(coded, random, deviation);
        their_errors += decode(theirs(soft)) != theirs(sent);
        code.decode(soft.data(), found.data());
        our_errors += found != sent;
        code.decode(noisy(coded, same, deviation * std::pow(10, -0.1 / 20)).data(),
                    found.data());
        errors_with_more += found != sent;
    }
    std::cout << size << " bits at " << ebn0_db << " dB, errors in " << blocks
              << " blocks: IT++ " << their_errors << ", ours " << our_errors
              << ", ours with 0.1 dB more " << errors_with_more << '\n';
    EXPECT_GT(their_errors, 0);
    EXPECT_LE(errors_with_more, their_errors);
}

TEST(itpp, encodes_and_decodes_the_convolutional_codes_alike)
{
    for (const int outputs : { 2, 3 }) {
        convolutional_code code(260, outputs, *kernel::find("auto").trellis);
        itpp::Convolutional_Code reference;
        set_up(reference, outputs);
        expect_within_a_tenth_db(
            code, 260, 1.5, quick_or_long(200, 5000),
            [&](const itpp::bvec& sent) { return reference.encode_tail(sent); },
            [&](const itpp::vec& soft) { return reference.decode_tail(soft); });
    }
}

TEST(itpp, encodes_and_decodes_the_turbo_code_alike)
{
    for (const auto& [size, ebn0_db] :
         { std::pair(40, 1.5), { 1296, 0.5 }, { 3856, 0.35 } }) {
        turbo_code code(size, *kernel::find("auto").trellis);
        itpp::Turbo_Codec reference;
        set_up(reference, size);
        itpp::bvec out;
        expect_within_a_tenth_db(
            code, size, ebn0_db, quick_or_long(60'000, 2'000'000) / size,
            [&](const itpp::bvec& sent) {
                reference.encode(sent, out);
                return out;
            },
            [&](const itpp::vec& soft) {
                reference.decode(soft, out);
                return out;
            });
    }
}

} // namespace
} // namespace gr::tfci::qa

#endif
