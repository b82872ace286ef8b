// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <gnuradio/fft/fft.h>

#include <optional>

namespace gr::tfci::air {

/*!
 * Subtracts DC and the strongest tones from a block of a millisecond or so.
 *
 * A short FFT finds a tone, and a least-squares fit to the whole block gives its
 * frequency and amplitude. The fit includes DC, so a tone may lie close to 0 Hz. Removing
 * a tone costs the signal only one of the block's dimensions. Nothing is carried from
 * block to block, so a tone may come, go and wander.
 */
class tone_remover
{
public:
    //! \p block_samples is a multiple of 128.
    explicit tone_remover(int block_samples);

    //! Only the first \p count samples are input; the rest of the block is zeros.
    void clean(sample* block, int count);

private:
    void remove_mean(sample* x, int count) const;
    // A frequency is the turn from one sample to the next, in radians.
    std::optional<double> find_tone(const sample* x);
    double refine(const sample* x, double coarse_turn);
    void subtract(sample* x, int count, double turn);

    int d_block_samples;
    gr::fft::fft_complex_fwd d_fft;
    volk::vector<float> d_power;
    samples d_ones;
    samples d_work;
};

} // namespace gr::tfci::air
