// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "used_codes.h"

#include <gnuradio/tfci/cell_monitor.h>

namespace gr::tfci::air {

//! What a batch of frames tells of the channel on a code. Its cell and power are left
//! open.
struct judged_channel {
    code_channel channel;
    //! The frame offsets that fit its TFCI, or a PICH's silence.
    std::vector<int> open_offsets = {}; // NOLINT(*-member-init)
};

judged_channel judge_channel(const frame_batch& frames,
                             const used_code& used,
                             const code_activity& activity);

} // namespace gr::tfci::air
