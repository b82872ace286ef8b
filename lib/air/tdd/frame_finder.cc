// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_finder.h"
#include "sequences.h"

namespace gr::tfci::air::tdd {
namespace {

// The least power of the midamble, and of both pilots, as a mean over the subframes.
// Noise that repeats every 20 ms passes both limits in one search of 10000, and noise
// that does not repeat never passes.
constexpr float least_midamble_power = 6.5F;
constexpr float least_mean_power = 6;
//! By this log-likelihood ratio, a frame's edge must beat every other reading.
constexpr float least_lead = 6;

constexpr int piece_chips = 16;
constexpr int midamble_pieces = midamble_chips / piece_chips;
constexpr int pieces = midamble_pieces + sync_chips / piece_chips;

//! The midamble and the SYNC-DL of one subframe, correlated in short pieces. Any carrier
//! can then be tried by turning and adding the pieces.
using pilot_pieces = std::array<sample, pieces>;
using subframe_pieces = std::array<pilot_pieces, searched_subframes>;

int first_chip_of(int piece)
{
    return piece < midamble_pieces ? field_chips + piece * piece_chips
                                   : sync_start + (piece - midamble_pieces) * piece_chips;
}

subframe_pieces
correlate(const window& input, const frame_timing& timing, const samples& pilots)
{
    subframe_pieces sums{};
    for (int subframe = 0; subframe < searched_subframes; ++subframe) {
        const chip_run chips(input, timing, subframe, field_chips,
                             sync_start + sync_chips);
        for (int i = 0; i < pieces; ++i)
            sums[subframe][i] = correlation_of(chips.at(first_chip_of(i)),
                                               &pilots[i * piece_chips], piece_chips);
    }
    return sums;
}

//! Each subframe's two pilots at a carrier. Noise gives each a power of 1.
struct pilot_sums {
    pilot_sums(const subframe_pieces& sums, double carrier_hz)
    {
        for (int i = 0; i < pieces; ++i) {
            const bool is_midamble = i < midamble_pieces;
            const sample turn(
                std::polar(1 / std::sqrt(is_midamble ? midamble_chips : sync_chips),
                           -2 * M_PI * carrier_hz * first_chip_of(i) / chip_rate));
            for (int subframe = 0; subframe < searched_subframes; ++subframe)
                (is_midamble ? midamble : sync)[subframe] += sums[subframe][i] * turn;
        }
    }

    float midamble_energy() const
    {
        return energy_of(midamble.data(), searched_subframes);
    }
    float energy() const
    {
        return midamble_energy() + energy_of(sync.data(), searched_subframes);
    }

    //! How the SYNC-DL is turned against the midamble. With an expected phase taken out,
    //! its real part is what the subframe adds to the log-likelihood.
    sample turn(int subframe) const
    {
        return sync[subframe] * std::conj(midamble[subframe]);
    }

    std::array<sample, searched_subframes> midamble{}, sync{};
};

//! The log-likelihood of the best quadruples, if the window's first subframe is number
//! \p place of its quadruple.
float quadruple_score(const pilot_sums& sums, int place)
{
    float score = 0;
    for (int first = -place; first < searched_subframes; first += 4) {
        std::array<float, 2> kinds{}; // The scores of the quadruples S1 and S2.
        for (int subframe = std::max(0, first);
             subframe < std::min(first + 4, searched_subframes); ++subframe)
            for (const int kind : { 0, 1 })
                kinds[kind] +=
                    (sums.turn(subframe) * std::conj(sync_phase(kind, subframe - first)))
                        .real();
        score += std::max(kinds[0], kinds[1]);
    }
    return score;
}

//! The log-likelihood of the best phases that repeat every frame, as no cell's do.
float periodic_score(const pilot_sums& sums)
{
    std::array<sample, 2> halves{};
    for (int subframe = 0; subframe < searched_subframes; ++subframe)
        halves[subframe % 2] += sums.turn(subframe);
    return std::abs(halves[0]) + std::abs(halves[1]);
}

frame_timing
fit_clock(const window& input, const frame_timing& coarse, const samples& pilots)
{
    frame_timing best = coarse;
    float most_energy = 0;
    // Three grids of start and drift, each finer and around the best so far. Each has its
    // step in samples, and a count of drifts to each side. A step of the drift adds up to
    // one step of the start over three frames, near the window's end.
    for (const auto& [step, drifts] : { std::pair(1.0, 5), { 0.4, 1 }, { 0.15, 1 } }) {
        const frame_timing middle = best;
        for (int shift = -1; shift <= 1; ++shift)
            for (int slope = -drifts; slope <= drifts; ++slope) {
                const frame_timing tried{ middle.start + step * shift,
                                          middle.drift + step * slope / 3,
                                          middle.carrier_hz };
                const float energy =
                    pilot_sums(correlate(input, tried, pilots), 0).energy();
                if (energy > most_energy) {
                    best = tried;
                    most_energy = energy;
                }
            }
    }
    best.drift =
        std::clamp(best.drift, -frame_timing::most_drift, frame_timing::most_drift);
    return best;
}

} // namespace

std::optional<frame_timing> find_frame(const samples& x, const candidate& found)
{
    const window input{ x };
    samples pilots = beacon_midamble(found.cell);
    const samples sync = sync_dl(found.cell);
    pilots.insert(pilots.end(), sync.begin(), sync.end());
    frame_timing timing = fit_clock(input, found.timing, pilots);
    const subframe_pieces sums = correlate(input, timing, pilots);

    // The best score and its carrier for each frame edge: at the window's first subframe,
    // and at its second.
    constexpr int step_hz = 40, reach_hz = 6000;
    std::array<std::pair<float, int>, 2> edges{};
    for (int carrier_hz = -reach_hz; carrier_hz <= reach_hz; carrier_hz += step_hz) {
        const pilot_sums tried(sums, carrier_hz);
        for (int place = 0; place < 4; ++place)
            edges[place % 2] = std::max(
                edges[place % 2],
                { tried.energy() / 2 + quadruple_score(tried, place), carrier_hz });
    }
    const int late = index_of_max(edges);
    const auto [score, carrier_hz] = edges[late];
    const pilot_sums best(sums, carrier_hz);

    // A recording may end within the window, so only subframes with a signal are counted.
    const auto subframes =
        static_cast<float>(std::count_if(best.midamble.begin(), best.midamble.end(),
                                         [](sample sum) { return sum != 0.0F; }));
    const bool is_too_weak = best.midamble_energy() < least_midamble_power * subframes ||
                             best.energy() < 2 * least_mean_power * subframes;
    if (is_too_weak)
        return std::nullopt;
    // The rivals are the other edge, and a signal that repeats every frame.
    const float rival_score =
        std::max(edges[1 - late].first, best.energy() / 2 + periodic_score(best));
    if (score < least_lead + rival_score)
        return std::nullopt;
    timing.start = sample_of(timing, late, 0);
    timing.carrier_hz += carrier_hz;
    return timing;
}

} // namespace gr::tfci::air::tdd
