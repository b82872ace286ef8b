// SPDX-License-Identifier: GPL-3.0-or-later
#include "rake.h"
#include "channel_estimate.h"

#include <algorithm>

namespace gr::tfci::air {
namespace {

// In noise, the power at a delay is the mean of 15 exponentials. Other cells' pilots
// repeat every frame, so averaging more frames would not lower these.
constexpr float path_threshold = 2.4F; // Noise passes it once in 30000 tries.
constexpr float lock_threshold = 3.6F; // And this once in 10^10.

constexpr std::size_t most_fingers = 6;
constexpr double most_drift = 2.5; // 33 ppm

//! Where a parabola through three evenly spaced values peaks, from the middle one.
double vertex(double before, double at, double after)
{
    const double bend = 2 * at - before - after;
    return bend > 0 ? std::clamp((after - before) / (2 * bend), -0.5, 0.5) : 0;
}

template <typename Array>
int index_of_max(const Array& values)
{
    return static_cast<int>(std::max_element(values.begin(), values.end()) -
                            values.begin());
}

} // namespace

rake::profile rake::measure() const
{
    profile power;
    for (int delay = -reach; delay <= reach; ++delay)
        power[delay + reach] = power_of(d_correlator.pilots(delay));
    return power;
}

//! Fits a delay, a drift and a carrier to the strongest path of the correlated frame.
sighting rake::best_path(const frame_timing& timing) const
{
    const int coarse = index_of_max(measure()) - reach;
    float power = -1;
    double delay = 0, drift = 0;
    for (int step = -6; step <= 6; ++step)
        for (int slope = -10; slope <= 10; ++slope) {
            const double extra = slope * most_drift / 10 - timing.drift;
            const float tried = power_of(d_correlator.pilots(coarse + step / 6.0, extra));
            if (tried > power)
                std::tie(power, delay, drift) =
                    std::tuple(tried, coarse + step / 6.0, extra);
        }
    const double carrier_hz =
        timing.carrier_hz + residual_hz({ d_correlator.pilots(delay, drift) });
    return { { timing.start + delay - drift / 2, timing.drift + drift, carrier_hz },
             power };
}

std::optional<sighting> rake::confirm(const sample* x, const frame_timing& coarse)
{
    // A slot's pilot is coherent over 750 Hz, which is also what residual_hz() resolves.
    std::pair<float, double> best{ -1, 0 };
    for (int step = -10; step <= 10; ++step) {
        const double carrier_hz = coarse.carrier_hz + 750 * step;
        d_correlator.correlate(x, { coarse.start, coarse.drift, carrier_hz });
        for (int delay = -3; delay <= 3; ++delay)
            best = std::max(best, { power_of(d_correlator.pilots(delay)), carrier_hz });
    }
    frame_timing timing{ coarse.start, coarse.drift, best.second };
    for (int pass = 0;; ++pass) {
        d_correlator.correlate(x, timing);
        const sighting seen = best_path(timing);
        if (pass == 1)
            return seen.power > lock_threshold ? std::optional(seen) : std::nullopt;
        timing.carrier_hz = seen.timing.carrier_hz;
    }
}

void rake::expect(const frame_timing& timing)
{
    d_timing = timing;
    d_frames_locked = 0;
}

bool rake::holds_lock(const profile& now) const
{
    const auto fingers = choose_fingers();
    return std::any_of(fingers.begin(), fingers.end(), [&](double delay) {
        // A path that has jumped leaves a sidelobe where it was.
        const float power = now[std::lround(delay) + reach];
        return power > path_threshold && power > now[index_of_max(now)] / 10;
    });
}

std::optional<frame> rake::receive(const sample* x, std::int64_t first)
{
    const auto correlate = [&] {
        d_correlator.correlate(x, { d_timing.start - static_cast<double>(first),
                                    d_timing.drift, d_timing.carrier_hz });
        return measure();
    };
    profile now = correlate();
    if (d_frames_locked == 0 || !holds_lock(now)) {
        d_frames_locked = 0;
        const sighting seen = best_path(d_timing);
        if (seen.power <= lock_threshold) {
            d_timing.start += frame_samples + d_timing.drift;
            return std::nullopt;
        }
        d_timing = seen.timing;
        d_average = now = correlate();
    }
    const double error = timing_error(now);
    d_frames_locked = std::min(d_frames_locked + 1, 10);
    for (std::size_t i = 0; i < now.size(); ++i)
        d_average[i] +=
            (now[i] - d_average[i]) / static_cast<float>(std::min(d_frames_locked, 6));

    const std::vector<double> fingers = choose_fingers();
    std::vector<slot_values> pilots;
    pilots.reserve(fingers.size());
    for (const double delay : fingers)
        pilots.push_back(d_correlator.pilots(delay));
    frame received = combine(fingers, pilots);

    // An alpha-beta filter whose memory grows from the first fit on.
    const double memory = d_frames_locked + 2, weight = memory * (memory + 1);
    d_timing.drift =
        std::clamp(d_timing.drift + 6 / weight * error, -most_drift, most_drift);
    d_timing.start += frame_samples + d_timing.drift + (4 * memory - 2) / weight * error;
    d_timing.carrier_hz += residual_hz(pilots) / std::min(memory, 5.0);
    recentre(fingers[0]);
    return received;
}

//! The delays of the strongest paths, a chip or more apart, strongest first.
std::vector<double> rake::choose_fingers() const
{
    profile left = d_average;
    left.front() = left.back() = -1;
    // The pulse's own sidelobes are 14 dB down.
    const float least = std::max(path_threshold, 1 + (left[index_of_max(left)] - 1) / 16);
    std::vector<double> fingers;
    do {
        const int at = index_of_max(left);
        const auto size = [&](int i) { return std::sqrt(d_average[i]); };
        const bool is_peak = size(at) >= std::max(size(at - 1), size(at + 1));
        const double delay =
            at + (is_peak ? vertex(size(at - 1), size(at), size(at + 1)) : 0);
        fingers.push_back(delay - reach);
        for (int i = std::max(0, at - 2); i <= std::min(2 * reach, at + 2); ++i)
            if (std::abs(i - delay) < 1.8)
                left[i] = -1;
    } while (fingers.size() < most_fingers && left[index_of_max(left)] > least);
    return fingers;
}

//! How far this frame's profile lies after the average. All paths vote, so one may fade.
double rake::timing_error(const profile& now) const
{
    double slope = 0, bend = 0, usual_bend = 0;
    for (int i = 1; i < 2 * reach; ++i) {
        const double weight = std::max(0.0F, d_average[i] - path_threshold);
        slope += weight * (now[i + 1] - now[i - 1]);
        bend += weight * (2 * now[i] - now[i + 1] - now[i - 1]);
        usual_bend += weight * (2 * d_average[i] - d_average[i + 1] - d_average[i - 1]);
    }
    return std::clamp(slope / (2 * std::max({ bend, usual_bend, 1.0 })), -1.0, 1.0);
}

//! Maximum-ratio combining of the TFCI symbols.
frame rake::combine(const std::vector<double>& fingers,
                    const std::vector<slot_values>& pilots) const
{
    const link_layout& link = layout();
    const int first = link.format.tfci_position() / link.symbol_bits;
    const int symbols = link.format.tfci_bits() / link.symbol_bits;
    const double after_pilot =
        (first + symbols / 2.0) * link.format.sf - link.pilot_chips / 2.0;
    const auto gains = estimate_gains(pilots, after_pilot / slot_chips);

    float power = 0;
    for (const slot_values& path : pilots)
        power += std::max(0.1F, power_of(path) - 1);
    frame out{ {},
               d_timing.start + fingers[0],
               d_timing.carrier_hz,
               10 * std::log10(power * symbol_chips / link.pilot_chips),
               link.scrambling_code };
    // Negative, since a 1 is sent as -1.
    const float scale = -static_cast<float>(link.pilot_chips) / (power * link.format.sf);
    out.soft.reserve(link.frame_bits());
    for (int slot = 0; slot < frame_slots; ++slot)
        for (int index = first; index < first + symbols; ++index) {
            sample sum;
            for (std::size_t path = 0; path < fingers.size(); ++path)
                sum += std::conj(gains[path][slot]) *
                       d_correlator.symbol(slot, index, fingers[path]);
            out.soft.push_back(scale * sum.real());
            if (link.symbol_bits == 2)
                out.soft.push_back(scale * sum.imag());
        }
    return out;
}

//! Keeps the strongest path near the middle of the profile.
void rake::recentre(double strongest)
{
    if (std::abs(strongest) < reach / 4.0)
        return;
    const int shift = static_cast<int>(strongest);
    const profile before = d_average;
    for (int i = 0; i <= 2 * reach; ++i)
        d_average[i] = i + shift >= 0 && i + shift <= 2 * reach ? before[i + shift] : 1;
    d_timing.start += shift;
}

} // namespace gr::tfci::air
