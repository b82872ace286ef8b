// SPDX-License-Identifier: GPL-3.0-or-later
#include "wiener_filter.h"

#include <boost/math/special_functions/sinc.hpp>

namespace gr::tfci::air::fdd {
namespace {

constexpr int slots = frame_slots;
//! A tick is half a symbol, as the middle of a pilot may lie between two symbols.
constexpr int slot_ticks = 2 * slot_symbols;

using column = std::array<std::complex<double>, slots>;
//! The autocorrelation of a fading gain of power 1, indexed by the lag in ticks.
using gain_correlation = std::array<double, slots * slot_ticks>;

//! Spectra that are flat up to a Doppler shift f, from a walk to 300 km/h at 2 GHz. Their
//! autocorrelation at a lag t is sin(2 pi f t) / (2 pi f t).
const std::vector<gain_correlation>& doppler_spreads()
{
    static const std::vector<gain_correlation> all = [] {
        std::vector<gain_correlation> tables;
        for (const double doppler_hz : { 15, 60, 140, 280, 560 }) {
            gain_correlation& table = tables.emplace_back();
            for (int tick = 0; tick < slots * slot_ticks; ++tick)
                table[tick] = boost::math::sinc_pi(2 * M_PI * doppler_hz * tick /
                                                   slot_ticks / slot_rate);
        }
        return tables;
    }();
    return all;
}

/*!
 * One path's pilots, modelled as a Gaussian fading gain plus noise of power 1.
 *
 * Their covariance C is factored as L L^T. The whitened pilots, L^-1 x pilots, then give
 * both the likelihood of the Doppler spread and the Wiener estimate of the gain.
 */
class fading_model
{
public:
    fading_model(const slot_values& pilots,
                 const gain_correlation& spread,
                 slot_set ignored)
        : d_spread(spread),
          d_power(std::max(least_snr, power_of(pilots) - 1))
    {
        // A slot with this much noise has no say in the estimate.
        constexpr double ignored_slot_noise = 1e12;
        // The Cholesky factorisation and the forward substitution go row by row together.
        for (int i = 0; i < slots; ++i) {
            const double noise = ignored[i] ? ignored_slot_noise : 1;
            d_white[i] = pilots[i];
            for (int j = 0; j <= i; ++j) {
                double sum = covariance((i - j) * slot_ticks) + (i == j ? noise : 0);
                for (int k = 0; k < j; ++k)
                    sum -= d_factor[i][k] * d_factor[j][k];
                if (j < i) {
                    d_factor[i][j] = sum / d_factor[j][j];
                    d_white[i] -= d_factor[i][j] * d_white[j];
                } else {
                    d_factor[i][i] = std::sqrt(sum);
                    d_white[i] /= d_factor[i][i];
                }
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

    symbol_values predict(int pilot_symbols) const
    {
        // Back substitution gives C^-1 x pilots, for the pilots' covariance C. A
        // symbol's estimate is the sum of those weights, each times its
        // covariance with that pilot.
        column weights = d_white;
        for (int i = slots - 1; i >= 0; --i) {
            for (int j = i + 1; j < slots; ++j)
                weights[i] -= d_factor[j][i] * weights[j];
            weights[i] /= d_factor[i][i];
        }
        symbol_values gains;
        for (int symbol = 0; symbol < frame_symbols; ++symbol) {
            // In ticks, from the middle of slot 0's pilot to the middle of this symbol.
            const int after_first_pilot = 2 * symbol + 1 - pilot_symbols;
            std::complex<double> sum;
            for (int i = 0; i < slots; ++i)
                sum += covariance(after_first_pilot - i * slot_ticks) * weights[i];
            gains[symbol] = sample(sum);
        }
        return gains;
    }

private:
    double covariance(int ticks) const { return d_power * d_spread[std::abs(ticks)]; }

    const gain_correlation& d_spread;
    double d_power;
    std::array<std::array<double, slots>, slots> d_factor{};
    column d_white;
};

} // namespace

std::vector<symbol_values> estimate_gains(const std::vector<slot_values>& pilots,
                                          int pilot_symbols,
                                          slot_set ignored)
{
    std::vector<double> likelihoods;
    for (const gain_correlation& spread : doppler_spreads()) {
        double& sum = likelihoods.emplace_back();
        for (const slot_values& path : pilots)
            sum += fading_model(path, spread, ignored).log_likelihood();
    }
    const gain_correlation& best = doppler_spreads()[index_of_max(likelihoods)];
    std::vector<symbol_values> gains;
    gains.reserve(pilots.size());
    for (const slot_values& path : pilots)
        gains.push_back(fading_model(path, best, ignored).predict(pilot_symbols));
    return gains;
}

double residual_hz(const std::vector<slot_values>& pilots, slot_set ignored)
{
    sample turn;
    for (const slot_values& path : pilots)
        for (int slot = 1; slot < slots; ++slot)
            if (!ignored[slot] && !ignored[slot - 1])
                turn += path[slot] * std::conj(path[slot - 1]);
    return std::arg(turn) * slot_rate / (2 * M_PI);
}

} // namespace gr::tfci::air::fdd
