// SPDX-License-Identifier: GPL-3.0-or-later
#include "pich_finder.h"
#include "air/fdd/spreading.h"

#include <array>

namespace gr::tfci::air {

std::vector<int> pich_offsets(const std::vector<float>& levels)
{
    using fdd::frame_symbols;
    constexpr int silent_symbols = 6;
    const float usual = std::max(0.0F, median_of(levels));
    std::vector<float> squares(frame_symbols);
    for (int i = 0; i < frame_symbols; ++i)
        squares[i] = (levels[i] - usual) * (levels[i] - usual);
    constexpr float median_square = 0.455F; // Of a Gaussian of variance 1.
    const float variance = median_of(squares) / median_square + 1e-20F;

    // The log-likelihood that the six symbols before each offset are silent, and not on.
    std::array<float, frame_symbols> silence{};
    for (int i = 0; i < frame_symbols; ++i)
        for (int back = 1; back <= silent_symbols; ++back)
            silence[(i + back) % frame_symbols] +=
                (usual / 2 - std::clamp(levels[i], 0.0F, usual)) * usual / variance;
    // In nats. A code that is always on passes the first once in 10^5.
    constexpr float least_silence = 8, open_margin = 5;
    const int best = index_of_max(silence);
    if (silence[best] < least_silence)
        return {};
    std::vector<int> open;
    for (int offset = 0; offset < frame_symbols; ++offset) {
        const int distance = std::abs(offset - best);
        // Fields that repeat in each slot leave other runs as silent.
        if (silence[offset] > silence[best] / 2 &&
            std::min(distance, frame_symbols - distance) >= silent_symbols)
            return {};
        if (silence[offset] > silence[best] - open_margin)
            open.push_back(offset);
    }
    return open;
}

} // namespace gr::tfci::air
