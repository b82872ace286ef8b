// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "pilot_finder.h"

namespace gr::tfci::air {

//! A code that carries one channel.
struct used_code {
    tree_code code;
    std::optional<pilot_field> pilot;
    //! For a code of 512 chips: its share of its parent's power, and its offset's parity.
    double share = 1;
    int parity = 0;
    //! False for a code of 256 chips that may as well carry two channels of 512.
    bool is_sure = true;
};

//! Goes down the code tree until it meets a channel. It leaves the P-CPICH out, and a
//! code that is too weak to show its spreading factor.
std::vector<used_code> used_codes(const frame_batch& frames);

} // namespace gr::tfci::air
