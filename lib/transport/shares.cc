// SPDX-License-Identifier: GPL-3.0-or-later
#include "shares.h"
#include "tti_code.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace gr::tfci::transport {
namespace {

long total_of(const std::vector<long>& weights)
{
    return std::accumulate(weights.begin(), weights.end(), 0L);
}

//! The attribute times the bits in eight frames, which is a whole number for every TTI.
long downlink_weight(const transport_channel& channel, int coded_bits)
{
    return long{ channel.rate_matching } * coded_bits * (8 / channel.tti_frames());
}

std::vector<long> flexible_weights(const transport_formats& formats, int tfci)
{
    std::vector<long> weights;
    for (const transport_channel& channel : formats.channels()) {
        const int format = formats.combination(tfci)[weights.size()];
        weights.push_back(
            downlink_weight(channel, tti_sizes(channel, format).coded_bits()));
    }
    return weights;
}

std::vector<long> uplink_weights(const transport_formats& formats, int tfci)
{
    std::vector<long> weights;
    for (const transport_channel& channel : formats.channels()) {
        const int format = formats.combination(tfci)[weights.size()];
        weights.push_back(long{ channel.rate_matching } *
                          uplink_segment_bits(channel, format));
    }
    return weights;
}

} // namespace

std::vector<int> shares_of(int bits, const std::vector<long>& weights)
{
    const long total = std::max(1L, total_of(weights));
    std::vector<int> shares;
    long so_far = 0;
    for (const long weight : weights) {
        const long before = so_far * bits / total;
        so_far += weight;
        shares.push_back(static_cast<int>(so_far * bits / total - before));
    }
    return shares;
}

int largest_format(const transport_channel& channel)
{
    int largest = 0;
    for (int format = 1; format < static_cast<int>(channel.formats.size()); ++format)
        if (tti_sizes(channel, format).coded_bits() >
            tti_sizes(channel, largest).coded_bits())
            largest = format;
    return largest;
}

std::vector<long> fixed_weights(const transport_formats& formats)
{
    std::vector<long> weights;
    for (const transport_channel& channel : formats.channels())
        weights.push_back(downlink_weight(
            channel, tti_sizes(channel, largest_format(channel)).coded_bits()));
    return weights;
}

// 4.2.7.2.2.1
std::vector<std::vector<int>> flexible_shares(const transport_formats& formats,
                                              int frame_bits)
{
    long heaviest = 1;
    for (int tfci = 0; tfci < formats.tfcis(); ++tfci)
        heaviest = std::max(heaviest, total_of(flexible_weights(formats, tfci)));
    std::vector<std::vector<int>> bits;
    for (const transport_channel& channel : formats.channels()) {
        std::vector<int>& own = bits.emplace_back();
        for (int format = 0; format < static_cast<int>(channel.formats.size());
             ++format) {
            const long weight =
                downlink_weight(channel, tti_sizes(channel, format).coded_bits());
            // A format that no TFCI has may be heavier than all that are in use.
            own.push_back(static_cast<int>(
                (frame_bits * std::min(weight, heaviest) + heaviest - 1) / heaviest));
        }
    }
    // Rounding up may overfill a frame. The cap that mends one TFCI stays for all.
    for (int tfci = 0; tfci < formats.tfcis(); ++tfci) {
        const std::vector<int>& combination = formats.combination(tfci);
        int used = 0;
        for (std::size_t i = 0; i < bits.size(); ++i)
            used += bits[i][combination[i]];
        const std::vector<int> caps =
            shares_of(frame_bits, flexible_weights(formats, tfci));
        for (std::size_t i = 0; i < bits.size() && used > frame_bits; ++i)
            bits[i][combination[i]] = std::min(bits[i][combination[i]], caps[i]);
    }
    return bits;
}

int uplink_segment_bits(const transport_channel& channel, int format)
{
    const int frames = channel.tti_frames();
    return (tti_sizes(channel, format).coded_bits() + frames - 1) / frames;
}

// 4.2.7.1.1, for one DPDCH
int uplink_frame_bits(const transport_formats& formats, int tfci)
{
    const std::vector<long> weights = uplink_weights(formats, tfci);
    const long total = total_of(weights);
    if (total == 0)
        return 0;
    int least_attribute = 256;
    for (const transport_channel& channel : formats.channels())
        least_attribute = std::min(least_attribute, channel.rate_matching);
    const int most_bits = frame_chips / formats.least_sf();
    for (int bits = 150; bits <= most_bits; bits *= 2)
        if (long{ bits } * least_attribute >= total)
            return bits;
    const double wanted = static_cast<double>(total) / least_attribute;
    if (most_bits + 1e-6 >= formats.puncturing_limit() * wanted)
        return most_bits;
    const auto heaviest =
        std::max_element(weights.begin(), weights.end()) - weights.begin();
    throw std::invalid_argument(
        formats.channels()[heaviest].name + " does not fit the uplink: TFCI " +
        std::to_string(tfci) + " needs " +
        std::to_string(static_cast<long>(formats.puncturing_limit() * wanted + 0.999)) +
        " bits a frame at the puncturing_limit, and a least_sf of " +
        std::to_string(formats.least_sf()) + " gives " + std::to_string(most_bits));
}

std::vector<int> uplink_shares(const transport_formats& formats, int tfci)
{
    return shares_of(uplink_frame_bits(formats, tfci), uplink_weights(formats, tfci));
}

} // namespace gr::tfci::transport
