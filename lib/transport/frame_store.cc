// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_store.h"

namespace gr::tfci::transport {
namespace {

constexpr int overruled_tfci_evidence = -4, unchecked_tti_evidence = 8;

//! Frames that are put together wrongly agree with the nearest codeword far less.
constexpr float least_clean_agreement = 0.97F;

bool all_pass(const chain::decoded_tti& tti)
{
    return tti.is_determined &&
           std::all_of(tti.blocks.begin(), tti.blocks.end(),
                       [](const tti_code::decoded_block& block) { return block.passes; });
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
        for (long frame = std::max(start, first); frame < std::min(start + longest, last);
             ++frame) {
            const int* const own_tfcis = &tfcis[frame - start];
            if (const stored_frame* own = find(frame);
                own && own->clear_tfci.value_or(*own_tfcis) != *own_tfcis) {
                found.evidence += overruled_tfci_evidence;
                found.has_doubt = true;
            }
            for (int i = 0; i < static_cast<int>(channels.size()); ++i)
                if ((frame - start) % channels[i].tti_frames() == 0)
                    read_tti(i, frame, own_tfcis, found);
        }
    }
    return found;
}

void frame_store::read_tti(int channel, long first, const int* tfcis, reading& found)
{
    const transport_channel& own = d_chain.formats().channels()[channel];
    std::optional<int> tfci;
    bool is_heard = false;
    int lost_frames = 0;
    std::vector<int> arrived_tfcis;
    for (int i = 0; i < own.tti_frames(); ++i) {
        const stored_frame* frame = find(first + i);
        tfci = tfci || !frame ? tfci : tfcis[i];
        is_heard = is_heard || (frame && frame->clear_tfci == tfcis[i]);
        lost_frames += frame ? 0 : 1;
        arrived_tfcis.push_back(frame ? tfcis[i] : -1);
    }
    // A silent channel's best TFCI is noise, and one in 2^16 of its blocks would pass.
    if (!tfci || !is_heard || own.formats[d_chain.format_of(channel, *tfci)].first == 0)
        return;
    const auto [kept, is_new] = d_decoded.try_emplace({ first, channel, arrived_tfcis });
    if (is_new)
        kept->second = decode(channel, first, *tfci, tfcis);
    const chain::decoded_tti& tti = kept->second;

    const bool has_crc = own.crc_bits > 0;
    const bool is_good =
        all_pass(tti) && (has_crc || tti.agreement >= least_clean_agreement);
    if (is_good)
        found.evidence += has_crc ? own.crc_bits : unchecked_tti_evidence;
    found.has_doubt = found.has_doubt || !is_good;
    const bool is_cut_off = first + own.tti_frames() > end();
    if ((!has_crc && !tti.is_determined) || (is_cut_off && !(has_crc && is_good)))
        return;
    for (int i = 0; i < static_cast<int>(tti.blocks.size()); ++i) {
        const bool passes = tti.is_determined && tti.blocks[i].passes;
        found.blocks.push_back({ channel, first, *tfci, i, tti.blocks[i].bits,
                                 has_crc ? std::optional(passes) : std::nullopt,
                                 lost_frames });
    }
}

//! A lost frame may have been a compressed one, which changes the whole TTI's table.
chain::decoded_tti
frame_store::decode(int channel, long first, int tfci, const int* tfcis)
{
    const transport_channel& own = d_chain.formats().channels()[channel];
    std::vector<chain::soft_frame> frames(own.tti_frames());
    tti_gaps gaps{};
    for (int i = 0; i < own.tti_frames(); ++i)
        if (const stored_frame* frame = find(first + i)) {
            frames[i] = { tfcis[i], frame->bits.data() };
            gaps[i] = frame->gap_slots;
        }
    std::vector<tti_gaps> guesses = { gaps };
    for (int i = 0; i < own.tti_frames(); ++i)
        for (const int slots : frames[i].bits ? std::set<int>() : d_gap_slots)
            guesses.emplace_back(gaps)[i] = slots;

    std::optional<chain::decoded_tti> best;
    for (const tti_gaps& guess : guesses) {
        if (!d_chain.fits(channel, guess))
            continue;
        chain::decoded_tti tti = d_chain.decode(channel, tfci, frames, guess);
        if (own.crc_bits > 0 && all_pass(tti))
            return tti;
        if (!best || tti.agreement > best->agreement)
            best = std::move(tti);
    }
    // No sender could have filled a TTI with such gaps, so it counts as erased.
    return best ? *best
                : d_chain.decode(channel, tfci,
                                 std::vector<chain::soft_frame>(frames.size()), {});
}

} // namespace gr::tfci::transport
