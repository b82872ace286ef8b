// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracked_frame.h"
#include "wiener_filter.h"

#include <optional>

namespace gr::tfci::air::fdd {

/*!
 * Compares each pilot symbol of a frame with what the fingers' gains predict.
 *
 * If the gains are right, the differences are only noise. So their power shows which
 * slots the estimate failed to follow, and measures the noise of the others. A phase
 * error that grows within the slots shows a wrong carrier.
 */
class pilot_errors
{
public:
    //! \p symbols has each finger's sums of 256 chips. Slots in \p ignored are left out.
    pilot_errors(const std::vector<finger>& fingers,
                 const std::vector<symbol_values>& symbols,
                 const link_layout& layout,
                 slot_set ignored);

    //! The slot whose errors are largest, if they are too large.
    std::optional<int> worst_misfit() const;

    //! Whether the frame fits as a whole. A mean over all slots reveals smaller errors
    //! than worst_misfit() can.
    bool frame_fits() const;

    //! The noise is measured after combining the fingers, since close ones share theirs.
    noise_levels noise() const;

    //! The power of the gains over that of the errors, which no orthogonal channel has a
    //! part in. On the downlink the symbols under the SCH are left out.
    float pilot_snr() const;

private:
    using slot_sums = std::array<float, frame_slots>;

    void add_symbol(const std::vector<finger>& fingers,
                    const std::vector<symbol_values>& symbols,
                    const link_layout& layout,
                    int symbol);
    bool turns_inside_slots() const;

    int d_pilot_symbols;
    int d_slots; // Those that are not ignored.
    // Means over the fingers are weighted as combining will weight them.
    float d_total_power = 0;
    float d_mean_power = 0;
    // The mean error power of a symbol, for each slot and for each place within the
    // slots. Noise alone gives at most 1.
    slot_sums d_error_power{};
    std::array<float, slot_symbols> d_place_error_power{};
    // A least-squares line through a slot's phase errors has the slope turn / weight, in
    // radians a symbol, and that has the variance 1 / (2 weight).
    slot_sums d_turn{};
    slot_sums d_turn_weight{};
    std::array<float, slot_symbols> d_combined_error{}; // For each place in the slots.
    float d_combined_weight = 1e-20F;
};

} // namespace gr::tfci::air::fdd
