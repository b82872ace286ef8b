// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimate.h"

#include <boost/math/special_functions/sinc.hpp>

namespace gr::tfci::air {
namespace {

constexpr int slots = frame_slots;
constexpr double slot_rate = chip_rate / slot_chips;

using column = std::array<std::complex<double>, slots>;

//! A gain whose spectrum is flat up to a Doppler shift, seen in noise.
class fading_model
{
public:
    fading_model(const slot_values& pilots, double doppler_hz)
        : d_doppler_hz(doppler_hz),
          d_power(std::max(0.1F, power_of(pilots) - 1))
    {
        std::array<double, slots> by_lag{};
        for (int lag = 0; lag < slots; ++lag)
            by_lag[lag] = covariance(lag) + (lag == 0);
        // Cholesky factorisation, and the pilots whitened by it.
        for (int i = 0; i < slots; ++i) {
            d_white[i] = pilots[i];
            for (int j = 0; j <= i; ++j) {
                double sum = by_lag[i - j];
                for (int k = 0; k < j; ++k)
                    sum -= d_factor[i][k] * d_factor[j][k];
                d_factor[i][j] = j < i ? sum / d_factor[j][j] : std::sqrt(sum);
                d_white[i] = j < i ? d_white[i] - d_factor[i][j] * d_white[j]
                                   : d_white[i] / d_factor[i][i];
            }
        }
    }

    double log_likelihood() const
    {
        double sum = 0;
        for (int i = 0; i < slots; ++i)
            sum -= std::norm(d_white[i]) + 2 * std::log(d_factor[i][i]);
        return sum;
    }

    slot_values predict(double shift) const
    {
        column weights = d_white;
        for (int i = slots - 1; i >= 0; --i) {
            for (int j = i + 1; j < slots; ++j)
                weights[i] -= d_factor[j][i] * weights[j];
            weights[i] /= d_factor[i][i];
        }
        slot_values gains{};
        for (int lag = 1 - slots; lag < slots; ++lag) {
            const double shared = covariance(lag + shift);
            for (int i = std::max(0, lag); i < std::min(slots, slots + lag); ++i)
                gains[i] += sample(shared * weights[i - lag]);
        }
        return gains;
    }

private:
    double covariance(double lag) const
    {
        return d_power * boost::math::sinc_pi(2 * M_PI * d_doppler_hz * lag / slot_rate);
    }

    double d_doppler_hz;
    double d_power;
    std::array<std::array<double, slots>, slots> d_factor{};
    column d_white;
};

} // namespace

std::vector<slot_values> estimate_gains(const std::vector<slot_values>& pilots,
                                        double shift)
{
    std::pair<double, double> best{ -HUGE_VAL, 0 };
    for (const double doppler_hz : { 15, 60, 140, 280, 560 }) {
        double likelihood = 0;
        for (const slot_values& path : pilots)
            likelihood += fading_model(path, doppler_hz).log_likelihood();
        best = std::max(best, { likelihood, doppler_hz });
    }
    std::vector<slot_values> gains;
    gains.reserve(pilots.size());
    for (const slot_values& path : pilots)
        gains.push_back(fading_model(path, best.second).predict(shift));
    return gains;
}

double residual_hz(const std::vector<slot_values>& pilots)
{
    sample turn;
    for (const slot_values& path : pilots)
        for (int slot = 1; slot < slots; ++slot)
            turn += path[slot] * std::conj(path[slot - 1]);
    return std::arg(turn) * slot_rate / (2 * M_PI);
}

} // namespace gr::tfci::air
