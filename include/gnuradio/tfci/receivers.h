// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/air.h>

namespace gr::tfci {

/*!
 * \brief What the receivers share: baseband to each frame's soft TFCI bits.
 *
 * On FDD they take 2 to 61.44 MS/s. All take carrier errors to 120 kHz and clock errors
 * to 50 ppm, and emit nothing without lock. Positive is 1. Each frame's first bit has the
 * tags tags::start, tags::frame, tags::sample, tags::freq_offset, tags::snr_db and
 * tags::cell. An optional second output gives the frame's soft data bits, with
 * tags::frame_len in place of tags::start. Given a \c gap, its first slot and its count
 * of slots, they find the frames that have it, and tag them tags::gap. The input's
 * rx_time, rx_rate and rx_freq tags declare breaks, and all its tags are dropped. The
 * message port "status" gives a dictionary at each change, and every ten frames.
 *
 * A \c live receiver searches on another thread, and skips input rather than hold a radio
 * up. \c freq_offset is how far the carrier is from the centre, in Hz, and \c ppm is how
 * fast the radio's sample clock runs. Any thread may call the methods. A wrong parameter
 * throws std::invalid_argument, and changes nothing.
 */
class TFCI_API air_receiver : virtual public gr::block
{
public:
    //! The soft bits of a frame.
    virtual int frame_bits() const = 0;

    //! Whether the last frame that was due has been tracked.
    virtual bool locked() const = 0;

    //! Moves another frequency to the centre. That costs the frame that is under way.
    virtual void set_freq_offset(double freq_offset) = 0;

    virtual void set_scrambling_code(int scrambling_code) = 0;

    /*!
     * The code of the words, at the frame's length. The receiver then keeps back a word
     * that is only near a codeword. Without it, the offset search takes "fdd".
     */
    virtual void set_tfci_code(const code& tfci_code) = 0;

    //! False passes on every tracked frame, even one in doubt, so that their errors can
    //! be counted.
    virtual void set_withholding(bool withholds) = 0;
};

//! \brief What the two FDD receivers have beside that.
class TFCI_API fdd_receiver : virtual public air_receiver
{
public:
    //! Empty for none. On the uplink a new search begins.
    virtual void set_gap(const std::vector<int>& gap) = 0;
};

//! \brief Receives the DPCCH of slot format 0 or 2, and a DPDCH unless its SF is 0.
class TFCI_API uplink_receiver_cf : virtual public fdd_receiver
{
public:
    using sptr = std::shared_ptr<uplink_receiver_cf>;
    static sptr make(double sample_rate,
                     int scrambling_code,
                     int slot_format = 0,
                     bool live = false,
                     double freq_offset = 0,
                     double ppm = 0,
                     int dpdch_sf = 0,
                     const std::vector<int>& gap = {});

    virtual void set_slot_format(int slot_format) = 0;
};

/*!
 * \brief Receives an S-CCPCH or a DPCH, from one antenna or two.
 *
 * A scrambling code of -1 is the strongest cell, and an offset of -1 is searched for.
 * Only the data depend on \p slot_format, for which -1 is the first that suits. The
 * message port "code_power" gives the power on each of the 256 codes, in dB over the
 * pilot's.
 */
class TFCI_API downlink_receiver_cf : virtual public fdd_receiver
{
public:
    using sptr = std::shared_ptr<downlink_receiver_cf>;
    static sptr make(double sample_rate,
                     int scrambling_code = -1,
                     const downlink_channel& channel = {},
                     bool live = false,
                     double freq_offset = 0,
                     double ppm = 0,
                     int slot_format = -1,
                     const std::vector<int>& gap = {});

    //! The new channel must have as many bits a frame, since the next block expects them.
    virtual void set_channel(const downlink_channel& channel) = 0;
};

/*!
 * \brief Receives the traffic burst of tdd_transmitter_bc, at 1.92 to 20.48 MS/s.
 *
 * Its soft bits are log-likelihood ratios. The optional third and fourth outputs are the
 * TFCI's equalised symbols and their gains, with noise of power 1, for psk8_decoder_cs.
 * A scrambling code of -1 is the strongest cell. It has never met a real cell.
 */
class TFCI_API tdd_receiver_cf : virtual public air_receiver
{
public:
    using sptr = std::shared_ptr<tdd_receiver_cf>;
    static sptr make(double sample_rate,
                     const code& code,
                     int scrambling_code = -1,
                     const tdd_channel& channel = {},
                     bool live = false,
                     double freq_offset = 0,
                     double ppm = 0);

    //! It costs no frame.
    virtual void set_channel(const tdd_channel& channel) = 0;
};

} // namespace gr::tfci
