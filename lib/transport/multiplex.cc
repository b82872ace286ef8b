// SPDX-License-Identifier: GPL-3.0-or-later
#include "multiplex.h"
#include "codes/dtx.h"
#include "rate_matching.h"
#include "shares.h"

#include <gnuradio/tfci/air.h>
#include <gnuradio/tfci/maps.h>

#include <numeric>
#include <stdexcept>

namespace gr::tfci::transport {
namespace {

//! Past this, puncturing leaves a code that corrects nothing or cannot be undone.
constexpr double highest_code_rate = 0.9;

//! The P-CCPCH has 18 bits in each slot.
constexpr int broadcast_frame_bits = 270;

//! Fills \p map's output up to \p size with gaps.
position_map padded(const position_map& map, int size)
{
    std::vector<int> sources = map.sources();
    sources.resize(size, position_map::gap);
    return { std::move(sources), map.input_size() };
}

//! One frame of the first interleaver's output.
position_map
interleaved_frame(const std::vector<int>& segments, const std::string& prune, int frame)
{
    const position_map map = first_interleaving(segments, prune).map;
    const auto first = map.sources().begin() +
                       std::accumulate(segments.begin(), segments.begin() + frame, 0);
    return { { first, first + segments[frame] }, map.input_size() };
}

} // namespace

tti_gaps part_of(const tti_gaps& gaps, int first, int frames)
{
    tti_gaps part{};
    std::copy_n(gaps.begin() + first, frames, part.begin());
    return part;
}

multiplex::multiplex(const transport_formats& formats, const transport_link& link)
    : d_formats(formats),
      d_link(formats.complete(link))
{
    constexpr int any_code = 3; // One that every spreading factor has.
    const downlink_channel channel{ d_link.channel, d_link.sf, any_code };
    if (is_uplink())
        d_frame_bits[0] = frame_chips / d_link.sf;
    else if (d_link.channel == "p-ccpch")
        d_frame_bits[0] = broadcast_frame_bits;
    else
        for (int slots = 0; slots < (can_be_compressed() ? 8 : 1); ++slots)
            d_frame_bits[slots] = channel.data_bits(d_link.slot_format, slots);
    if (d_link.channel == "p-ccpch" && !is_uplink() && formats.tfcis() > 1)
        throw std::invalid_argument(
            "a p-ccpch has no TFCI, so it takes only one combination");
    if (!is_uplink() && formats.positions() == "flexible")
        d_flexible_shares = flexible_shares(formats, frame_bits());
}

bool multiplex::can_be_compressed() const
{
    return !is_uplink() && d_link.channel == "dpch" && d_link.sf < 512 &&
           d_formats.positions() == "fixed";
}

int multiplex::frame_bits(int gap_slots) const
{
    if (gap_slots > 0 && !can_be_compressed())
        throw std::invalid_argument(
            "a gap is given, but compressed mode by puncturing needs fixed "
            "positions on a downlink DPCH with an sf up to 256");
    return d_frame_bits.at(gap_slots);
}

std::uint8_t multiplex::unused_bit(int tfci) const
{
    return is_uplink() && uplink_frame_bits(d_formats, tfci) > 0 ? 0 : dtx;
}

std::vector<int> multiplex::shares(int tfci, int gap_slots) const
{
    const int lost_bits = frame_bits() - frame_bits(gap_slots);
    if (is_uplink())
        return uplink_shares(d_formats, tfci);
    std::vector<int> bits;
    bits.reserve(d_flexible_shares.size());
    for (const std::vector<int>& by_format : d_flexible_shares)
        bits.push_back(by_format[d_formats.combination(tfci)[bits.size()]]);
    if (!bits.empty())
        return bits;
    // What a gap takes is shared as the frame is. Those cells are the pruned ones.
    const std::vector<long> weights = fixed_weights(d_formats);
    bits = shares_of(frame_bits(), weights);
    const std::vector<int> pruned = shares_of(lost_bits, weights);
    std::transform(bits.begin(), bits.end(), pruned.begin(), bits.begin(), std::minus());
    return bits;
}

std::vector<int> multiplex::segments(int channel, int tfci, const tti_gaps& gaps) const
{
    std::vector<int> sizes(d_formats.channels()[channel].tti_frames());
    for (std::size_t frame = 0; frame < sizes.size(); ++frame)
        sizes[frame] = frame > 0 && gaps[frame] == gaps[0]
                           ? sizes[0]
                           : shares(tfci, gaps[frame])[channel];
    return sizes;
}

//! In fixed positions every format is punctured as the largest is, so that one decides.
std::string multiplex::misfit(int channel, int tfci, const tti_gaps& gaps) const
{
    const transport_channel& own = d_formats.channels()[channel];
    const bool is_fixed = !is_uplink() && d_flexible_shares.empty();
    const tti_sizes size(own, is_fixed ? largest_format(own)
                                       : d_formats.combination(tfci)[channel]);
    const int wanted = size.code_blocks * size.code_block_bits;
    const std::vector<int> sizes = segments(channel, tfci, gaps);
    const int room = std::accumulate(sizes.begin(), sizes.end(), 0);
    if (wanted <= highest_code_rate * room &&
        *std::min_element(sizes.begin(), sizes.end()) >= 0)
        return "";
    const bool has_gap = gaps != tti_gaps{};
    return own.name + " does not fit: its " + std::to_string(wanted) +
           " bits, coded to " + std::to_string(size.coded_bits()) + ", get " +
           std::to_string(room) + " in a TTI" + (has_gap ? " with the gap" : "") +
           ", where a frame has " + std::to_string(frame_bits()) +
           ". The code's rate may be 0.9 at most";
}

void multiplex::check_fit(const tti_gaps& gaps) const
{
    const bool is_fixed = !is_uplink() && d_flexible_shares.empty();
    for (int tfci = 0; tfci < (is_fixed ? 1 : d_formats.tfcis()); ++tfci)
        for (int i = 0; i < static_cast<int>(d_formats.channels().size()); ++i) {
            const int frames = d_formats.channels()[i].tti_frames();
            const int end = gaps == tti_gaps{} ? frames : d_formats.longest_tti_frames();
            for (int first = 0; first < end; first += frames)
                if (const std::string fault =
                        misfit(i, tfci, part_of(gaps, first, frames));
                    !fault.empty())
                    throw std::invalid_argument(fault);
        }
}

bool multiplex::fits(int channel, const tti_gaps& gaps) const
{
    return gaps == tti_gaps{} || misfit(channel, 0, gaps).empty();
}

position_map
multiplex::downlink_segment(int channel, int tfci, int frame, const tti_gaps& gaps) const
{
    const transport_channel& own = d_formats.channels()[channel];
    const int coded = tti_sizes(own, d_formats.combination(tfci)[channel]).coded_bits();
    const std::vector<int> sizes = segments(channel, tfci, gaps);
    const int room = std::accumulate(sizes.begin(), sizes.end(), 0);
    const int pattern_bits = d_flexible_shares.empty()
                                 ? tti_sizes(own, largest_format(own)).coded_bits()
                                 : coded;
    const position_map matched = downlink_matching(
        coded, pattern_bits, room - pattern_bits, own.coding == "turbo");
    return padded(matched, room).then(interleaved_frame(sizes, d_link.prune, frame));
}

position_map multiplex::uplink_segment(int channel, int tfci, int frame) const
{
    const transport_channel& own = d_formats.channels()[channel];
    const int format = d_formats.combination(tfci)[channel], frames = own.tti_frames();
    const int coded = tti_sizes(own, format).coded_bits(),
              bits = uplink_segment_bits(own, format);
    return padded(position_map::cyclic(coded, coded), bits * frames)
        .then(interleaved_frame(std::vector(frames, bits), "top", frame))
        .then(uplink_matching(bits, shares(tfci, 0)[channel] - bits,
                              own.coding == "turbo", frames, frame));
}

position_map
multiplex::make_table(int channel, int tfci, int frame, const tti_gaps& gaps) const
{
    const position_map segment = is_uplink()
                                     ? uplink_segment(channel, tfci, frame)
                                     : downlink_segment(channel, tfci, frame, gaps);
    const std::vector<int> all = shares(tfci, gaps[frame]);
    const int sent_bits = frame_bits(gaps[frame]);
    const int own_bits = is_uplink() ? uplink_frame_bits(d_formats, tfci) : sent_bits;
    std::vector<int> joined(own_bits, position_map::gap);
    std::copy(segment.sources().begin(), segment.sources().end(),
              joined.begin() + std::accumulate(all.begin(), all.begin() + channel, 0));
    // The code C(SF, SF/4) repeats that of a smaller spreading factor.
    std::vector<int> repeated(sent_bits);
    for (int bit = 0; bit < sent_bits; ++bit)
        repeated[bit] = bit / (sent_bits / own_bits);
    return position_map(std::move(joined), segment.input_size())
        .then(second_interleaving(own_bits))
        .then({ std::move(repeated), own_bits });
}

const position_map&
multiplex::table(int channel, int tfci, int frame, const tti_gaps& gaps)
{
    constexpr std::size_t most_kept_entries = 1 << 23;
    const std::tuple key(channel, tfci, frame, gaps);
    if (const auto kept = d_tables.find(key); kept != d_tables.end())
        return kept->second;
    if (d_tables.size() * frame_bits() > most_kept_entries)
        d_tables.clear();
    return d_tables.emplace(key, make_table(channel, tfci, frame, gaps)).first->second;
}

} // namespace gr::tfci::transport
