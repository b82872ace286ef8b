// SPDX-License-Identifier: GPL-3.0-or-later
#include "code_activity.h"

namespace gr::tfci::air {

using namespace fdd;

code_activity::code_activity(const frame_batch& frames, const tree_code& code)
    : d_frames(frames),
      d_leaves(code.leaves())
{
    const auto count = static_cast<float>(frames.size());
    for (const code_measures& frame : frames) {
        symbol_powers& sums = d_excess.emplace_back();
        for (int leaf = code.first_leaf(); leaf < code.first_leaf() + d_leaves; ++leaf)
            for (int i = 0; i < frame_symbols; ++i)
                sums[i] += frame.excess[leaf][i];
        float frame_snr = 0;
        for (int place = 0; place < slot_symbols; ++place) {
            float power = 0;
            for (int i = place; i < frame_symbols; i += slot_symbols)
                power += sums[i];
            power /= static_cast<float>(frame_slots * d_leaves);
            d_place_powers[place] += power / count;
            d_place_snrs[place] += power / frame.floor[place] / count;
            frame_snr += power / frame.floor[place] / slot_symbols;
        }
        d_frame_snr = std::max(d_frame_snr, frame_snr);
    }
}

bool code_activity::is_on() const
{
    // Pilots leak alike in every frame, so more frames do not lower these SNRs. Noise
    // passes the first once in 10^12 as a mean of 150 powers, and the second once in 10^9
    // as one of 15.
    constexpr float least_frame_snr = 0.7F, least_place_snr = 2.5F;
    return d_frame_snr > least_frame_snr ||
           d_place_snrs[index_of_max(d_place_snrs)] >
               std::max(least_frame_snr,
                        least_place_snr / std::sqrt(static_cast<float>(d_leaves)));
}

float code_activity::snr() const
{
    return std::max(d_frame_snr, d_place_snrs[index_of_max(d_place_snrs)]);
}

power_ratio code_activity::power() const
{
    const float strongest_place = d_place_powers[index_of_max(d_place_powers)];
    std::vector<int> symbols; // Those in the places where it is on.
    for (int i = 0; i < frame_symbols; ++i)
        if (d_place_powers[i % slot_symbols] > strongest_place / 2)
            symbols.push_back(i);
    std::vector<float> energies(d_excess.size());
    for (std::size_t frame = 0; frame < d_excess.size(); ++frame)
        for (const int i : symbols)
            energies[frame] += d_excess[frame][i];

    // Each symbol is weighed by the power of a few before it. So a silent one has no
    // weight, and the noise in a power is not squared. The very next may be half of the
    // same symbol. Few of them follow a short burst, and a weak channel needs more.
    constexpr float strong_snr = 3;
    const std::size_t most_lag = snr() > strong_snr ? 4 : 14;
    constexpr float least_frame_share = 0.2F; // A weaker frame would add mostly noise.
    const float least_energy = least_frame_share * energies[index_of_max(energies)];
    power_ratio ratio;
    for (std::size_t frame = 0; frame < d_excess.size(); ++frame) {
        const symbol_powers &own = d_excess[frame], &pilot = d_frames[frame].excess[0];
        if (energies[frame] <= least_energy)
            continue;
        for (std::size_t lag = 2; lag <= most_lag; ++lag)
            for (std::size_t i = lag; i < symbols.size(); ++i) {
                const int now = symbols[i], before = symbols[i - lag];
                ratio.own += 2.0 * own[now] * own[before];
                ratio.pilot += own[now] * pilot[before] + own[before] * pilot[now];
            }
    }
    return ratio;
}

double code_activity::share_in(const code_activity& other) const
{
    double both = 0, own = 1e-20;
    for (std::size_t frame = 0; frame < d_excess.size(); ++frame)
        for (int i = slot_symbols; i < frame_symbols; ++i) {
            const float weight = d_excess[frame][i - slot_symbols];
            both += weight * other.d_excess[frame][i];
            own += weight * d_excess[frame][i];
        }
    return both / own;
}

bool code_activity::leaves_room_for_sch() const
{
    constexpr float noise_margin = 0.8F; // Three deviations of a mean of 15 powers.
    const float others =
        sum_of(&d_place_powers[1], slot_symbols - 1) / (slot_symbols - 1);
    return d_place_snrs[0] < noise_margin || d_place_powers[0] < others / 2;
}

std::vector<float> code_activity::symbol_energies() const
{
    std::vector<float> energies(frame_symbols);
    for (const symbol_powers& powers : d_excess)
        std::transform(powers.begin(), powers.end(), energies.begin(), energies.begin(),
                       std::plus());
    return energies;
}

} // namespace gr::tfci::air
