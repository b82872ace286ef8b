// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/api.h>

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::tfci {

//! A downlink channel that carries a TFCI.
struct TFCI_API downlink_channel {
    //! "s-ccpch" or "dpch". A receiver also takes "all", for every bit on the code.
    std::string type = "s-ccpch";
    //! The spreading factor: 4 to 256, or 512 for a DPCH.
    int sf = 64;
    //! The index of the channelisation code.
    int ovsf = 1;
    //! How long after the P-CPICH's frame its own starts, in 256 chips: 0 to 149.
    int offset = 0;

    //! The TFCI bits of a frame: 30, or 120 if sf is under 128.
    int frame_bits() const;
    //! How many of a slot's bits come before its TFCI field.
    int tfci_position() const;
};

//! One frame of the long code \p number of "uplink", or the primary code of "downlink".
TFCI_API std::vector<std::complex<float>> scrambling_code(const std::string& link,
                                                          int number);

//! A cell that a search found.
struct cell {
    //! The index of its primary scrambling code, 0 to 511.
    int scrambling_code;
    //! The first sample of one of its P-CPICH frames, the earliest in the input.
    std::int64_t sample;
    double carrier_offset_hz;
    //! The P-CPICH's power on the strongest path, over all received power.
    double ec_io_db;
};

/*!
 * \brief Lists the cells in some baseband, strongest first.
 *
 * It needs 20 ms, and uses up to 100 ms. The sample rate is from 4 to 61.44 MS/s.
 */
TFCI_API std::vector<cell>
find_cells(const std::complex<float>* baseband, std::size_t count, double sample_rate);

} // namespace gr::tfci
