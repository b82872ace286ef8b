// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/air.h>

namespace gr::tfci {

/*!
 * \brief What both receivers share: baseband to each frame's soft TFCI bits.
 *
 * They take 4 to 61.44 MS/s, carrier errors to 50 kHz and clock errors to 25 ppm, and
 * emit nothing without lock. Positive is 1. Each frame's first bit has the tags
 * tags::start, tags::sample, tags::freq_offset, tags::snr_db and tags::cell; the input's
 * tags are dropped. A \c live receiver searches on another thread, and skips input
 * rather than hold a radio up.
 */
class TFCI_API air_receiver : virtual public gr::block
{
public:
    //! The soft bits of a frame.
    virtual int frame_bits() const = 0;
};

//! \brief Receives the DPCCH of slot format 0 or 2 on a long scrambling code.
class TFCI_API uplink_receiver_cf : virtual public air_receiver
{
public:
    using sptr = std::shared_ptr<uplink_receiver_cf>;
    static sptr
    make(double sample_rate, int scrambling_code, int slot_format = 0, bool live = false);
};

//! \brief Receives an S-CCPCH or a DPCH. A scrambling code of -1 is the strongest cell.
class TFCI_API downlink_receiver_cf : virtual public air_receiver
{
public:
    using sptr = std::shared_ptr<downlink_receiver_cf>;
    static sptr make(double sample_rate,
                     int scrambling_code = -1,
                     const downlink_channel& channel = {},
                     bool live = false);
};

} // namespace gr::tfci
