// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <gnuradio/fft/fft.h>

namespace gr::tfci::air {

/*!
 * Slides a pattern along a signal at many carrier offsets, by overlap-save. An offset is
 * a shift of the pattern's spectrum, so each costs one product and one inverse FFT.
 *
 * The signal has two samples a chip, and so fills under two thirds of its band. A smaller
 * inverse FFT drops the empty part, and gives fewer outputs for the same stretch of time.
 */
class sliding_correlator
{
public:
    //! The spectra of a signal's overlapping blocks, which serve for every pattern.
    struct blocks {
        std::vector<samples> spectra;
        int outputs_each; //!< How many outputs one block gives.
        int outputs;      //!< How many outputs are wanted in all.
    };

    //! \p pattern_chips is the longest pattern. Blocks lie forward_size - 2 x
    //! pattern_chips samples apart, which must be a multiple of samples_per_output().
    sliding_correlator(int forward_size, int inverse_size, int pattern_chips);

    double samples_per_output() const;

    //! Prepares to try \p lags samples of \p x, from \p first, as the pattern's start.
    blocks cut(const samples& x, int first, int lags);

    //! Prepares a pattern. Noise of power 1 will correlate to a power of \p weight.
    samples pattern(const sample* chips, int count, float weight = 1);

    //! Adds the power at each output to \p sums, for a carrier \p shift bins up.
    void add_power(const blocks& signal, const samples& pattern, int shift, float* sums);

private:
    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse;
    int d_hop_samples;
    volk::vector<float> d_power;
};

} // namespace gr::tfci::air
