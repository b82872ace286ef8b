// SPDX-License-Identifier: GPL-3.0-or-later
#include "spreading.h"
#include "codes/check.h"

#include <gnuradio/tfci/air.h>

#include <array>
#include <string_view>

namespace gr::tfci {
namespace air::fdd {
namespace {

using bit_sequence = std::vector<std::uint8_t>;

float sign_of(int bit) { return bit ? -1.0F : 1.0F; }

//! The sequence in which s(i + degree) is the sum, modulo 2, of s(i + tap) over the taps.
//! Its first bits are those of \p start, the lowest first.
bit_sequence
shift_register(int degree, unsigned start, std::initializer_list<int> taps, int length)
{
    bit_sequence s(length + degree);
    for (int i = 0; i < degree; ++i)
        s[i] = (start >> i) & 1U;
    for (int i = 0; i < length; ++i)
        for (const int tap : taps)
            s[i + degree] ^= s[i + tap];
    return s;
}

//! (1 + j) times the Kronecker product of two strings of signs: one copy of \p inner for
//! each sign of \p outer.
samples nested_code(std::string_view outer, std::string_view inner)
{
    samples chips;
    for (const char u : outer)
        for (const char v : inner)
            chips.push_back(sample(1, 1) * (u == v ? 1.0F : -1.0F));
    return chips;
}

// TS 25.213 table 4: each group's secondary codes, less 1, as a hexadecimal digit a slot.
constexpr std::array<std::string_view, 64> sync_groups = {
    "001789e79f16e6f", "004f62df294bdb9", "010e44bf5a1faeb", "012075414733526",
    "01f55ae4b0ebfa1", "023630442517657", "03a23981a19bb82", "0455d891c814d0c",
    "05993a6cfac530f", "05c1d1544c980d9", "067461327215534", "0698f68e07f7e11",
    "07b883cf40c4b37", "07d9d0ee74a3943", "081eef9670971f8", "08e5f1cd9a634b2",
    "098ae653f41bc2d", "0ad3c189bf742e5", "0bbcd617d10ca7a", "0be43d2f67519ac",
    "0e32659cb4df71a", "0f2ba8c471d639e", "1149fa29a74c2c7", "11b2e4724db878d",
    "125fbf2cc5681b6", "12718ed2d844e7b", "1368438a1d4daff", "13cbb6e941e4c63",
    "14882b7debd421e", "14a61a83f6f8dd3", "151c22b86f58fcb", "15866fc2b1cb8f5",
    "16be1b39cec3449", "16df4818faa463d", "174b41dd7e28be8", "18c31c7a5357eea",
    "1921cf797caaf24", "1ae2a5d9e9566d2", "1f34fd6a3ad8864", "2235abc5bd34c4d",
    "2254f8e48953e39", "234d35bc4c5aabd", "238f93fe2494e55", "23f949388fe524e",
    "24bad4ac25d5c33", "2539548e3e4ff89", "2677fab3ea36f2e", "26fa3e2eabb367f",
    "276e37eb2f3fbaa", "27e3f3766eba2fb", "299ef435f32e858", "2ca43b3a5542dcb",
    "2d68d9c767933c8", "447dfc5dc67e5e6", "45a697476bb958a", "45c7c4665fde7fe",
    "46896a5b8ba7759", "4857987b4a9ab66", "499b7a86784b565", "49b54b786567aa8",
    "4ceed756f76cd4f", "89c9aee8fbdcfda", "8abeb8ccad9fedf", "8b9ecd8deaacbf9"
};

} // namespace

samples uplink_scrambling(int number)
{
    check_range("scrambling_code", number, 0, (1 << 24) - 1);
    // TS 25.213 4.3: chip i is c1(i) (1 + j (-1)^i c2(2 floor(i / 2))), and c1 is x + y.
    const auto x = shift_register(25, number | 1U << 24, { 0, 3 }, frame_chips);
    const auto y = shift_register(25, ~0U, { 0, 1, 2, 3 }, frame_chips);
    samples code(frame_chips);
    for (int i = 0; i < frame_chips; ++i) {
        // c2 is c1 advanced by 16777232 chips, which these taps give.
        const int even = i - i % 2;
        const int c2 = x[even + 4] ^ x[even + 7] ^ x[even + 18] ^ y[even + 4] ^
                       y[even + 6] ^ y[even + 17];
        code[i] = sign_of(x[i] ^ y[i]) * sample(1, sign_of(c2 ^ (i % 2)));
    }
    return code;
}

samples downlink_scrambling(int primary, int first_chip, int chips)
{
    // TS 25.213 5.2.2: I is x(i + n) + y(i), and Q is the same sequence 131072 chips on.
    // Primary code P is n = 16 P, so n stays below 8192.
    constexpr int q_shift = 131072, length = q_shift + 8192 + frame_chips;
    static const auto x = shift_register(18, 1, { 0, 7 }, length);
    static const auto y = shift_register(18, ~0U, { 0, 5, 7, 10 }, length);
    const int n = 16 * check_range("scrambling_code", primary, 0, 511);
    samples code(chips);
    const auto fill = [n](sample* out, int from, int to) {
        for (int i = from; i < to; ++i) {
            const int i_bit = x[i + n] ^ y[i];
            const int q_bit = x[i + n + q_shift] ^ y[i + q_shift];
            *out++ = { static_cast<float>(1 - 2 * i_bit),
                       static_cast<float>(1 - 2 * q_bit) };
        }
    };
    const int before_wrap = std::min(chips, frame_chips - first_chip);
    fill(code.data(), first_chip, first_chip + before_wrap);
    fill(code.data() + before_wrap, 0, chips - before_wrap);
    return code;
}

samples spread_code(samples scrambling, int sf, int index, sample symbol)
{
    const std::vector<float> code = ovsf_code(sf, index);
    // The mask takes i modulo sf, which is a power of two.
    for (std::size_t i = 0; i < scrambling.size(); ++i)
        scrambling[i] *= symbol * code[i & (sf - 1U)];
    return scrambling;
}

samples primary_sync() { return nested_code("+++--+--+++-+-++", "++++++--+-+-+--+"); }

samples secondary_sync(int index)
{
    // TS 25.213 5.2: one fixed sequence, times row 16 x index of the Hadamard matrix.
    samples chips = nested_code("+++-++--+-+-----", "++++++---+-+-++-");
    for (int i = 0; i < symbol_chips; ++i)
        chips[i] *= sign_of(__builtin_parity(i & (16 * index)));
    return chips;
}

int secondary_sync_index(int group, int slot)
{
    const char digit = sync_groups[group][slot];
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

} // namespace air::fdd

std::vector<std::complex<float>> scrambling_code(const std::string& link, int number)
{
    const bool uplink = check_choice("link", link, { "downlink", "uplink" }) == 1;
    const air::samples chips = uplink ? air::fdd::uplink_scrambling(number)
                                      : air::fdd::downlink_scrambling(number);
    return { chips.begin(), chips.end() };
}

} // namespace gr::tfci
