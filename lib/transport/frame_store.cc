// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_store.h"

#include <algorithm>

namespace gr::tfci::transport {
namespace {

//! A block that passes or a stand-in shows that the TTI was cut rightly.
bool has_known_block(const chain::decoded_tti& tti)
{
    return std::any_of(tti.blocks.begin(), tti.blocks.end(),
                       [](const tti_code::decoded_block& block) {
                           return block.passes || block.is_stand_in();
                       });
}

float sum_of(const std::vector<chain::agreement>& agreements)
{
    float sum = 0;
    for (const chain::agreement& agreement : agreements)
        sum += agreement.of_all;
    return sum;
}

} // namespace

void frame_store::add(long number, stored_frame frame)
{
    if (frame.gap_slots > 0)
        d_gap_slots.insert(frame.gap_slots);
    d_frames.emplace(number, std::move(frame));
}

long frame_store::first_from(long number) const
{
    const auto found = d_frames.lower_bound(number);
    return found == d_frames.end() ? end() : found->first;
}

const stored_frame* frame_store::find(long number) const
{
    const auto found = d_frames.find(number);
    return found == d_frames.end() ? nullptr : &found->second;
}

void frame_store::forget_before(long number)
{
    d_frames.erase(d_frames.begin(), d_frames.lower_bound(number));
    d_decoded.erase(d_decoded.begin(), d_decoded.lower_bound({ number, 0, {} }));
}

frame_store::reading frame_store::read(int phase, long first, long last)
{
    const std::vector<transport_channel>& channels = d_chain.formats().channels();
    const int longest = d_chain.formats().longest_tti_frames();
    reading found;
    for (long start = first - (first - phase + longest) % longest; start < last;
         start += longest) {
        std::vector<const float*> metrics;
        for (long frame = start; frame < start + longest; ++frame)
            metrics.push_back(find(frame) ? find(frame)->metrics.data() : nullptr);
        const std::vector<int> tfcis = d_judge.decide(metrics);
        for (long frame = start; frame < std::min(start + longest, last); ++frame) {
            const int* const own_tfcis = &tfcis[frame - start];
            if (const stored_frame* own = frame >= first ? find(frame) : nullptr;
                own && own->clear_tfci.value_or(*own_tfcis) != *own_tfcis) {
                found.evidence -= 1;
                found.has_doubt = true;
            }
            for (int i = 0; i < static_cast<int>(channels.size()); ++i)
                if (const int frames = channels[i].tti_frames();
                    (frame - start) % frames == 0 && frame + frames > first)
                    read_tti(i, frame, own_tfcis, first, last, found);
        }
    }
    return found;
}

void frame_store::read_tti(
    int channel, long start, const int* tfcis, long first, long last, reading& found)
{
    const transport_channel& own = d_chain.formats().channels()[channel];
    const int frames = own.tti_frames();
    std::optional<int> tfci;
    bool is_heard = false;
    std::vector<int> arrived_tfcis(frames, -1);
    for (int i = frames - 1; i >= 0; --i)
        if (const stored_frame* frame = find(start + i)) {
            tfci = arrived_tfcis[i] = tfcis[i];
            is_heard = is_heard || frame->clear_tfci == tfci;
        }
    // A silent channel's best TFCI is noise, and one in 2^16 of its blocks would pass.
    if (!tfci || !is_heard || own.formats[d_chain.format_of(channel, *tfci)].first == 0)
        return;
    const auto [kept, is_new] = d_decoded.try_emplace({ start, channel, arrived_tfcis });
    if (is_new)
        kept->second = decode(channel, start, *tfci, tfcis);
    const auto& [tti, agreements] = kept->second;

    const bool has_crc = own.crc_bits > 0;
    // Only the ones count, since zeros code to zeros, which fit wherever a TTI starts.
    for (long frame = std::max(start, first); frame < std::min(start + frames, last);
         ++frame)
        found.evidence += agreements[frame - start].of_ones;
    found.has_doubt =
        found.has_doubt || (frames > 1 && !(has_crc && has_known_block(tti)));
    if (start < first || start + frames > end() || (!has_crc && !tti.is_determined))
        return;
    const auto lost_frames =
        static_cast<int>(std::count(arrived_tfcis.begin(), arrived_tfcis.end(), -1));
    for (int i = 0; i < static_cast<int>(tti.blocks.size()); ++i) {
        const bool passes = tti.is_determined && tti.blocks[i].passes;
        found.blocks.push_back({ channel, start, *tfci, i, tti.blocks[i].bits,
                                 has_crc ? std::optional(passes) : std::nullopt,
                                 lost_frames });
    }
}

//! A lost frame may have been a compressed one, which changes the whole TTI's table.
frame_store::checked_tti
frame_store::decode(int channel, long start, int tfci, const int* tfcis)
{
    const int count = d_chain.formats().channels()[channel].tti_frames();
    std::vector<chain::soft_frame> frames(count);
    tti_gaps gaps{};
    for (int i = 0; i < count; ++i)
        if (const stored_frame* frame = find(start + i)) {
            frames[i] = { tfcis[i], frame->bits.data() };
            gaps[i] = frame->gap_slots;
        }
    std::vector<tti_gaps> guesses = { gaps };
    for (int i = 0; i < count; ++i)
        for (const int slots : frames[i].bits ? std::set<int>() : d_gap_slots)
            guesses.emplace_back(gaps)[i] = slots;

    std::optional<checked_tti> best;
    for (const tti_gaps& guess : guesses) {
        if (!d_chain.fits(channel, guess))
            continue;
        checked_tti tti{ d_chain.decode(channel, tfci, frames, guess),
                         std::vector<chain::agreement>(count) };
        // A TTI of one frame starts anywhere.
        if (count > 1 && has_known_block(tti.decoded))
            tti.agreements =
                d_chain.agreements(channel, tfci, frames, guess, tti.decoded);
        if (!best || sum_of(tti.agreements) > sum_of(best->agreements))
            best = std::move(tti);
    }
    if (best)
        return *best;
    // No sender could have filled a TTI with such gaps, so it counts as erased.
    return { d_chain.decode(channel, tfci, std::vector<chain::soft_frame>(count), {}),
             std::vector<chain::agreement>(count) };
}

} // namespace gr::tfci::transport
