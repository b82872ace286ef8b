// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/track/tracked_frame.h"

namespace gr::tfci::air::fdd {

/*!
 * The same frame with one finger, which is the sum of its fingers at the first antenna's
 * gains. Its noise has a power of 1 in each of a symbol's two parts, over any number of
 * chips, once their sum is divided by the root of that number.
 */
tracked_frame combined(const tracked_frame& frame);

/*!
 * A frame's symbols on every code of one spreading factor.
 *
 * The channelisation codes are Walsh functions, so each stage of a Hadamard transform
 * doubles the spreading factor. A row has one symbol from each 256 chips, as real and
 * imaginary parts in turn, so that a stage adds and subtracts whole rows.
 */
class code_rows
{
public:
    static constexpr int row_floats = 2 * frame_symbols;

    //! It starts at a spreading factor of 1.
    explicit code_rows(const samples& chips);

    int sf() const { return d_sf; }

    //! Doubles the spreading factor, up to 256. It keeps the noise's power.
    void split();

    //! Symbol \p index of each 256 chips, on the code C(sf(), \p ovsf).
    const float* row(int ovsf, int index) const;

    //! All of one code's symbols, in their order.
    samples symbols(int ovsf) const;

private:
    int d_sf = 1;
    volk::vector<float> d_rows;
};

//! The mean power on each of the 256 codes, noise included, in dB over the P-CPICH's.
std::vector<float> code_power_of(const tracked_frame& frame);

} // namespace gr::tfci::air::fdd
