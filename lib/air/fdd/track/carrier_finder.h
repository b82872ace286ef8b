// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/link_layout.h"

#include <gnuradio/fft/fft.h>

namespace gr::tfci::air::fdd {

//! Where the pilots are strongest. A power is a slot's, over that of the noise, plus 1.
struct carrier_line {
    double offset_hz;
    float power;
    //! The power at an offset of 0.
    float power_at_zero;
};

/*!
 * Finds a path's carrier offset from the pilots inside each slot, up to 120 kHz.
 *
 * The turn from slot to slot cannot tell offsets 1500 Hz apart, and on the uplink the
 * next one turns the TFCI field upside down. The turn from symbol to symbol cannot tell
 * those 15 kHz apart, and a second antenna's pilot looks like a first one's at 3750 Hz.
 * The spectrum of a slot's chips has none of these aliases.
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
