// SPDX-License-Identifier: GPL-3.0-or-later
#include "period_meter.h"

#include <boost/math/special_functions/gamma.hpp>
#include <volk/volk.h>

#include <numeric>

namespace gr::tfci::air {
namespace {

constexpr int reach_samples = 4096;
constexpr int fft_size = 4 * reach_samples;
constexpr int hop_samples = 2 * reach_samples;
constexpr int remembered_windows = 16;

} // namespace

period_meter::period_meter(int nominal_samples)
    : d_nominal_samples(nominal_samples),
      d_forward(fft_size),
      d_inverse(fft_size),
      d_power(2 * reach_samples + 1)
{
}

void period_meter::reset() { d_windows = 0; }

void period_meter::add(const samples& x)
{
    const auto transform = [&](int first, int count) {
        sample* const in = d_forward.get_inbuf();
        std::fill(std::copy_n(&x[first], count, in), in + fft_size, 0);
        d_forward.execute();
        return d_forward.get_outbuf();
    };
    // Correlate each piece of the window with the samples about one frame later. The
    // pieces' cross-spectra are summed, so that one inverse FFT gives every period.
    sample* const sum = d_inverse.get_inbuf();
    std::fill_n(sum, fft_size, 0);
    samples product(fft_size);
    const int later = d_nominal_samples - reach_samples;
    for (int at = 0; at + later + fft_size <= static_cast<int>(x.size());
         at += hop_samples) {
        std::copy_n(transform(at, hop_samples), fft_size, product.begin());
        volk_32fc_x2_multiply_conjugate_32fc(
            product.data(), transform(at + later, fft_size), product.data(), fft_size);
        volk_32fc_x2_add_32fc(sum, sum, product.data(), fft_size);
    }
    d_inverse.execute();

    const auto periods = static_cast<int>(d_power.size());
    const float mean = energy_of(d_inverse.get_outbuf(), periods) / periods;
    if (mean <= 0)
        return;
    d_windows = std::min(d_windows + 1, remembered_windows);
    for (int i = 0; i < periods; ++i)
        d_power[i] += (std::norm(d_inverse.get_outbuf()[i]) / mean - d_power[i]) /
                      static_cast<float>(d_windows);
}

std::optional<double> period_meter::ratio() const
{
    // In noise, each power is a mean of exponential variables, so it has a gamma
    // distribution. Windows overlap by half, so only about half of them are independent.
    constexpr double false_alarm = 1e-11;
    const double independent = (d_windows + 1) / 2.0;
    const int at = std::clamp(index_of_max(d_power), 1, 2 * reach_samples - 1);
    if (d_windows == 0 ||
        boost::math::gamma_q(independent, independent * d_power[at]) > false_alarm)
        return std::nullopt;
    // A signal's echoes give peaks close to the main one. A strong peak further away
    // comes from impulses or a buzz, and then there is no answer.
    constexpr int echo_samples = 80;
    for (int i = 0; i <= 2 * reach_samples; ++i)
        if (std::abs(i - at) > echo_samples && d_power[i] > d_power[at] / 2)
            return std::nullopt;
    const auto size = [&](int i) { return std::sqrt(d_power[i]); };
    return 1 + (at - reach_samples + vertex(size(at - 1), size(at), size(at + 1))) /
                   d_nominal_samples;
}

std::optional<double> period_meter::ratio_beyond(double most_drift_samples) const
{
    const std::optional<double> found = ratio();
    if (!found)
        return std::nullopt;
    const double drift_samples = std::abs(*found - 1) * d_nominal_samples;
    return drift_samples > most_drift_samples ? found : std::nullopt;
}

} // namespace gr::tfci::air
