// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/link_layout.h"

#include <gnuradio/fft/fft.h>

namespace gr::tfci::air::fdd {

//! The spectral line of the pilots. Its powers are one slot's signal-to-noise ratio plus
//! 1, so noise alone gives 1.
struct carrier_line {
    double offset_hz;
    float power;
    //! The power at an offset of 0.
    float power_at_zero;
};

/*!
 * Finds a path's carrier offset from the pilots inside each slot, up to 120 kHz.
 *
 * It takes the pilots' signs off each slot's chips, adds the slots' power spectra, and
 * looks for a line.
 *
 * Simpler methods have aliases. The phase turn from slot to slot cannot tell offsets
 * 1500 Hz apart, and on the uplink such an error inverts the TFCI field. The turn from
 * symbol to symbol cannot tell offsets 15 kHz apart, and a second antenna's pilot looks
 * like a first one's at 3750 Hz. The spectrum of a slot's chips has none of these
 * aliases.
 */
class carrier_finder
{
public:
    carrier_finder();

    //! \p chips are a frame from slot_correlator::chips().
    carrier_line find(const samples& chips, const link_layout& layout);

private:
    std::vector<float>
    spectrum(const samples& sums, const link_layout& layout, int antenna);

    gr::fft::fft_complex_fwd d_fft;
};

} // namespace gr::tfci::air::fdd
