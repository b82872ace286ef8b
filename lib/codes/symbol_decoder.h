// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "all_metrics.h"
#include "tdd_symbols.h"

namespace gr::tfci {

/*!
 * Decodes by maximum likelihood straight from symbols, without soft bits.
 *
 * An 8PSK point is a sum of four fixed complex weights, each signed by the parity of some
 * of its three bits. A QPSK point needs two. Each parity is linear in the value, as a bit
 * of the code is. So a symbol becomes one input for each parity, which lies on the XOR of
 * those bits' generator columns. One Hadamard transform of all these inputs gives every
 * value's metric.
 */
class symbol_decoder
{
public:
    using symbol = tdd_symbols::symbol;

    struct finding {
        short value;
        //! Its metric over sqrt(count x energy) of the symbols that are not erased.
        float confidence;
        int count; //!< The symbols that are not erased.
    };

    //! \p allowed has a flag for each value, or is empty for all.
    symbol_decoder(const code& code,
                   const tdd_symbols& modulation,
                   const std::vector<std::uint8_t>& allowed = {},
                   const std::string& kernel = "auto");

    //! The symbols of a word. Zero bits fill up the last one.
    int symbols() const { return d_symbols; }

    //! \p gains may be null, for 1. A symbol is erased unless it and its gain are finite.
    finding decode(const symbol* word, const symbol* gains) const;

    //! For each value, the real part of the sum of word x conj(gain x its symbol).
    std::vector<float> metrics(const symbol* word, const symbol* gains) const;

private:
    struct matched_word;

    const matched_word& match(const symbol* word, const symbol* gains) const;
    const float* transform(const matched_word& word) const;

    int d_symbols;
    all_metrics d_metrics;
    std::vector<symbol> d_parity_weights;
};

} // namespace gr::tfci
