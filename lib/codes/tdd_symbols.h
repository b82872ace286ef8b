// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::tfci {

//! The QPSK or 8PSK symbols of TS 25.223 5.2.1.1 and 5A.2.2.
class tdd_symbols
{
public:
    using symbol = std::complex<float>;

    //! \p modulation is "8psk" or "qpsk".
    explicit tdd_symbols(const std::string& modulation);

    int bits() const { return d_points.size() == 8 ? 3 : 2; }
    const char* name() const { return bits() == 3 ? "8psk" : "qpsk"; }

    //! Throws std::invalid_argument unless \p word_bits fill whole symbols.
    int symbols_of_word(int word_bits) const;

    //! The points by their label, which is a symbol's bits as a number, with the earlier
    //! bit as the more significant.
    const std::vector<symbol>& points() const { return d_points; }

    //! A symbol with a DTX among its bits is sent as 0.
    void map(const std::uint8_t* in, symbol* out, std::size_t symbols) const;

    /*!
     * Writes ln P(1)/P(0) of each bit, for in = channel x symbol + noise. \p channel may
     * be null, for 1. \p noise_power is that of a complex sample. NaN gives erasures.
     */
    void demap(const symbol* in,
               const symbol* channel,
               float noise_power,
               float* soft,
               std::size_t symbols) const;

private:
    std::vector<symbol> d_points;
};

} // namespace gr::tfci
