// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace gr::tfci {

/*!
 * Uniform numbers by xoshiro256++, and Gaussian ones by the ziggurat method, which is
 * exact in the tails. Boost's and GNU Radio's generators cost several times the decoding.
 */
class random_source
{
public:
    //! Different keys give independent sequences.
    explicit random_source(std::initializer_list<std::uint64_t> key);

    //! The next 64 random bits.
    std::uint64_t bits()
    {
        auto& [a, b, c, d] = d_state;
        const std::uint64_t result = rotate(a + d, 23) + a, shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = rotate(d, 45);
        return result;
    }

    //! From 0 to \p count - 1, for a count far below 2^32.
    std::size_t below(std::size_t count) { return ((bits() >> 16) * count) >> 48; }

    //! Writes numbers of mean 0 and variance 1.
    void normal(float* out, std::size_t count);

private:
    static std::uint64_t rotate(std::uint64_t x, int by)
    {
        return (x << by) | (x >> (64 - by));
    }

    //! Above 0 and below 1.
    double uniform() { return (static_cast<double>(bits() >> 11) + 0.5) * 0x1p-53; }

    float normal_from_edge(std::uint32_t draw);

    std::array<std::uint64_t, 4> d_state{};
};

} // namespace gr::tfci
