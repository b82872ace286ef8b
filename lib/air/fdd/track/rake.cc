// SPDX-License-Identifier: GPL-3.0-or-later
#include "rake.h"
#include "channel_estimate.h"
#include "layout_check.h"
#include "wiener_filter.h"

namespace gr::tfci::air::fdd {
namespace {

//! The pilot's power at each delay, from whichever antenna is stronger there.
delay_profile profile_of(const slot_correlator& correlator)
{
    constexpr int reach = slot_correlator::reach;
    delay_profile power{};
    for (int antenna = 0; antenna < correlator.antennas(); ++antenna)
        for (int i = 0; i <= 2 * reach; ++i)
            power[i] =
                std::max(power[i], power_of(correlator.pilots(antenna, i - reach)));
    return power;
}

} // namespace

rake::rake(const link_target& target, double resolution_samples)
    : d_target(target),
      d_resolution_samples(resolution_samples),
      d_correlator(layouts_of(target)),
      d_paths({}, resolution_samples)
{
}

void rake::set_target(const link_target& target)
{
    if (target.scrambling_code != d_target.scrambling_code ||
        target.slot_format != d_target.slot_format || target.offset != d_target.offset ||
        target.gap != d_target.gap)
        d_correlator.set_layouts(layouts_of(target));
    d_target = target;
}

void rake::expect(const frame_timing& timing)
{
    d_paths = path_tracker(timing, d_resolution_samples);
}

void rake::coast(double frames)
{
    d_paths.coast(frames);
    d_is_coasting = true;
}

//! Runs \p attempt with each layout in turn, normal and compressed, until it gives a
//! frame.
template <typename Attempt>
std::optional<tracked_frame> rake::in_any_layout(Attempt attempt)
{
    for (std::size_t i = 0; i < d_correlator.layouts().size(); ++i) {
        d_correlator.use_layout(i);
        if (std::optional<tracked_frame> frame = attempt())
            return frame;
    }
    return std::nullopt;
}

std::optional<tracked_frame> rake::track(const window& input)
{
    d_why_missed = reason::no_pilot;
    std::optional<tracked_frame> frame =
        in_any_layout([&] { return track_known_paths(input); });
    if (!frame)
        frame = in_any_layout([&] { return track_after_a_change(input); });
    if (!frame)
        coast(1);
    return frame;
}

std::optional<tracked_frame> rake::track_after_a_change(const window& input)
{
    frame_timing timing = expected();
    if (d_paths.knows_paths())
        timing.start += d_paths.finger_delays()[0];
    // If the carrier has stepped, the old path shows a line at the new carrier. If there
    // is no line, the paths may have moved instead, so the old carrier is kept.
    const carrier_line line = carrier_at(input, timing);
    if (line.power > return_threshold)
        timing.carrier_hz += line.offset_hz;
    return track_afresh(input, timing);
}

std::optional<tracked_frame> rake::confirm(const window& input, frame_timing coarse)
{
    return in_any_layout([&] { return confirm_in_layout(input, coarse); });
}

std::optional<tracked_frame> rake::confirm_in_layout(const window& input,
                                                     frame_timing coarse)
{
    carrier_line best{};
    frame_timing tried = coarse;
    // The drift is not known yet, so three across its range are tried.
    for (const double drift : { -0.6 * most_drift, 0.0, 0.6 * most_drift }) {
        tried.drift = drift;
        if (const carrier_line line = carrier_at(input, tried); line.power > best.power) {
            best = line;
            coarse.drift = drift;
        }
    }
    if (best.power <= path_threshold)
        return std::nullopt;
    coarse.carrier_hz += best.offset_hz;
    return track_afresh(input, coarse);
}

void rake::cut(const window& input, const frame_timing& timing)
{
    d_correlator.cut(input.x, { timing.start - static_cast<double>(input.first),
                                timing.drift, timing.carrier_hz - input.tuning_hz });
}

//! The frame's power at each delay. It is all zeros if the carrier is out of range.
delay_profile rake::measure(const window& input, const frame_timing& timing, int antennas)
{
    if (std::abs(timing.carrier_hz - input.tuning_hz) > most_carrier_hz)
        return {};
    cut(input, timing);
    d_correlator.correlate(antennas);
    return profile_of(d_correlator);
}

carrier_line rake::carrier_at(const window& input, const frame_timing& timing)
{
    cut(input, timing);
    return d_carrier_finder.find(d_correlator.chips(0), d_correlator.layout());
}

std::optional<tracked_frame> rake::track_known_paths(const window& input)
{
    if (!d_paths.knows_paths())
        return std::nullopt;
    delay_profile now = measure(input, expected(), d_antennas);
    // A gap lowers the frame's mean power, so that is scaled up to the mean of the sent
    // slots. Noise then passes a threshold more easily, so a coasting rake does not
    // scale.
    const auto slots = static_cast<float>(d_correlator.layout().sent_slots());
    if (!d_is_coasting)
        for (float& power : now)
            power *= frame_slots / slots;
    if (!d_paths.sees_a_path(now, d_is_coasting ? return_threshold : path_threshold))
        return std::nullopt;
    return accept(d_paths, now);
}

std::optional<tracked_frame> rake::track_afresh(const window& input, frame_timing timing)
{
    const std::optional<frame_timing> fitted = fit_strongest_path(input, timing);
    if (!fitted)
        return std::nullopt;
    const delay_profile now = measure(input, *fitted, d_correlator.layout().antennas());
    if (now[index_of_max(now)] <= return_threshold)
        return std::nullopt;
    return accept(path_tracker(*fitted, d_resolution_samples), now);
}

//! Fits a delay, a drift and a carrier to the strongest path near \p timing. Delays and
//! drifts are tried on a grid, and the pair with the most pilot power wins.
std::optional<frame_timing> rake::fit_strongest_path(const window& input,
                                                     const frame_timing& timing)
{
    const delay_profile now = measure(input, timing, d_correlator.layout().antennas());
    const int peak = index_of_max(now), coarse = peak - slot_correlator::reach;
    if (now[peak] <= path_threshold)
        return std::nullopt;
    // The profile holds the stronger antenna's power. If the first has less, the peak is
    // the second's.
    const int antenna = power_of(d_correlator.pilots(0, coarse)) < now[peak] ? 1 : 0;

    constexpr int delay_steps = 10, drift_steps = 18;
    constexpr double delay_step = 0.2; // In samples.
    // The correlator keeps only a few lags beyond its reach, and no slot may leave them.
    constexpr int most_delay_samples = slot_correlator::reach + 4;
    float power = -1;
    double delay = 0, drift = 0;
    for (int step = -delay_steps; step <= delay_steps; ++step)
        for (int slope = -drift_steps; slope <= drift_steps; ++slope) {
            const double at = coarse + step * delay_step;
            const double extra = slope * most_drift / drift_steps - timing.drift;
            if (std::abs(at) + std::abs(extra) / 2 > most_delay_samples)
                continue;
            const float tried = power_of(d_correlator.pilots(antenna, at, extra));
            if (tried > power)
                std::tie(power, delay, drift) = std::tuple(tried, at, extra);
        }
    if (power <= lock_threshold)
        return std::nullopt;
    // The delay is that of the frame's middle, so half the drift leads back to its start.
    return frame_timing{
        timing.start + delay - drift / 2, timing.drift + drift,
        timing.carrier_hz + residual_hz({ d_correlator.pilots(antenna, delay, drift) })
    };
}

std::nullopt_t rake::miss(reason why)
{
    d_why_missed = std::max(d_why_missed, why);
    return std::nullopt;
}

//! Builds the frame that was just measured, and checks it. \p paths is a copy, which
//! replaces the rake's own only if the frame passes.
std::optional<tracked_frame> rake::accept(path_tracker paths, const delay_profile& now)
{
    paths.add(now);
    const std::vector<double> delays = paths.finger_delays();
    tracked_frame frame;
    frame.scrambling_code = d_target.scrambling_code;
    frame.offset = d_target.offset;
    frame.timing = paths.timing();
    frame.timing.start += delays[0];
    std::vector<float> powers;
    for (const double delay : delays) {
        frame.fingers.push_back({ d_correlator.chips(delay), {} });
        powers.push_back(now[std::lround(delay) + slot_correlator::reach]);
    }

    if (!has_layout(frame.fingers, d_correlator.layout(), d_correlator.layouts()))
        return miss(reason::other_gap);
    const carrier_line line = d_carrier_finder.find(
        frame.fingers[index_of_max(powers)].chips, d_correlator.layout());
    // The carrier loop goes by the turn from slot to slot, so it cannot see an error of
    // more than half the slot rate.
    const bool is_on_alias =
        std::abs(line.offset_hz) > slot_rate / 2 && line.power > line.power_at_zero;
    if (is_on_alias)
        return miss(reason::carrier);
    const auto estimate = estimate_channel(frame.fingers, d_correlator.layout());
    const auto* const fit = std::get_if<channel_fit>(&estimate);
    if (!fit)
        return miss(std::get<reason>(estimate));

    frame.delay_profile.assign(now.begin(), now.end());
    frame.main_delay = static_cast<int>(std::lround(delays[0])) + slot_correlator::reach;
    frame.noise = fit->noise;
    frame.pilot_snr = fit->pilot_snr;
    frame.gap = d_correlator.layout().gap;
    paths.advance(fit->residual_hz);
    d_paths = paths;
    d_antennas = frame.antennas();
    d_is_coasting = false;
    return frame;
}

} // namespace gr::tfci::air::fdd
