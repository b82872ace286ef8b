// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::tfci::air {

//! The channelisation code C(sf, index), as +1 and -1 (TS 25.213 4.3.1).
inline std::vector<float> ovsf_code(int sf, int index)
{
    // Go down the code tree by the index's bits, the highest first. A 0 turns the code c
    // into (c, c), and a 1 turns it into (c, -c).
    std::vector<float> code = { 1 };
    for (int bit = sf / 2; bit > 0; bit /= 2)
        for (std::size_t i = 0, half = code.size(); i < half; ++i)
            code.push_back(index & bit ? -code[i] : code[i]);
    return code;
}

} // namespace gr::tfci::air
