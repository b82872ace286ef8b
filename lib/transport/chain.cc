// SPDX-License-Identifier: GPL-3.0-or-later
#include "chain.h"
#include "kernels/dispatch.h"

#include <cmath>

namespace gr::tfci::transport {

chain::chain(const transport_formats& formats,
             const transport_link& link,
             const std::string& kernel)
    : multiplex(formats, link),
      d_kernel(*kernel::find(kernel).trellis)
{
}

tti_code& chain::code_of(int channel, int tfci)
{
    const int format = format_of(channel, tfci);
    return d_codes
        .try_emplace({ channel, format }, formats().channels()[channel], format, d_kernel)
        .first->second;
}

bit_list chain::encode(int channel, int tfci, const std::vector<bit_list>& blocks)
{
    return code_of(channel, tfci).encode(blocks);
}

void chain::place(int channel,
                  int tfci,
                  int frame,
                  const tti_gaps& gaps,
                  const bit_list& coded,
                  bit_list& bits)
{
    if (coded.empty())
        return;
    const std::vector<int>& sources = table(channel, tfci, frame, gaps).sources();
    for (std::size_t i = 0; i < sources.size(); ++i)
        if (sources[i] != position_map::gap)
            bits[i] = coded[sources[i]];
}

chain::decoded_tti chain::decode(int channel,
                                 int tfci,
                                 const std::vector<soft_frame>& frames,
                                 const tti_gaps& gaps)
{
    tti_code& code = code_of(channel, tfci);
    const tti_sizes& size = code.sizes();
    d_soft.assign(size.coded_bits(), 0);
    for (int frame = 0; frame < static_cast<int>(frames.size()) && !d_soft.empty();
         ++frame) {
        const float* const bits = frames[frame].bits;
        if (!bits)
            continue;
        const std::vector<int>& sources =
            table(channel, frames[frame].tfci, frame, gaps).sources();
        for (std::size_t i = 0; i < sources.size(); ++i)
            if (sources[i] != position_map::gap && !std::isnan(bits[i]))
                d_soft[sources[i]] += bits[i];
    }

    // Erased bits fit the all-zero block too, whose CRC is zero.
    const auto known =
        std::count_if(d_soft.begin(), d_soft.end(), [](float x) { return x != 0; });
    return { code.decode(d_soft.data()), known >= size.joined_bits };
}

std::vector<float> chain::agreements(int channel,
                                     int tfci,
                                     const std::vector<soft_frame>& frames,
                                     const tti_gaps& gaps,
                                     const decoded_tti& tti)
{
    std::vector<bit_list> blocks;
    for (const tti_code::decoded_block& block : tti.blocks)
        blocks.push_back(block.bits);
    const bit_list coded = encode(channel, tfci, blocks);
    std::vector<float> found(frames.size());
    for (int frame = 0; frame < static_cast<int>(frames.size()) && !coded.empty();
         ++frame) {
        const float* const bits = frames[frame].bits;
        if (!bits)
            continue;
        const std::vector<int>& sources =
            table(channel, frames[frame].tfci, frame, gaps).sources();
        double agreeing = 0, all = 0;
        for (std::size_t i = 0; i < sources.size(); ++i)
            if (sources[i] != position_map::gap && std::isfinite(bits[i])) {
                agreeing += (2.0 * coded[sources[i]] - 1) * bits[i];
                all += std::abs(bits[i]);
            }
        found[frame] = all > 0 ? static_cast<float>(agreeing / all) : 0;
    }
    return found;
}

} // namespace gr::tfci::transport
