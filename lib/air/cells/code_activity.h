// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code_measures.h"

#include <deque>

namespace gr::tfci::air {

//! The frames that are judged together.
using frame_batch = std::deque<code_measures>;

//! A power over the pilot's, as two sums that can be added over batches.
struct power_ratio {
    double own = 0, pilot = 1e-20;
};

//! When a code is on in a batch of frames, and how strongly.
class code_activity
{
public:
    code_activity(const frame_batch& frames, const tree_code& code);

    //! Whether some frame, or some place of the slots, is clearly over the noise.
    bool is_on() const;

    //! The mean SNR of its symbols in each place of the P-CPICH's slots.
    const std::array<float, fdd::slot_symbols>& place_snrs() const
    {
        return d_place_snrs;
    }

    //! The SNR of its symbols in its strongest frame or place.
    float snr() const;

    //! The mean power of its symbols above the noise, in the units of combined().
    float mean_power() const
    {
        return sum_of(d_place_powers.data(), fdd::slot_symbols) / fdd::slot_symbols;
    }

    //! Its power while it is on, so that neither DTX nor silent frames lower it.
    power_ratio power() const;

    //! How much of its own power \p other has, where this code is on.
    double share_in(const code_activity& other) const;

    //! Whether it is silent in the first place of each slot, as far as noise can tell.
    bool leaves_room_for_sch() const;

    //! The energy in each 256 chips of the P-CPICH's frame.
    std::vector<float> symbol_energies() const;

private:
    using symbol_powers = std::array<float, fdd::frame_symbols>;

    const frame_batch& d_frames;
    int d_leaves;
    std::vector<symbol_powers> d_excess; // For each frame, summed over the leaves.
    std::array<float, fdd::slot_symbols> d_place_snrs{}, d_place_powers{};
    float d_frame_snr = 0; // Of the strongest frame.
};

} // namespace gr::tfci::air
