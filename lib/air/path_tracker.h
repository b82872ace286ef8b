// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <array>

namespace gr::tfci::air {

//! A path with less than this times the noise's power gets no finger, and does not steer
//! the timing.
constexpr float least_path_power = 2.4F;

/*!
 * Follows a signal's paths, clock and carrier from frame to frame.
 *
 * It keeps a running average of the power delay profile, whose peaks are the paths. The
 * shift of each new profile against that average drives a second-order loop for the
 * frame's start and drift. A first-order loop follows the carrier.
 */
template <typename Timing, int Reach>
class basic_path_tracker
{
public:
    //! The pilot's power at each delay, from -Reach to Reach samples. Noise gives 1.
    using profile = std::array<float, 2 * Reach + 1>;

    //! Fingers will be about \p resolution_samples apart, or more.
    basic_path_tracker(const Timing& timing, double resolution_samples)
        : d_timing(timing),
          d_resolution_samples(resolution_samples)
    {
    }

    //! Where the next frame is expected. Delays count from here.
    const Timing& timing() const { return d_timing; }

    bool knows_paths() const { return d_frames > 0; }

    //! Whether the profile \p now is over \p threshold at the delay of a known path.
    bool sees_a_path(const profile& now, float threshold) const;

    //! Takes a frame's profile into the average.
    void add(const profile& now);

    //! The delays of the strongest paths, strongest first.
    std::vector<double> finger_delays() const;

    //! Steers by the frame that was added, and moves on to the next.
    void advance(double residual_hz);

    //! Moves on without steering.
    void coast(double frames) { d_timing.start += frames * d_timing.period(); }

private:
    static constexpr std::size_t most_fingers = 6;

    // How many frames each loop remembers. A longer memory lets in less noise, but
    // follows a change more slowly. advance() derives its gains from carrier_frames and
    // timing_frames.
    static constexpr int profile_frames = 6;
    static constexpr int carrier_frames = 5;
    static constexpr int timing_frames = 12;
    //! The first timing comes from a fit to one frame's slots. The loop trusts it as much
    //! as the starts of this many more frames.
    static constexpr int fitted_frames = 2;

    double timing_error(const profile& now) const;
    void recentre();

    Timing d_timing;
    double d_resolution_samples;
    profile d_average{};
    double d_timing_error = 0;
    int d_frames = 0; // How many frames were added, up to a limit.
};

template <typename Timing, int Reach>
bool basic_path_tracker<Timing, Reach>::sees_a_path(const profile& now,
                                                    float threshold) const
{
    // A path that has jumped leaves a sidelobe where it was. So a known path counts only
    // if it is within 6 dB of this frame's strongest.
    constexpr float most_power_ratio = 4;
    const float least = std::max(threshold, now[index_of_max(now)] / most_power_ratio);
    const auto delays = finger_delays();
    return std::any_of(delays.begin(), delays.end(), [&](double delay) {
        return now[std::lround(delay) + Reach] > least;
    });
}

template <typename Timing, int Reach>
void basic_path_tracker<Timing, Reach>::add(const profile& now)
{
    d_timing_error = knows_paths() ? timing_error(now) : 0;
    d_frames = std::min(d_frames + 1, timing_frames - fitted_frames);
    const auto frames = static_cast<float>(std::min(d_frames, profile_frames));
    for (std::size_t i = 0; i < now.size(); ++i)
        d_average[i] += (now[i] - d_average[i]) / frames;
}

template <typename Timing, int Reach>
std::vector<double> basic_path_tracker<Timing, Reach>::finger_delays() const
{
    // Take the strongest delay that is left, strike out its neighbours, and repeat. The
    // profile's ends are struck out at once, since a vertex needs a value on each side.
    constexpr float struck_out = -1;
    constexpr double least_spacing = 0.9; // In units of the resolution.
    profile left = d_average;
    left.front() = left.back() = struck_out;
    // A path over 12 dB under the strongest gets no finger, since the pulse's own
    // sidelobes may be only 13 dB down.
    constexpr float most_power_ratio = 16;
    const float strongest_over_noise = left[index_of_max(left)] - 1;
    const float least =
        std::max(least_path_power, 1 + strongest_over_noise / most_power_ratio);
    std::vector<double> delays;
    do {
        const int at = index_of_max(left);
        const auto size = [&](int i) { return std::sqrt(d_average[i]); };
        const bool is_peak = size(at) >= std::max(size(at - 1), size(at + 1));
        const double place =
            at + (is_peak ? vertex(size(at - 1), size(at), size(at + 1)) : 0);
        delays.push_back(place - Reach);
        for (int i = 0; i <= 2 * Reach; ++i)
            if (std::abs(i - place) < least_spacing * d_resolution_samples)
                left[i] = struck_out;
    } while (delays.size() < most_fingers && left[index_of_max(left)] > least);
    return delays;
}

//! How many samples this frame's profile lies after the average. This is the vertex of a
//! parabola, as in vertex(), with its slope and bend summed over all paths by their
//! power, so that any one path may fade. The divisor is at least the average profile's
//! bend, so that a frame in a fade steers little.
template <typename Timing, int Reach>
double basic_path_tracker<Timing, Reach>::timing_error(const profile& now) const
{
    double slope = 0, bend = 0, usual_bend = 0;
    for (int i = 1; i < 2 * Reach; ++i) {
        const double weight = std::max(0.0F, d_average[i] - least_path_power);
        slope += weight * (now[i + 1] - now[i - 1]);
        bend += weight * (2 * now[i] - now[i + 1] - now[i - 1]);
        usual_bend += weight * (2 * d_average[i] - d_average[i + 1] - d_average[i - 1]);
    }
    return std::clamp(slope / (2 * std::max({ bend, usual_bend, 1.0 })), -1.0, 1.0);
}

template <typename Timing, int Reach>
void basic_path_tracker<Timing, Reach>::advance(double residual_hz)
{
    // A least-squares line through n frame starts takes a new one's error with the gains
    // 2 (2n - 1) / (n (n + 1)) for its value and 6 / (n (n + 1)) for its slope. n stops
    // growing at timing_frames, where the gains are 0.29 and 0.038.
    const double n = d_frames + fitted_frames, share = d_timing_error / (n * (n + 1));
    d_timing.drift =
        std::clamp(d_timing.drift + 6 * share, -Timing::most_drift, Timing::most_drift);
    d_timing.start += d_timing.period() + 2 * (2 * n - 1) * share;
    // A gain of 1 / n keeps the mean of n measurements. Once capped, it forgets old ones.
    d_timing.carrier_hz += residual_hz / std::min<double>(n, carrier_frames);
    recentre();
}

//! Keeps the strongest path near the middle of the profile.
template <typename Timing, int Reach>
void basic_path_tracker<Timing, Reach>::recentre()
{
    const int shift = index_of_max(d_average) - Reach;
    constexpr int least_shift = Reach / 4; // Paths of like power take turns within this.
    if (std::abs(shift) < least_shift)
        return;
    const profile before = d_average;
    for (int i = 0; i <= 2 * Reach; ++i) {
        // A delay that comes into view starts at the noise's power.
        const bool was_in_view = i + shift >= 0 && i + shift <= 2 * Reach;
        d_average[i] = was_in_view ? before[i + shift] : 1;
    }
    d_timing.start += shift;
}

} // namespace gr::tfci::air
