// SPDX-License-Identifier: GPL-3.0-or-later
#include "rate_matching.h"

#include <array>
#include <cstdlib>
#include <numeric>

namespace gr::tfci::transport {
namespace {

//! The standard's e_ini, e_plus and e_minus.
struct pattern {
    long error, plus, minus;
};

//! Changes how often every \p step th bit from \p first to \p end is sent, by \p sign
//! each time that the error runs out (4.2.7.5).
void apply(pattern e, int sign, std::vector<int>& copies, int first, int step, int end)
{
    for (int bit = first; bit < end; bit += step)
        for (e.error -= e.minus; e.error <= 0; e.error += e.plus)
            copies[bit] += sign;
}

position_map map_of(const std::vector<int>& copies)
{
    std::vector<int> sources;
    for (int bit = 0; bit < static_cast<int>(copies.size()); ++bit)
        sources.insert(sources.end(), copies[bit], bit);
    return { std::move(sources), static_cast<int>(copies.size()) };
}

//! Only a turbo code's parity is punctured. Its streams 2 and 3 share the loss.
struct parity_stream {
    int number;
    long a, dropped;
};

std::array<parity_stream, 2> parity_streams(int change)
{
    return { { { 2, 2, (1 - change) / 2 }, { 3, 1, -change / 2 } } };
}

//! The first interleaver's column for a frame.
int column_of(int frame, int tti_frames)
{
    constexpr std::array<int, 8> reversed = { 0, 4, 2, 6, 1, 5, 3, 7 };
    return reversed[frame] * tti_frames / 8;
}

long floor_ratio(long a, long b)
{
    return a / b - (a % b != 0 && (a < 0) != (b < 0) ? 1 : 0);
}
long ceil_ratio(long a, long b) { return -floor_ratio(-a, b); }

// The next two shift each column's pattern, so that the changed bits lie evenly in the
// order before the first interleaver (4.2.7.1.2). q is kept in units of 1 / frames.

long convolutional_shift(long bits, long change, long frames, int column)
{
    const long rest = change - floor_ratio(change, bits) * bits;
    const long q = ceil_ratio(bits, rest > 0 && 2 * rest <= bits ? rest : rest - bits);
    const long fine_q = q * frames + (q % 2 == 0 ? std::gcd(q, frames) : 0);
    std::array<long, 8> shifts{};
    for (long x = 0; x < frames; ++x) {
        const long t = std::abs(floor_ratio(x * fine_q, frames));
        shifts[t % frames] = t / frames;
    }
    return shifts[column];
}

long turbo_shift(long stream_bits, const parity_stream& stream, long frames, int column)
{
    const long q = stream_bits / stream.dropped;
    const long fine_q = q * frames - (q % 2 == 0 ? std::gcd(q, frames) : 0);
    std::array<long, 8> shifts{};
    for (long x = 0; x < frames; ++x) {
        const long t = q <= 2 ? x : ceil_ratio(x * fine_q, frames);
        shifts[(3 * t + stream.number - 1) % frames] = q <= 2 ? x % 2 : t / frames;
    }
    return shifts[column];
}

} // namespace

position_map downlink_matching(int bits, int pattern_bits, int change, bool is_turbo)
{
    std::vector<int> copies(bits, 1);
    if (is_turbo && change < 0) {
        const long x = pattern_bits / 3;
        for (const parity_stream& stream : parity_streams(change))
            apply({ x, stream.a * x, stream.a * stream.dropped }, -1, copies,
                  stream.number - 1, 3, bits);
    } else {
        apply({ 1, 2L * pattern_bits, 2L * std::abs(change) }, change < 0 ? -1 : 1,
              copies, 0, 1, bits);
    }
    return map_of(copies);
}

position_map
uplink_matching(int bits, int change, bool is_turbo, int tti_frames, int frame)
{
    std::vector<int> copies(bits, 1);
    const int column = column_of(frame, tti_frames);
    if (!is_turbo || change >= 0) {
        const long plus = 2L * bits, minus = 2L * std::abs(change);
        const long shift = convolutional_shift(bits, change, tti_frames, column);
        apply({ (shift * minus + 1) % plus, plus, minus }, change < 0 ? -1 : 1, copies, 0,
              1, bits);
        return map_of(copies);
    }
    const long x = bits / 3;
    for (const parity_stream& stream : parity_streams(change)) {
        if (stream.dropped == 0)
            continue;
        const long plus = stream.a * x, minus = stream.a * stream.dropped;
        const long error =
            (turbo_shift(x, stream, tti_frames, column) * minus + x) % plus;
        // The first interleaver has turned the order of the three streams (4.2.7.3).
        const bool keeps_order = tti_frames == 1 || tti_frames == 4;
        const int first =
            ((keeps_order ? stream.number - 1 : 4 - stream.number) + frame) % 3;
        apply({ error == 0 ? plus : error, plus, minus }, -1, copies, first, 3,
              bits / 3 * 3);
    }
    return map_of(copies);
}

position_map second_interleaving(int bits)
{
    constexpr std::array<int, 30> columns = { 0,  20, 10, 5,  15, 25, 3,  13, 23, 8,
                                              18, 28, 1,  11, 21, 6,  16, 26, 4,  14,
                                              24, 19, 9,  29, 12, 2,  7,  22, 27, 17 };
    std::vector<int> sources;
    for (const int column : columns)
        for (int bit = column; bit < bits; bit += columns.size())
            sources.push_back(bit);
    return { std::move(sources), bits };
}

} // namespace gr::tfci::transport
