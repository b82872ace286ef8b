// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel_kind.h"

namespace gr::tfci::air {

//! Lists one cell's code channels. It judges the frames in batches, so its memory is
//! flat.
class channel_list
{
public:
    //! Returns the frame's code_measures::powers_db.
    std::vector<float> add(const fdd::tracked_frame& frame, bool follows);

    //! Those of all frames so far, in the order of the code tree.
    std::vector<code_channel> channels(int cell);

private:
    struct entry {
        judged_channel judged;
        power_ratio power;
    };

    void judge_batch();
    std::optional<int> offset_by_pich(const std::vector<int>& open_offsets) const;
    void note(const used_code& used);

    frame_batch d_frames;
    std::size_t d_new_frames = 0;
    std::map<std::pair<int, int>, entry> d_entries; // By sf and ovsf.
};

} // namespace gr::tfci::air
