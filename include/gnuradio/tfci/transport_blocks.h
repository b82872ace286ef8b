// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/transport_formats.h>

namespace gr::tfci {

/*!
 * \brief Blocks to radio frames: each frame's TFCI, and its data bits.
 *
 * A block is a PDU of unpacked bits. Port \c in0 takes the first channel's, \c in1 the
 * second's, and so on. Port \c in takes the channel that the metadata's \c channel names,
 * or else the first. A PDU that cannot be sent goes unchanged to \c error.
 *
 * The first output goes to a TFCI encoder and a frame mapper, and the second to a
 * transmitter's data port.
 */
class TFCI_API transport_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<transport_encoder>;
    //! If \p live, frames go on while nothing waits. transport_sender has the rest.
    static sptr make(const transport_formats& formats,
                     const transport_link& link = {},
                     bool live = false,
                     const std::vector<int>& gap = {},
                     int gap_every = 4);
};

/*!
 * \brief A receiver's two outputs to a PDU for each block.
 *
 * Port \c out has all blocks, \c out0 the first channel's, and so on. The metadata has
 * \c channel, \c frame, \c tfci, \c block, \c lost_frames, the receiver's \c cell, and
 * \c crc if the channel has one.
 */
class TFCI_API transport_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<transport_decoder>;
    static sptr make(const transport_formats& formats, const transport_link& link = {});
};

} // namespace gr::tfci
