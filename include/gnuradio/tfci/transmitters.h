// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/air.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief What the transmitters share: a frame's TFCI bits to 10 ms of baseband.
 *
 * The sample rate is from 5 to 122.88 MS/s, or from 2 in TDD. A frame's first chip is
 * centred 8 chips after its first sample. Power control bits are random, and so are the
 * data bits, unless a second input gives them. A frame that is tagged tags::gap is a
 * compressed one, with the bits that frame_mapper_bb gives it.
 */
class TFCI_API air_transmitter : virtual public gr::block
{
public:
    //! At the default of 1, no sample's magnitude passes 1. Acts at a frame boundary.
    virtual void set_gain(float gain) = 0;
    //! 30 or 120; in TDD, the code's length.
    virtual int frame_bits() const = 0;
    //! What a frame takes from the second input, if a gap has this many of its slots.
    virtual int data_bits(int gap_slots = 0) const = 0;

    /*!
     * Adds white noise from the next frame on, or none for std::nullopt. Eb is the energy
     * of a normal frame's TFCI fields over \p bits. The sum is scaled down, so that at a
     * gain of 1 one sample in 10^7 passes 1. A tags::ebn0 tag sets the level too.
     * A \p bits of 0 is those of the code in TDD, and 10 on FDD.
     */
    virtual void set_ebn0(std::optional<double> ebn0_db, int bits = 0) = 0;
};

/*!
 * \brief The uplink DPCCH in slot format 0 or 2, and optionally one DPDCH.
 *
 * \p dpdch_sf is 0 for no DPDCH. The gains are in fifteenths, and the larger is 15.
 */
class TFCI_API uplink_transmitter_bc : virtual public air_transmitter
{
public:
    using sptr = std::shared_ptr<uplink_transmitter_bc>;
    static sptr make(double sample_rate,
                     int scrambling_code,
                     int slot_format = 0,
                     int dpdch_sf = 0,
                     int control_gain = 15,
                     int data_gain = 15,
                     float gain = 1,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

/*!
 * \brief The SCH, the P-CPICH, and an S-CCPCH or a DPCH.
 *
 * A \p slot_format of -1 takes the first that suits the channel. \p level_db is the
 * channel's power over the P-CPICH's. A frame of DTX bits leaves the channel silent.
 */
class TFCI_API downlink_transmitter_bc : virtual public air_transmitter
{
public:
    using sptr = std::shared_ptr<downlink_transmitter_bc>;
    static sptr make(double sample_rate,
                     int scrambling_code,
                     const downlink_channel& channel = {},
                     int slot_format = -1,
                     double level_db = 0,
                     float gain = 1,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

/*!
 * \brief A 1.28 Mcps TDD cell: the DwPTS, the beacon, and one traffic burst a subframe.
 *
 * It takes the words of \p code. Those of 4, 8, 16 or 32 bits go out in QPSK, and those
 * of 6, 12, 24 or 48 in 8PSK. \p scrambling_code is the cell, 0 to 127. \p level_db is
 * the burst's power over that of one of the beacon's two codes. A word of DTX bits sends
 * no burst. Parts of the format are unconfirmed, and no real cell has checked them.
 */
class TFCI_API tdd_transmitter_bc : virtual public air_transmitter
{
public:
    using sptr = std::shared_ptr<tdd_transmitter_bc>;
    static sptr make(double sample_rate,
                     const code& code,
                     int scrambling_code = 0,
                     const tdd_channel& channel = {},
                     double level_db = 0,
                     float gain = 1,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

} // namespace gr::tfci
