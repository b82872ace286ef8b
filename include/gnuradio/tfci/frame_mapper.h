// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/api.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief Maps each 32-bit word to the 30 or 120 TFCI bits of an FDD frame.
 *
 * A \p length of 0 is that of the transmitter that the block feeds, or else 30.
 * A word tagged tags::gap gives a compressed frame of \p link, "uplink" or "downlink".
 * A gap that passes slot 14 goes on in the next frame. DTX is a byte of 2.
 */
class TFCI_API frame_mapper_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_mapper_bb>;
    static sptr make(int length = 0,
                     const std::string& link = "downlink",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

/*!
 * \brief The inverse of frame_mapper_bb: sums repeats, drops DTX and inserts zeros.
 *
 * A \p length of 0 is that of the receiver that feeds the block, or else 30.
 */
class TFCI_API frame_demapper_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_demapper_ff>;
    static sptr make(int length = 0,
                     const std::string& link = "downlink",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

} // namespace gr::tfci
