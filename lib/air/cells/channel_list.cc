// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_list.h"

namespace gr::tfci::air {
namespace {

using namespace fdd;

//! 0.24 s, which holds two frames of a paging channel that is on for one in ten.
constexpr std::size_t batch_frames = 24;

tree_code code_of(const code_channel& channel) { return { channel.sf, channel.ovsf }; }

//! How much is known of a channel. Nothing is left to learn at 3.
int knowledge_of(const code_channel& channel)
{
    if (channel.has_tfci == false || (channel.has_tfci && channel.offset))
        return 3;
    return (channel.has_tfci || channel.offset ? 1 : 0) +
           (channel.has_tfci && !channel.is_idle ? 1 : 0);
}

/*!
 * An idle S-CCPCH sends only the equal symbols of TFCI 0, which several codes could send.
 * Neighbours that do so together are one channel. Under an sf of 128 a TFCI has four
 * symbols, so the wider code is taken if it is free, as networks mostly use it.
 */
void widen_idle_channels(std::vector<code_channel>& channels)
{
    const auto count_on = [&](const tree_code& code, bool is_idle) {
        return std::count_if(
            channels.begin(), channels.end(), [&](const code_channel& one) {
                return one.is_idle == is_idle && code.overlaps(code_of(one));
            });
    };
    std::vector<code_channel> widened;
    for (code_channel own : channels) {
        tree_code code = code_of(own);
        if (!own.is_idle ||
            count_on(code, false) > 0) // It may have shown its code at another time.
            continue;
        while (code.sf > 16 && count_on({ code.sf, code.ovsf ^ 1 }, true) > 0)
            code = code.parent();
        // A burst in 1/n of 256 chips lies on n codes, each with 1/n^2 of its power.
        own.power_db += 20 * std::log10(code.leaves());
        const tree_code wider = code.parent().parent();
        const auto all_on = [&](const tree_code& one) {
            return count_on(one, true) + count_on(one, false);
        };
        if (code.ovsf % 4 == 0 && all_on(wider) == all_on(code))
            code = wider;
        own.sf = code.sf;
        own.ovsf = code.ovsf;
        widened.push_back(std::move(own));
    }
    std::stable_sort(
        widened.begin(), widened.end(),
        [](const code_channel& a, const code_channel& b) { return a.sf > b.sf; });
    channels.erase(std::remove_if(channels.begin(), channels.end(),
                                  [](const code_channel& one) { return one.is_idle; }),
                   channels.end());
    for (code_channel& own : widened) {
        const auto is_part = [&](const code_channel& one) {
            return code_of(own).overlaps(code_of(one));
        };
        channels.erase(std::remove_if(channels.begin(), channels.end(), is_part),
                       channels.end());
        channels.push_back(std::move(own));
    }
}

} // namespace

std::vector<float> channel_list::add(const tracked_frame& frame, bool follows)
{
    if (d_frames.size() == batch_frames)
        d_frames.pop_front();
    d_frames.emplace_back(combined(frame)).follows = follows;
    if (++d_new_frames == batch_frames)
        judge_batch();
    return d_frames.back().powers_db;
}

void channel_list::judge_batch()
{
    d_new_frames = 0;
    for (const used_code& used : used_codes(d_frames))
        note(used);
}

void channel_list::note(const used_code& used)
{
    const code_activity activity(d_frames, used.code);
    const std::pair key(used.code.sf, used.code.ovsf);
    const auto known = d_entries.find(key);
    if (known == d_entries.end() || knowledge_of(known->second.judged.channel) < 3) {
        judged_channel judged = judge_channel(d_frames, used, activity);
        constexpr float least_unsure_snr =
            2.5F; // Two channels of 512 chips would show at 4 dB.
        if (!used.is_sure && judged.channel.kind == "other" &&
            activity.snr() < least_unsure_snr)
            return;
        if (known == d_entries.end() ||
            knowledge_of(judged.channel) > knowledge_of(known->second.judged.channel))
            d_entries[key].judged = std::move(judged);
    }
    const power_ratio now = activity.power();
    d_entries[key].power.own += used.share * now.own;
    d_entries[key].power.pilot += now.pilot;
}

//! TS 25.211 7.2: a PICH's frames start 7680 chips before those of its S-CCPCH.
std::optional<int>
channel_list::offset_by_pich(const std::vector<int>& open_offsets) const
{
    constexpr int lead = 7680 / symbol_chips;
    std::vector<int> fitting;
    for (const auto& [key, own] : d_entries)
        for (const int offset : open_offsets) {
            const std::vector<int>& of_pich = own.judged.open_offsets;
            if (own.judged.channel.kind == "pich" &&
                std::count(of_pich.begin(), of_pich.end(),
                           (offset + frame_symbols - lead) % frame_symbols) > 0)
                fitting.push_back(offset);
        }
    return fitting.size() == 1 ? std::optional(fitting[0]) : std::nullopt;
}

std::vector<code_channel> channel_list::channels(int cell)
{
    if (d_new_frames > 0)
        judge_batch();
    if (d_frames.empty())
        return {};
    std::vector<code_channel> found = { { cell, symbol_chips, 0, 0, 0, "p-cpich",
                                          false } };
    for (const auto& [key, own] : d_entries) {
        if (own.power.own <= 0 || own.power.pilot <= 0)
            continue;
        code_channel& channel = found.emplace_back(own.judged.channel);
        channel.cell = cell;
        channel.power_db = 10 * std::log10(own.power.own / own.power.pilot);
        if (channel.kind == "s-ccpch" && !channel.offset)
            channel.offset = offset_by_pich(own.judged.open_offsets);
    }
    widen_idle_channels(found);
    std::stable_sort(found.begin(), found.end(),
                     [](const code_channel& a, const code_channel& b) {
                         return a.ovsf * b.sf < b.ovsf * a.sf;
                     });
    return found;
}

} // namespace gr::tfci::air
