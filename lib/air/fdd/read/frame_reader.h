// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_shape.h"
#include "tfci_reader.h"

#include <gnuradio/tfci/decoder.h>

namespace gr::tfci::air::fdd {

/*!
 * Reads a tracked frame's gap, TFCI and data.
 *
 * Where it can, it despreads only the TFCI fields. For the data, a compressed frame or a
 * DPCH, it despreads every bit and lets the frame's shape pick out the fields. The rake
 * has already found an uplink's gap, while a downlink's is found from the bits.
 */
class frame_reader
{
public:
    struct contents {
        frame_gap gap;
        weighted_bits tfci;
        //! The TFCI bits, rearranged as a normal frame would have them.
        weighted_bits normal_tfci;
        weighted_bits data;
        //! Whether the frame clearly has a gap that none of the shapes has.
        bool has_unknown_gap = false;
    };

    //! \p dpdch_sf is the uplink's, or 0. \p tfci_code has a normal frame's length.
    frame_reader(channel_layout channel,
                 std::vector<frame_shape> shapes,
                 int dpdch_sf,
                 const code& tfci_code);

    const channel_layout& channel() const { return d_bits.channel(); }
    const std::vector<frame_shape>& shapes() const { return d_shapes; }

    contents read(const tracked_frame& frame, bool wants_data);

    //! The next frame may be of another channel.
    void reset() { d_bits.reset(); }

private:
    const frame_shape& shape_of(const tracked_frame& frame,
                                const weighted_bits& all) const;
    weighted_bits read_dpdch(const tracked_frame& frame, const channel_layout& dpdch);

    tfci_reader d_bits;
    std::vector<frame_shape> d_shapes;
    bool d_is_uplink;
    bool d_is_dpch;
    std::optional<channel_layout> d_dpdch;
    std::vector<piece> d_pieces;
    decoder d_decoder;
};

} // namespace gr::tfci::air::fdd
