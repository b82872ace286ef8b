// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link_layout.h"
#include "pulse_filter.h"

#include <gnuradio/filter/fft_filter.h>

#include <optional>

namespace gr::tfci::air {

/*!
 * Blanks what is not a number, removes DC, applies the matched filter, and keeps the
 * result at the working rate. Index 0 is input sample 0, with no filter delay.
 */
class front_end
{
public:
    //! Zeros that stand before the first sample.
    static constexpr int lead_in = 512;

    explicit front_end(double sample_rate);

    void push(const sample* in, std::size_t count);

    //! Filters what is left, and adds \p zeros after it.
    void finish(int zeros);

    //! Makes room once, so that growing never holds two copies.
    void reserve(std::size_t count) { d_kept.reserve(count); }

    //! Lets go of the samples before \p index, at some time.
    void forget_before(std::int64_t index);

    std::int64_t begin() const { return d_first; }
    std::int64_t end() const
    {
        return d_first + static_cast<std::int64_t>(d_kept.size());
    }
    const sample* at(std::int64_t index) const { return &d_kept[index - d_first]; }

    //! The index that the input has reached.
    double input_end() const { return static_cast<double>(d_inputs) / d_step; }

    //! The input sample at an index.
    double input_sample(double index) const { return index * d_step; }

private:
    void filter_block();

    double d_step;
    // The FFT filter is faster, but cannot change the rate.
    std::optional<gr::filter::kernel::fft_filter_ccf> d_same_rate;
    std::optional<pulse_filter> d_other_rate;
    samples d_block;
    volk::vector<float> d_ones;
    std::size_t d_filled = 0;
    std::int64_t d_inputs = 0;
    samples d_kept;
    std::int64_t d_first = -lead_in;
};

//! Multiplies sample i by exp(j (phase + i x step)). \p out may be \p in.
void rotate(sample* out, const sample* in, int count, double phase, double step);

//! The sum of the squared magnitudes.
float energy_of(const sample* x, int count);

} // namespace gr::tfci::air
