// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

namespace gr::tfci {

constexpr const char* value_out_of_range = "a value outside the code was sent as 0";

//! Like code::encode, but sends a value that the code lacks as 0, and calls bad(word).
template <typename Bad>
void encode_stream(
    const code& code, const short* values, int words, std::uint8_t* bits, Bad bad)
{
    const int unused_bits = ~((1 << code.k()) - 1);
    const std::size_t n = code.n();
    // Each turn encodes a run of good values in one call, and then the bad one after it.
    for (int word = 0; word < words; ++word) {
        const int first = word;
        while (word < words && (values[word] & unused_bits) == 0)
            ++word;
        code.encode(values + first, word - first, bits + first * n);
        if (word < words) {
            std::fill_n(bits + word * n, n, 0);
            bad(word);
        }
    }
}

} // namespace gr::tfci
