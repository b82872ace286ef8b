// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "despread.h"

namespace gr::tfci::air::fdd {

//! Where a normal or a compressed frame has its TFCI and its data.
class frame_shape
{
public:
    //! \p format is this frame's own, and \p normal_bits counts a normal frame's TFCI
    //! bits.
    frame_shape(slot_format format,
                const frame_gap& gap,
                bool is_uplink,
                int normal_bits);

    const slot_format& format() const { return d_format; }
    const frame_gap& gap() const { return d_gap; }

    //! Picks one \p kind of field, a character of slot_format::fields, from \p all the
    //! bits of a frame. The gap's slots are left out.
    weighted_bits field(const weighted_bits& all, char kind) const;

    /*!
     * For each TFCI bit of this frame, the index of the same bit in a normal frame. It is
     * \c unused for DTX, and \c unmatched for the few bits that a normal frame lacks.
     */
    const std::vector<int>& normal_places() const { return d_normal_places; }
    static constexpr int unused = -1, unmatched = -2;

    //! A frame's \p tfci bits as a normal frame would have them. Repeats are summed.
    weighted_bits as_normal(const weighted_bits& tfci) const;

private:
    slot_format d_format;
    frame_gap d_gap;
    int d_normal_bits;
    std::vector<int> d_normal_places;
};

//! The normal frame's shape, and then one for each frame that \p gap touches. \p gap may
//! be empty.
std::vector<frame_shape> uplink_shapes(int slot_format, const std::vector<int>& gap);
std::vector<frame_shape> downlink_shapes(const downlink_channel& channel,
                                         int slot_format,
                                         const std::vector<int>& gap);

} // namespace gr::tfci::air::fdd
