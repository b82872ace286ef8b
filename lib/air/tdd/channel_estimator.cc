// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimator.h"

#include <volk/volk.h>

namespace gr::tfci::air::tdd {
namespace {

constexpr int period_chips = basic_midamble_chips;
constexpr int remembered_bursts = 24;
//! A tap with this SNR is a path, whatever the earlier bursts showed. Noise reaches it
//! once in 22000 taps.
constexpr float sure_snr = 10;
//! The mean Doppler shift at 120 km/h and 2 GHz. Fading alone can move the carrier that a
//! midamble shows by this much.
constexpr double doppler_hz = 160;

sample at_delay(const channel_estimator::response& gains, int delay)
{
    return gains[(delay + period_chips) % period_chips];
}

} // namespace

void channel_memory::follow(const frame_timing& timing)
{
    constexpr double most_shift_samples = 0.6;
    const double shift_samples =
        std::remainder(timing.start - d_last_start, timing.period());
    if (std::abs(shift_samples) > most_shift_samples)
        bursts = 0;
    d_last_start = timing.start;
}

float channel_memory::least_excess() const
{
    const auto count = static_cast<float>(bursts);
    // In noise, the mean of n bursts has a deviation of 1 / sqrt(n). This is three of
    // those, and a little more for the long tail of a mean of few.
    return 3 / std::sqrt(count) + 2 / count;
}

bool channel_memory::has_main_path() const
{
    // The tap must stand clear of the noise, and be within 12 dB of the strongest tap.
    constexpr float excess_factor = 1.5F, most_power_ratio = 16;
    return tap_snrs[early_taps] >
           std::max(1 + excess_factor * least_excess(),
                    tap_snrs[index_of_max(tap_snrs)] / most_power_ratio);
}

channel_estimator::channel_estimator()
    : d_forward(period_chips),
      d_inverse(period_chips),
      d_inverse_spectrum(period_chips)
{
}

void channel_estimator::set_midamble(const samples& chips, int spacing_chips)
{
    // If the midambles lie close, the early and the late taps shrink in proportion.
    const int taps = std::min(channel_taps, spacing_chips);
    d_first_delay = -early_taps * taps / channel_taps;
    d_end_delay = d_first_delay + taps;

    const sample* const first = &chips[first_chip - field_chips];
    d_midamble.assign(first, first + period_chips);
    d_midamble.insert(d_midamble.end(), first, first + period_chips);
    std::copy_n(first, period_chips, d_forward.get_inbuf());
    d_forward.execute();
    for (int bin = 0; bin < period_chips; ++bin)
        d_inverse_spectrum[bin] = 1.0F / period_chips / d_forward.get_outbuf()[bin];
    d_noise_gain = period_chips * energy_of(d_inverse_spectrum.data(), period_chips);
}

channel_estimator::response channel_estimator::response_of(const sample* x)
{
    std::copy_n(x, period_chips, d_forward.get_inbuf());
    d_forward.execute();
    volk_32fc_x2_multiply_32fc(d_inverse.get_inbuf(), d_forward.get_outbuf(),
                               d_inverse_spectrum.data(), period_chips);
    d_inverse.execute();
    response gains;
    std::copy_n(d_inverse.get_outbuf(), period_chips, gains.begin());
    return gains;
}

float channel_estimator::noise_of(const response& gains)
{
    // Gains over 6 times the noise are taken for paths and left out, and the rest give a
    // new estimate. That cut lowers the mean of exponential powers to 0.985 of the whole.
    constexpr float path_ratio = 6, mean_after_cut = 0.985F;
    constexpr int most_passes = 8;
    std::array<float, period_chips> powers, kept;
    volk_32fc_magnitude_squared_32f(powers.data(), gains.data(), period_chips);
    float noise = sum_of(powers.data(), period_chips) / period_chips;
    int last_count = period_chips;
    for (int pass = 0; pass < most_passes; ++pass) {
        int count = 0;
        for (int i = 0; i < period_chips; ++i) {
            const bool is_noise = powers[i] <= path_ratio * noise;
            kept[i] = is_noise ? powers[i] : 0;
            count += is_noise ? 1 : 0;
        }
        noise = sum_of(kept.data(), period_chips) / static_cast<float>(count) /
                mean_after_cut;
        if (count == last_count)
            break;
        last_count = count;
    }
    return std::max(noise, 1e-8F);
}

void channel_estimator::add_path(samples& chips, int delay, sample gain) const
{
    add_scaled(chips.data(), &d_midamble[(period_chips - delay) % period_chips],
               period_chips, gain);
}

//! Weighs each tap by how much of it is signal, as this burst and the last ones show.
void channel_estimator::keep_paths(const response& gains,
                                   channel_memory& memory,
                                   channel_fit& fit) const
{
    constexpr float most_averaged_snr = 10 * sure_snr;
    const auto bursts = static_cast<float>(memory.bursts);
    const float least_excess = memory.least_excess();
    for (int delay = d_first_delay; delay < d_end_delay; ++delay) {
        const float snr = std::norm(at_delay(gains, delay)) / fit.tap_noise;
        float& usual = memory.tap_snrs[early_taps + delay];
        usual += (std::min(snr, most_averaged_snr) - usual) / bursts;
        float excess = 0;
        if (usual - 1 > least_excess)
            excess = usual - 1;
        else if (delay == 0) // The tap at the tracked timing is always kept.
            excess = 1;
        if (snr > sure_snr)
            excess = std::max(excess, snr - 1);
        if (excess > 0)
            fit.strongest_snr = std::max(fit.strongest_snr, snr);
        // The Wiener weight, for a tap whose signal is excess times its noise.
        fit.taps[early_taps + delay] = at_delay(gains, delay) * (excess / (1 + excess));
    }
    fit.power = energy_of(fit.taps.data(), channel_taps);
}

channel_fit
channel_estimator::fit(const chip_run& chips, int burst_start, channel_memory& memory)
{
    const sample* const first = chips.at(burst_start + first_chip);
    const response gains = response_of(first);
    channel_fit fit;
    fit.tap_noise = noise_of(gains);
    fit.noise = fit.tap_noise / d_noise_gain;
    memory.bursts = std::min(memory.bursts + 1, remembered_bursts);
    keep_paths(gains, memory, fit);
    constexpr float silent_power = 1e-12F;
    if (fit.power < silent_power)
        return {};
    memory.power += (fit.power * chips.power_unit() - memory.power) / memory.bursts;
    // After the input's level has dropped, the old mean would look like a deep fade. So
    // the depth of a fade is limited.
    constexpr double deepest_fade = 100; // 20 dB
    fit.usual_power = static_cast<float>(
        std::min(deepest_fade * fit.power, memory.power / chips.power_unit()));

    // A path outside this midamble's delays belongs to another midamble. It counts
    // towards the slot's load, and is subtracted before the carrier is measured.
    samples x(first, first + period_chips);
    for (int delay = -early_taps; delay < period_chips - early_taps; ++delay)
        if (const sample gain = at_delay(gains, delay);
            !is_own(delay) && std::norm(gain) > sure_snr * fit.tap_noise) {
            add_path(x, delay, -gain);
            fit.load += std::norm(gain) / (fit.power + fit.tap_noise);
        }
    measure_carrier(x, fit);
    return fit;
}

//! Fills in the carrier of \p fit. The slot's other midambles are already out of \p x.
void channel_estimator::measure_carrier(const samples& x, channel_fit& fit)
{
    // A small carrier error adds j x turn x ramp to the expected chips, where the ramp is
    // those chips times their distance from the middle. Least squares gives the turn.
    samples expected(period_chips), ramp(period_chips);
    for (int tap = 0; tap < channel_taps; ++tap)
        if (fit.taps[tap] != 0.0F)
            add_path(expected, tap - early_taps, fit.taps[tap]);
    for (int i = 0; i < period_chips; ++i)
        ramp[i] = expected[i] * (static_cast<float>(i) - (period_chips - 1) / 2.0F);
    constexpr double hz_per_radian = chip_rate / (2 * M_PI);
    const double weight = energy_of(ramp.data(), period_chips);
    fit.carrier_hz = hz_per_radian *
                     correlation_of(x.data(), ramp.data(), period_chips).imag() / weight;
    fit.carrier_variance = hz_per_radian * hz_per_radian * fit.noise / (2 * weight) +
                           doppler_hz * doppler_hz * fit.usual_power / fit.power;

    // The slope cannot show a large error. With the midamble's chips taken out, such an
    // error is a line in the spectrum, whose bins are 10 kHz apart. A line counts if it
    // is stronger than the fitted channel would be at 0 Hz, and far above a bin's noise.
    volk_32fc_x2_multiply_conjugate_32fc(d_forward.get_inbuf(), x.data(),
                                         d_midamble.data(), period_chips);
    d_forward.execute();
    const float least = std::max(period_chips * period_chips * fit.power,
                                 2 * sure_snr * period_chips * fit.noise);
    fit.is_far_off =
        std::any_of(d_forward.get_outbuf() + 1, d_forward.get_outbuf() + period_chips,
                    [least](sample line) { return std::norm(line) > least; });
}

} // namespace gr::tfci::air::tdd
