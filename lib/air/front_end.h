// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "history.h"
#include "pulse_filter.h"
#include "tone_remover.h"

#include <gnuradio/filter/fft_filter.h>

namespace gr::tfci::air {

//! What a radio delivers.
struct input_format {
    //! The rate that the radio was asked for.
    double sample_rate;
    //! How far the wanted carrier is from the centre.
    double freq_offset_hz = 0;
    //! By how many parts per million the radio's clock is fast.
    double clock_ppm = 0;

    double true_rate() const { return sample_rate * (1 + clock_ppm / 1e6); }
};

//! Returns \p format, or throws if one of its values is out of range.
input_format checked(const input_format& format, double least_rate, double most_rate);

/*!
 * Blanks what is not a number, removes DC and tones, tunes, and applies the matched
 * filter. It keeps the last second at two samples a chip. The filter's delay is taken
 * out, so index 0 is input sample 0.
 */
class front_end
{
public:
    //! DC and tones are taken to be steady for about \p block_seconds.
    front_end(const input_format& format, double chip_rate, double block_seconds);

    //! Starts again at input 0, and keeps the tuning.
    void reset();

    void push(const sample* in, std::size_t count);

    //! Says that \p seconds of signal were lost before the next input; 0 if the length
    //! is unknown.
    void declare_discontinuity(double seconds);

    //! Moves another frequency to the centre. That is a discontinuity of no length.
    void tune(double freq_offset_hz);

    //! Ends the input, and filters the samples that still wait for a whole block. A later
    //! push() opens it again.
    void finish();

    const history& output() const { return d_output; }
    void forget_before(std::int64_t index) { d_output.forget_before(index); }

    //! The input sample at an index of the output.
    std::uint64_t input_sample(double index) const;

    //! The least distance between two paths that the input's band can tell apart.
    double resolution_samples() const;

private:
    std::int64_t position_of_input(std::int64_t input) const;
    int filter_delay() const;
    void filter_block();

    double d_input_rate;
    double d_output_rate;
    double d_tuning_hz;
    // The FFT filter is faster, but cannot change the rate.
    std::optional<gr::filter::kernel::fft_filter_ccf> d_same_rate;
    std::optional<pulse_filter> d_other_rate;
    samples d_block;
    samples d_filtered;
    tone_remover d_tones;
    history d_output;
    std::size_t d_filled = 0;  // How many samples of d_block are input.
    std::int64_t d_inputs = 0; // How many samples were pushed since reset().
    double d_phase = 0;        // The tuning oscillator's phase, in radians.
};

} // namespace gr::tfci::air
