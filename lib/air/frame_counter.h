// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>

namespace gr::tfci::air {

//! Numbers each cell's frames from 0 by their time, so that lost frames are counted too.
class frame_counter
{
public:
    //! \p start and \p period are in samples, and a cell's frames come in order.
    std::uint64_t number(int cell, double start, double period)
    {
        const auto [entry, is_first] = d_last.try_emplace(cell);
        auto& [last_start, count] = entry->second;
        if (!is_first)
            count += std::max(1LL, std::llround((start - last_start) / period));
        last_start = start;
        return count;
    }

private:
    //! For each cell, the start and the number of its last frame.
    std::map<int, std::pair<double, std::uint64_t>> d_last;
};

} // namespace gr::tfci::air
