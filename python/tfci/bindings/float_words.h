// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

namespace gr::tfci::bindings {

/*!
 * Words of any precision as floats, or as complex floats. A word of doubles that float
 * cannot hold is divided by a power of two first.
 */
template <typename T>
class float_words
{
public:
    //! \p given holds whole words of \p n items.
    float_words(const py::array& given, py::ssize_t n)
    {
        if (given.itemsize() <= py::ssize_t{ sizeof(T) }) {
            d_items = aligned_as<T>(given);
            return;
        }
        const auto wide = aligned_as<wide_type>(given);
        d_items = dense<T>(given.size());
        const auto* in = reinterpret_cast<const double*>(wide.data());
        auto* out = reinterpret_cast<float*>(d_items.mutable_data());
        const py::ssize_t reals = std::is_same_v<T, float> ? n : 2 * n;
        for (py::ssize_t word = 0; word < given.size() / n;
             ++word, in += reals, out += reals) {
            const int exponent = excess_exponent(in, reals);
            if (exponent == 0) {
                std::copy_n(in, reals, out);
                continue;
            }
            std::transform(in, in + reals, out, [=](double x) {
                return static_cast<float>(std::ldexp(x, -exponent));
            });
            d_exponents.resize(given.size() / n);
            d_exponents[word] = exponent;
        }
    }

    const T* data() const { return d_items.data(); }

    bool any_is_scaled() const { return !d_exponents.empty(); }

    //! The power of two by which a word was divided, if any_is_scaled().
    int exponent(std::size_t word) const { return d_exponents[word]; }

private:
    using wide_type =
        std::conditional_t<std::is_same_v<T, float>, double, std::complex<double>>;

    //! A scaled word stays far from 1, so that what is derived from it is still extreme.
    static int excess_exponent(const double* word, py::ssize_t reals)
    {
        constexpr double least_peak = 1e-30, most_peak = 1e38;
        constexpr int scaled_exponent = 60;
        double peak = 0;
        for (py::ssize_t i = 0; i < reals; ++i)
            peak = std::isfinite(word[i]) ? std::max(peak, std::abs(word[i])) : peak;
        if (peak == 0 || (peak >= least_peak && peak <= most_peak))
            return 0;
        return std::ilogb(peak) - (peak > 1 ? scaled_exponent : -scaled_exponent);
    }

    dense<T> d_items;
    std::vector<int> d_exponents;
};

} // namespace gr::tfci::bindings
