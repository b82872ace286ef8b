// SPDX-License-Identifier: GPL-3.0-or-later
#include "chain.h"
#include "kernels/dispatch.h"

#include <array>
#include <cmath>
#include <set>
#include <stdexcept>

namespace gr::tfci::transport {

chain::chain(const transport_formats& formats,
             const transport_link& link,
             const std::string& kernel)
    : multiplex(formats, link),
      d_kernel(*kernel::find(kernel).trellis)
{
    check_decodable({});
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

    decoded_tti found{ code.decode(d_soft.data()) };
    // A CRC shows that too much was erased, but not for a block of zeros, whose CRC is
    // zero.
    const bool has_zero_block =
        std::any_of(found.blocks.begin(), found.blocks.end(),
                    [](const tti_code::decoded_block& block) {
                        return std::count(block.bits.begin(), block.bits.end(), 1) == 0;
                    });
    const auto known =
        std::count_if(d_soft.begin(), d_soft.end(), [](float x) { return x != 0; });
    if (known < size.coded_bits() &&
        (size.crc_bits == 0 || has_zero_block || known < size.joined_bits))
        found.is_determined = code.is_determined_by(d_soft.data());
    return found;
}

void chain::check_decodable(const tti_gaps& gaps)
{
    check_fit(gaps);
    std::set<std::tuple<int, int, std::vector<int>>> checked;
    for (int i = 0; i < static_cast<int>(formats().channels().size()); ++i) {
        const transport_channel& own = formats().channels()[i];
        for (int first = 0; first < formats().longest_tti_frames();
             first += own.tti_frames()) {
            const tti_gaps own_gaps = part_of(gaps, first, own.tti_frames());
            for (int tfci = 0;
                 tfci < formats().tfcis() && (first == 0 || own_gaps != tti_gaps{});
                 ++tfci)
                if (checked.emplace(i, format_of(i, tfci), segments(i, tfci, own_gaps))
                        .second)
                    check_tti(i, tfci, own_gaps);
        }
    }
}

//! The standard's patterns can drop a run of bits that no decoder can do without.
void chain::check_tti(int channel, int tfci, const tti_gaps& gaps)
{
    const transport_channel& own = formats().channels()[channel];
    const tti_sizes size(own, format_of(channel, tfci));
    std::vector<float> is_sent(size.coded_bits());
    for (int frame = 0; frame < own.tti_frames() && !is_sent.empty(); ++frame)
        for (const int source : table(channel, tfci, frame, gaps).sources())
            if (source != position_map::gap)
                is_sent[source] = 1;
    const auto sent = std::count(is_sent.begin(), is_sent.end(), 1);
    if (sent < size.coded_bits() &&
        !code_of(channel, tfci).is_determined_by(is_sent.data()))
        throw std::invalid_argument(
            own.name + " does not fit: with TFCI " + std::to_string(tfci) +
            ", puncturing leaves " + std::to_string(sent) + " of its " +
            std::to_string(size.coded_bits()) + " coded bits, from which its " +
            std::to_string(size.joined_bits) + " bits cannot be decoded");
}

std::vector<chain::agreement> chain::agreements(int channel,
                                                int tfci,
                                                const std::vector<soft_frame>& frames,
                                                const tti_gaps& gaps,
                                                const decoded_tti& tti)
{
    const bit_list coded = code_of(channel, tfci).recode(tti.blocks);
    std::vector<agreement> found(frames.size());
    for (int frame = 0; frame < static_cast<int>(frames.size()) && !coded.empty();
         ++frame) {
        const float* const bits = frames[frame].bits;
        if (!bits)
            continue;
        const std::vector<int>& sources =
            table(channel, frames[frame].tfci, frame, gaps).sources();
        std::array<double, 2> agreeing{}, size{}; // For the zeros, and for the ones.
        for (std::size_t i = 0; i < sources.size(); ++i)
            if (sources[i] != position_map::gap && std::isfinite(bits[i])) {
                const int sent = coded[sources[i]];
                agreeing[sent] += sent == 1 ? bits[i] : -bits[i];
                size[sent] += std::abs(bits[i]);
            }
        const auto share = [](double part, double whole) {
            return whole > 0 ? static_cast<float>(part / whole) : 0;
        };
        found[frame] = { share(agreeing[0] + agreeing[1], size[0] + size[1]),
                         share(agreeing[1], size[1]) };
    }
    return found;
}

} // namespace gr::tfci::transport
