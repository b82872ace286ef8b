// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random_source.h"

#include <gnuradio/tfci/simulation.h>

#include <optional>
#include <vector>

namespace gr::tfci {

/*!
 * A real Gaussian process of variance 1 with the Jakes spectrum, at evenly spaced times.
 *
 * A realisation is a sum of fixed shapes, each times an independent Gaussian number. The
 * shapes are the columns of the covariance's Cholesky factor, so the autocorrelation is
 * the Bessel function J0 at any speed. With pivoting, a slow process needs only a few.
 */
class jakes_process
{
public:
    //! \p doppler is the largest shift, in cycles a sample.
    jakes_process(int samples, double doppler);

    //! How many independent Gaussian numbers one realisation takes.
    int rank() const { return d_rank; }

    //! How many floats realise() writes: the samples, padded to whole vectors.
    int stride() const { return d_stride; }

    void realise(const float* gaussians, float* out) const;

private:
    int d_stride;
    int d_rank = 0;
    std::vector<float> d_shapes; // [rank][stride]
};

//! The received power in each slot of a Rayleigh channel, over a run of words. Each path
//! has one Jakes process for I and one for Q. Runs are independent of each other.
class fading
{
public:
    //! A run has at least \p words_per_run words.
    explicit fading(const simulation_settings& settings, int words_per_run = 1);

    int slots_per_word() const { return d_slots_per_word; }
    int words_per_run() const { return d_words_per_run; }

    //! Writes the power of every slot of \p runs runs. The mean power is 1.
    void generate(random_source& random, int runs, float* power) const;

private:
    void control_power(random_source& random, float* power) const;

    int d_slots_per_word;
    int d_words_per_run;
    int d_settling_slots; // Before the first word, for the power control loop.
    int d_paths;
    jakes_process d_process;
    float d_scale = 1; // Brings the mean power to 1 under power control.
};

//! The fading that the settings ask for, if any. Throws std::invalid_argument for wrong
//! ones.
std::optional<fading> fading_of(const simulation_settings& settings,
                                int words_per_run = 1);

} // namespace gr::tfci
