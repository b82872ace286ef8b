// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_kind.h"
#include "channel_symbols.h"
#include "pich_finder.h"

namespace gr::tfci::air {
namespace {

using namespace fdd;

//! Whether a TFCI whose symbols have this SNR could not have been missed.
bool would_show_tfci(int sf, float snr)
{
    constexpr float least_word_snr =
        90; // 2 E/N0. A word of 30 bits then scores about 11.
    return snr * (sf < 128 ? 120 : 30) > least_word_snr;
}

void judge_by_pilot(const channel_symbols& symbols,
                    const pilot_field& pilot,
                    code_channel& channel)
{
    channel.offset = pilot.offset;
    // An S-CCPCH has 8 pilot bits or more, and an sf up to 256.
    const bool may_be_common = pilot.bits >= 8;
    const word_evidence dedicated = symbols.words_at("dpch", pilot.offset);
    const word_evidence common =
        may_be_common ? symbols.words_at("s-ccpch", pilot.offset) : word_evidence();
    const bool has_none = would_show_tfci(channel.sf, pilot.snr) &&
                          dedicated.shows_none() && common.shows_none();
    if (dedicated.shows_tfci() || common.shows_tfci() || has_none)
        channel.has_tfci = !has_none;
    if (dedicated.shows_tfci() || !may_be_common ||
        (!common.shows_tfci() && symbols.has_power_control(pilot.offset)))
        channel.kind = "dpch";
    else if (channel.has_tfci)
        channel.kind = "s-ccpch";
}

void judge_by_words(const channel_symbols& symbols,
                    const code_activity& activity,
                    judged_channel& judged)
{
    code_channel& channel = judged.channel;
    std::vector<int> steady, changing;
    bool is_always_zero = true;
    for (const auto& [offset, words] : symbols.fitting_offsets()) {
        (words.values.size() > 1 ? changing : steady).push_back(offset);
        is_always_zero = is_always_zero && words.values == std::set{ 0 };
    }
    // Constant data read as TFCI 0 too, so words that change come first.
    const std::vector<int>& open = changing.empty() ? steady : changing;
    if (open.empty()) {
        if (would_show_tfci(channel.sf, activity.snr()))
            channel.has_tfci = false;
        return;
    }
    const auto has_other_place = [&](int offset) {
        return (offset - open[0]) % slot_symbols != 0;
    };
    // A code whose data are as constant as its TFCI, such as a weak PICH, does not show
    // one.
    const std::vector<float> levels = symbols.mean_levels();
    float in_place = 0;
    for (int i = open[0] % slot_symbols; i < frame_symbols; i += slot_symbols)
        in_place += levels[i] / frame_slots;
    const bool is_constant = is_always_zero && median_of(levels) > in_place / 3;
    if (is_constant || std::any_of(open.begin(), open.end(), has_other_place))
        return;
    channel.kind = "s-ccpch";
    channel.has_tfci = true;
    judged.open_offsets = open;
    if (open.size() == 1)
        channel.offset = open[0];
    std::array<float, slot_symbols> data_snrs = activity.place_snrs();
    data_snrs[open[0] % slot_symbols] = 0;
    constexpr float most_silent_snr = 0.5F; // Of a mean over the nine other places.
    channel.is_idle =
        is_always_zero && channel.sf == symbol_chips &&
        sum_of(data_snrs.data(), slot_symbols) < most_silent_snr * (slot_symbols - 1);
}

} // namespace

judged_channel judge_channel(const frame_batch& frames,
                             const used_code& used,
                             const code_activity& activity)
{
    const auto [sf, ovsf] = used.code;
    judged_channel judged;
    code_channel& channel = judged.channel;
    channel.sf = sf;
    channel.ovsf = ovsf;
    const channel_symbols symbols(frames, used.code);
    std::vector<int> pich;
    if (sf == symbol_chips && !used.pilot) {
        // Most of a PICH's bits are 0, so its mean shows the silence better than its
        // power.
        pich = pich_offsets(symbols.mean_levels());
        if (pich.empty())
            pich = pich_offsets(activity.symbol_energies());
    }
    if (used.pilot) {
        judge_by_pilot(symbols, *used.pilot, channel);
    } else if (sf == symbol_chips && ovsf == 1 && activity.leaves_room_for_sch()) {
        channel.kind = "p-ccpch";
        channel.offset = 0;
        channel.has_tfci = false;
    } else if (!pich.empty()) {
        channel.kind = "pich";
        channel.offset = pich.size() == 1 ? std::optional(pich[0]) : std::nullopt;
        judged.open_offsets = pich;
        channel.has_tfci = false;
    } else if (sf <= symbol_chips) {
        judge_by_words(symbols, activity, judged);
    }
    channel.symbols = symbols.strongest_symbols(channel.offset.value_or(used.parity));
    return judged;
}

} // namespace gr::tfci::air
