// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <cstdint>

namespace gr::tfci::air {

//! How many chips the pulse reaches to each side.
constexpr int pulse_reach = 8;

//! The root raised cosine of roll-off 0.22, with a sum of \p gain.
std::vector<float> pulse_taps(double gain, double rate, double chip_rate, int taps);

/*!
 * A polyphase resampler whose filter is the pulse.
 *
 * Output m is centred on the input at m x input_rate / output_rate, which is computed
 * afresh for each m. GNU Radio's resamplers accumulate their phase in a float, so their
 * sample counts would drift.
 */
class pulse_filter
{
public:
    pulse_filter(double input_rate, double output_rate, double chip_rate);

    //! Starts again at input 0.
    void reset();

    //! How many outputs filter() will write for this many more inputs.
    std::size_t outputs_for(std::size_t inputs) const;

    void filter(const sample* in, std::size_t inputs, sample* out);

    //! The largest factor by which an output's magnitude can exceed the largest input's.
    float peak_gain() const { return d_peak_gain; }

private:
    double d_inputs_per_output;
    int d_reach_inputs; // To each side of an output.
    float d_peak_gain = 0;
    int d_row_floats;
    volk::vector<float> d_taps; // A row for each phase, with each tap twice: for I and Q.
    samples d_recent;
    std::int64_t d_first = 0; // The index of d_recent[0].
    std::int64_t d_inputs = 0;
    std::int64_t d_outputs = 0;
};

} // namespace gr::tfci::air
