// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/read/code_rows.h"
#include "code_activity.h"

#include <map>

namespace gr::tfci::air {

//! A channel's own pilot field.
struct pilot_field {
    tree_code code;
    int offset;
    int bits;
    //! The SNR of one of its symbols.
    float snr;
    //! False if it is only the best match to noise or data.
    bool is_there = false;

    float energy() const { return snr * static_cast<float>(bits); }
};

/*!
 * Finds a code's pilot field, and so its frame offset. Pilots are the same in every frame
 * and data are not, so it looks for their patterns in the mean of a batch's frames.
 */
class pilot_finder
{
public:
    explicit pilot_finder(const frame_batch& frames);

    //! The field that matches with the most energy. Given \p near, only the offsets up to
    //! 2 from it are tried.
    pilot_field find(const tree_code& code,
                     const code_activity& activity,
                     std::optional<int> near = std::nullopt) const;

    //! The power of a code's symbols in the mean frame, above that of a typical code.
    float steady_power(const tree_code& code) const;

private:
    //! For each antenna and spreading factor, the mean frame at that antenna's gains.
    std::vector<std::map<int, fdd::code_rows>> d_rows;
    //! What is left in the mean frame on a typical code, in each place of the slots.
    std::array<float, fdd::slot_symbols> d_noise{};
};

} // namespace gr::tfci::air
