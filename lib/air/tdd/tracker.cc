// SPDX-License-Identifier: GPL-3.0-or-later
#include "tracker.h"
#include "sequences.h"

namespace gr::tfci::air::tdd {
namespace {

// The thresholds are powers at one delay, over that of the noise. In noise alone, such a
// power is the mean of two exponentials.

//! Keeps a known path. Noise passes it once in 140 tries.
constexpr float locked_threshold = 3.5F;
//! Takes a known path back after a missed frame. Noise passes it once in 12000.
constexpr float return_threshold = 6;
//! Takes a path at a new delay. Noise passes it once in 500000.
constexpr float fresh_threshold = 8;
//! A frame's two SYNC-DLs must have this mean SNR. Noise alone gives 1.
constexpr float least_sync_snr = 2;
//! Another cell's midamble can correlate this well, and does so in every subframe.
constexpr float crosstalk_threshold = 16;
//! A profile's peak is limited to this, so that one clean frame does not outweigh all
//! later frames in the average.
constexpr float most_profile_snr = 300;
//! At 120 km/h, this share of the channel's power is new by the time of the SYNC-DL.
constexpr float faded_share = 0.15F;

//! Whether the noise under the midamble is clearly more than that in the silent guard
//! period after the SYNC-DL. The excess is taken for other cells' midambles.
bool has_crosstalk(const window& input, const frame_timing& timing, double midamble_noise)
{
    constexpr int skipped_chips = 16; // At each end of the guard period.
    constexpr double least_noise_ratio = 1.5;
    double guard_noise = 0;
    for (const int subframe : { 0, 1 }) {
        const chip_run guard(input, timing, subframe,
                             sync_start + sync_chips + skipped_chips,
                             uplink_pilot_start - skipped_chips);
        guard_noise += guard.power_unit() / 2;
    }
    return midamble_noise > least_noise_ratio * guard_noise;
}

} // namespace

tracker::tracker(const link_target& target, double resolution_samples)
    : d_target(target),
      d_resolution_samples(resolution_samples),
      d_paths({}, resolution_samples)
{
    set_target(target);
}

void tracker::set_target(const link_target& target)
{
    d_target = target;
    // Cell 0 stands in for any_cell, until a search names a cell.
    const int cell = std::max(0, target.scrambling_code);
    d_estimator.set_midamble(beacon_midamble(cell),
                             basic_midamble_chips / beacon_midambles);
    d_sync = sync_dl(cell);
}

void tracker::expect(const frame_timing& timing)
{
    constexpr double first_spread_hz = 100;
    d_paths = path_tracker(timing, d_resolution_samples);
    d_memory = {};
    d_phases = phase_check(edge_has_moved());
    d_spread_hz = first_spread_hz;
    d_phase_walk = 0;
    d_walked_frames = 0;
}

//! Whether the expected frame lies a subframe off one that was tracked lately. A carrier
//! step can mislead a search so, and a cut of just that length is far rarer.
bool tracker::edge_has_moved() const
{
    constexpr double most_frames = 50; // The clock may drift out of reach in that time.
    if (!d_last_tracked)
        return false;
    const double period = d_last_tracked->period(),
                 distance = expected().start - d_last_tracked->start;
    return std::abs(distance) < most_frames * period &&
           std::abs(std::remainder(distance + period / 2, period)) < reach;
}

void tracker::coast(double frames)
{
    d_paths.coast(frames);
    d_is_coasting = true;
}

std::optional<tracked_frame> tracker::track(const window& input)
{
    d_why_missed = reason::no_pilot;
    std::optional<tracked_frame> frame = try_frame(input);
    if (frame)
        return frame;
    // Until a frame has been tracked the signal may not have begun, so the doubts that
    // this frame raised are dropped.
    if (!d_paths.knows_paths())
        d_phases = phase_check(edge_has_moved());
    coast(1);
    return std::nullopt;
}

//! The beacon's power at each delay over the noise, as a mean of the frame's two
//! subframes. A response has one gain for each chip, so a second response, taken half a
//! chip later, fills in the odd samples.
tracker::beacon_profile tracker::measure(const window& input, const frame_timing& timing)
{
    constexpr int first = channel_estimator::first_chip;
    beacon_profile found;
    double chip_noise = 0;
    for (const int subframe : { 0, 1 }) {
        std::array<double, 2 * reach + 1> power{};
        double noise = 0;
        for (const int half : { 0, 1 }) {
            frame_timing moved = timing;
            moved.start += half;
            const chip_run chips(input, moved, subframe, first,
                                 channel_estimator::end_chip);
            const auto gains = d_estimator.response_of(chips.at(first));
            noise += channel_estimator::noise_of(gains) * chips.power_unit() / 2;
            for (int i = half; i <= 2 * reach; i += 2) {
                const int delay_chips = (i - half - reach) / 2;
                const sample gain = gains[(delay_chips + gains.size()) % gains.size()];
                power[i] = std::norm(gain) * chips.power_unit();
            }
        }
        chip_noise += noise / d_estimator.noise_gain() / 2;
        noise = std::max({ noise, power[index_of_max(power)] / most_profile_snr, 1e-40 });
        for (std::size_t i = 0; i < power.size(); ++i)
            found.power[i] += static_cast<float>(power[i] / noise / 2);
    }
    // A peak that is 6 dB over what crosstalk can give needs no test for crosstalk.
    constexpr float clear_threshold = 4 * crosstalk_threshold;
    const bool may_be_crosstalk =
        found.power[index_of_max(found.power)] < clear_threshold;
    if (may_be_crosstalk && has_crosstalk(input, timing, chip_noise))
        found.least_power = crosstalk_threshold;
    return found;
}

std::optional<tracked_frame> tracker::try_frame(const window& input)
{
    frame_timing timing = expected();
    if (std::abs(timing.carrier_hz - input.tuning_hz) > most_carrier_hz)
        return std::nullopt;
    const auto [now, least_power] = measure(input, timing);
    const float threshold = d_is_coasting ? return_threshold : locked_threshold;
    if (d_paths.knows_paths() &&
        d_paths.sees_a_path(now, std::max(threshold, least_power)))
        return accept(input, d_paths, now);

    // No known path is there. If a new path is strong enough, start afresh on it.
    const int peak = std::clamp(index_of_max(now), 1, 2 * reach - 1);
    if (now[peak] <= std::max(fresh_threshold, least_power))
        return std::nullopt;
    timing.start += peak - reach;
    return accept(input, path_tracker(timing, d_resolution_samples),
                  measure(input, timing).power);
}

pilot_reading tracker::read_pilots(const chip_run& chips, channel_memory& memory)
{
    const channel_fit beacon = d_estimator.fit(chips, 0, memory);
    if (beacon.power == 0)
        return { beacon, 0, 0 };
    // Correlate with the SYNC-DL as it would arrive through the beacon's channel.
    samples expected(sync_chips + channel_taps);
    for (int tap = 0; tap < channel_taps; ++tap)
        if (beacon.taps[tap] != 0.0F)
            add_scaled(&expected[tap], d_sync.data(), sync_chips, beacon.taps[tap]);
    const auto count = static_cast<int>(expected.size());
    const sample match =
        correlation_of(chips.at(sync_start - early_taps), expected.data(), count);
    const float snr =
        std::norm(match) / (energy_of(expected.data(), count) * beacon.noise) + 1e-6F;
    // A phase measured at an SNR has a variance of 1 / (2 SNR). The errors of the SYNC-DL
    // and of the beacon add, and so does the fading or the phase noise between the two.
    const float turned = std::max(faded_share * beacon.usual_power / beacon.power / 2,
                                  static_cast<float>(d_phase_walk * sync_lag_chips));
    const float variance = (1 / snr + 1 / beacon.snr()) / 2 + turned;
    return { beacon, std::polar(1 / variance, std::arg(match)), snr };
}

//! Checks the frame's SYNC-DLs and their phases. \p paths and the channel's memory are
//! copies, which replace the tracker's own only if the frame passes.
std::optional<tracked_frame>
tracker::accept(const window& input, path_tracker paths, const path_tracker::profile& now)
{
    paths.add(now);
    tracked_frame frame{ 0, d_target.scrambling_code, paths.timing(), 0, 0, d_spread_hz };
    frame.timing.start += paths.finger_delays()[0];

    channel_memory memory = d_memory;
    memory.follow(frame.timing);
    std::array<pilot_reading, 2> pilots{};
    for (const int subframe : { 0, 1 }) {
        constexpr int first = channel_estimator::first_chip;
        const chip_run chips(input, frame.timing, subframe, first,
                             sync_start + sync_chips + channel_taps);
        pilots[subframe] = read_pilots(chips, memory);
        const channel_fit& beacon = pilots[subframe].beacon;
        frame.snr += beacon.snr() / 2;
        frame.ec_io += std::norm(beacon.taps[early_taps]) * basic_midamble_chips / 2 /
                       std::max(1e-9F, energy_of(chips.at(first), basic_midamble_chips));
    }
    if (pilots[0].sync_snr + pilots[1].sync_snr < 2 * least_sync_snr)
        return std::nullopt;
    const std::optional<carrier_reading> carrier = d_phases.read(pilots);
    if (!carrier) {
        d_why_missed = reason::carrier;
        return std::nullopt;
    }

    // The spread is the running RMS of the carrier's residuals.
    constexpr int spread_frames = 16;
    const double residual_hz = carrier->residual_hz;
    d_spread_hz = std::sqrt(d_spread_hz * d_spread_hz * (1 - 1.0 / spread_frames) +
                            residual_hz * residual_hz / spread_frames);
    frame.spread_hz = std::max(d_spread_hz, std::abs(residual_hz));
    d_walked_frames = std::min(d_walked_frames + 1, spread_frames);
    d_phase_walk += (carrier->phase_walk - d_phase_walk) / d_walked_frames;
    frame.phase_walk = std::max(0.0, d_phase_walk);
    paths.advance(residual_hz);
    d_paths = paths;
    d_last_tracked = frame.timing;
    d_memory = memory;
    d_is_coasting = false;
    return frame;
}

} // namespace gr::tfci::air::tdd
