// SPDX-License-Identifier: GPL-3.0-or-later
#include "path_tracker.h"

namespace gr::tfci::air::fdd {
namespace {

constexpr int reach = slot_correlator::reach;
constexpr std::size_t most_fingers = 6;

// How many frames each loop remembers.
constexpr int profile_frames = 6;
constexpr int carrier_frames = 5;
constexpr int timing_frames = 12;
//! A first fit to the slots of one frame is worth about this many more frames' starts.
constexpr int fitted_frames = 2;

} // namespace

delay_profile profile_of(const slot_correlator& correlator)
{
    delay_profile power{};
    for (int antenna = 0; antenna < correlator.antennas(); ++antenna)
        for (int i = 0; i <= 2 * reach; ++i)
            power[i] =
                std::max(power[i], power_of(correlator.pilots(antenna, i - reach)));
    return power;
}

path_tracker::path_tracker(const frame_timing& timing, double resolution_samples)
    : d_timing(timing),
      d_resolution_samples(resolution_samples)
{
}

bool path_tracker::sees_a_path(const delay_profile& now, float threshold) const
{
    // A path that has jumped leaves a sidelobe where it was.
    const float least = std::max(threshold, now[index_of_max(now)] / 4);
    const auto delays = finger_delays();
    return std::any_of(delays.begin(), delays.end(), [&](double delay) {
        return now[std::lround(delay) + reach] > least;
    });
}

void path_tracker::add(const delay_profile& now)
{
    d_timing_error = knows_paths() ? timing_error(now) : 0;
    d_frames = std::min(d_frames + 1, timing_frames - fitted_frames);
    const auto frames = static_cast<float>(std::min(d_frames, profile_frames));
    for (std::size_t i = 0; i < now.size(); ++i)
        d_average[i] += (now[i] - d_average[i]) / frames;
}

std::vector<double> path_tracker::finger_delays() const
{
    delay_profile left = d_average;
    left.front() = left.back() = -1;
    // The pulse's own sidelobes are 13 dB down, or more.
    const float least = std::max(path_threshold, 1 + (left[index_of_max(left)] - 1) / 16);
    std::vector<double> delays;
    do {
        const int at = index_of_max(left);
        const auto size = [&](int i) { return std::sqrt(d_average[i]); };
        const bool is_peak = size(at) >= std::max(size(at - 1), size(at + 1));
        const double place =
            at + (is_peak ? vertex(size(at - 1), size(at), size(at + 1)) : 0);
        delays.push_back(place - reach);
        for (int i = 0; i <= 2 * reach; ++i)
            if (std::abs(i - place) < 0.9 * d_resolution_samples)
                left[i] = -1;
    } while (delays.size() < most_fingers && left[index_of_max(left)] > least);
    return delays;
}

//! How far this frame's profile lies after the average. All paths vote, so one may fade.
double path_tracker::timing_error(const delay_profile& now) const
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

void path_tracker::advance(double residual_hz)
{
    // A least-squares line through n frame starts takes a new one's error with the gains
    // 2 (2n - 1) / (n (n + 1)) for its value and 6 / (n (n + 1)) for its slope.
    const double n = d_frames + fitted_frames, share = d_timing_error / (n * (n + 1));
    d_timing.drift = std::clamp(d_timing.drift + 6 * share, -most_drift, most_drift);
    d_timing.start += d_timing.period() + 2 * (2 * n - 1) * share;
    d_timing.carrier_hz += residual_hz / std::min<double>(n, carrier_frames);
    recentre();
}

//! Keeps the strongest path near the middle of the profile.
void path_tracker::recentre()
{
    const int shift = index_of_max(d_average) - reach;
    if (std::abs(shift) < reach / 4)
        return;
    const delay_profile before = d_average;
    for (int i = 0; i <= 2 * reach; ++i)
        d_average[i] = i + shift >= 0 && i + shift <= 2 * reach ? before[i + shift] : 1;
    d_timing.start += shift;
}

} // namespace gr::tfci::air::fdd
