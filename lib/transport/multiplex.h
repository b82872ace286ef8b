// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tti_code.h"

#include <gnuradio/tfci/position_map.h>

#include <array>
#include <map>

namespace gr::tfci::transport {

//! The slots that a gap takes of each frame of a TTI.
using tti_gaps = std::array<int, 8>;

//! Those of a shorter TTI that starts at its frame \p first.
tti_gaps part_of(const tti_gaps& gaps, int first, int frames);

/*!
 * All that lies between the channel coders and the air: rate matching, DTX, both
 * interleavers and the multiplex (TS 25.212 4.2.4 to 4.2.11).
 *
 * Each of those moves, drops or repeats bits. So together they are one table for each
 * TFCI and each frame of a TTI. It keeps the tables that are in use, and serves one
 * thread.
 */
class multiplex
{
public:
    multiplex(const transport_formats& formats, const transport_link& link);

    const transport_formats& formats() const { return d_formats; }
    //! With its defaults filled in.
    const transport_link& link() const { return d_link; }
    bool is_uplink() const { return d_link.link == "uplink"; }

    //! Compressed mode by puncturing needs a downlink DPCH in fixed positions.
    bool can_be_compressed() const;

    //! Whether a channel has room enough with these gaps in its TTI.
    bool fits(int channel, const tti_gaps& gaps) const;

    //! The data bits of a frame. On the uplink they are those of link().sf, and a larger
    //! spreading factor repeats each of its bits.
    int frame_bits(int gap_slots = 0) const;

    //! The bits of a normal frame's TFCI fields.
    int word_bits() const { return is_uplink() || d_link.sf >= 128 ? 30 : 120; }

    //! What a frame with this TFCI has where no channel has a bit.
    std::uint8_t unused_bit(int tfci) const;

    //! For each bit of one \p frame of a channel's TTI, the coded bit that it copies, or
    //! a gap if it is not this channel's. It is valid until the next call.
    const position_map& table(int channel, int tfci, int frame, const tti_gaps& gaps);

protected:
    //! Throws std::invalid_argument unless every format has room enough with these gaps
    //! in a TTI of the longest length. No table may be asked for before that.
    void check_fit(const tti_gaps& gaps) const;

    //! A channel's bits in each frame of its TTI.
    std::vector<int> segments(int channel, int tfci, const tti_gaps& gaps) const;

private:
    std::vector<int> shares(int tfci, int gap_slots) const;
    std::string misfit(int channel, int tfci, const tti_gaps& gaps) const;
    position_map
    downlink_segment(int channel, int tfci, int frame, const tti_gaps& gaps) const;
    position_map uplink_segment(int channel, int tfci, int frame) const;
    position_map make_table(int channel, int tfci, int frame, const tti_gaps& gaps) const;

    const transport_formats d_formats;
    const transport_link d_link;
    std::array<int, 8> d_frame_bits{}; // By the slots of the gap.
    std::vector<std::vector<int>> d_flexible_shares;
    std::map<std::tuple<int, int, int, tti_gaps>, position_map> d_tables;
};

} // namespace gr::tfci::transport
