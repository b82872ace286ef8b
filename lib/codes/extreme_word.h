// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::tfci {

/*!
 * A word that floats cannot decode as it stands: it holds NaN or an infinity, or its
 * energy leaves their range. Gives finite stand-ins for its soft bits.
 */
class extreme_word
{
public:
    template <typename T>
    extreme_word(const T* soft, int length)
    {
        double peak = 0;
        for (int i = 0; i < length; ++i) {
            if (std::isfinite(soft[i]))
                peak = std::max<double>(peak, std::abs(soft[i]));
            d_has_infinity |= std::isinf(soft[i]);
        }
        if (peak == 0)
            return;
        d_largest = std::frexp(peak, &d_exponent);
        d_certain = 0;
        for (int i = 0; i < length; ++i)
            if (std::isfinite(soft[i]))
                d_certain += 2 * std::abs(to_decide(soft[i]));
    }

    bool has_infinity() const { return d_has_infinity; }

    //! The stand-in that decides the value. A finite bit is scaled by a power of two, and
    //! NaN becomes 0. An infinity outweighs all finite bits together.
    double to_decide(double x) const { return replace(x, d_certain); }

    //! The same, but an infinity counts as the largest finite bit.
    double for_confidence(double x) const { return replace(x, d_largest); }

    //! Undoes the scaling.
    double unscale(double x) const { return std::ldexp(x, d_exponent); }

private:
    double replace(double x, double infinity) const
    {
        if (std::isfinite(x))
            return std::ldexp(x, -d_exponent);
        return std::isnan(x) ? 0 : std::copysign(infinity, x);
    }

    int d_exponent = 0;   // Finite bits are divided by 2 to this power.
    double d_largest = 1; // The largest finite magnitude, once scaled.
    double d_certain = 1; // Twice the sum of the finite magnitudes, once scaled.
    bool d_has_infinity = false;
};

} // namespace gr::tfci
