// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "chip_run.h"

#include <gnuradio/fft/fft.h>

namespace gr::tfci::air::tdd {

// A channel has a tap at each chip from 5 before the strongest path to 10 after it.
constexpr int early_taps = 5;
constexpr int channel_taps = 16;

//! What one midamble tells. Powers are in the units of its chip_run.
struct channel_fit {
    //! The impulse response, with 0 for a tap that holds only noise. The strongest path
    //! is at early_taps.
    std::array<sample, channel_taps> taps{};
    //! The power of all taps together, and its mean over the latest bursts.
    float power = 0, usual_power = 0;
    //! The noise power in a chip, and in the estimate of a tap.
    float noise = 1, tap_noise = 1;
    //! The highest SNR among the taps that were kept, before they were weighted.
    float strongest_snr = 0;
    //! The power of all the slot's midambles, divided by the power of this midamble.
    float load = 1;
    //! The carrier error that is left, measured by the phase slope within the midamble.
    double carrier_hz = 0, carrier_variance = 1e12;
    //! Whether the midamble correlates better at a carrier error of 10 kHz or more.
    bool is_far_off = false;

    float snr() const { return power / tap_noise; }
};

//! What the latest bursts have shown of a channel.
struct channel_memory {
    //! Each tap's mean power over its noise.
    std::array<float, channel_taps> tap_snrs{};
    //! The mean power of all taps together, in the window's units.
    double power = 0;
    int bursts = 0;

    //! Restarts the means unless this frame starts a whole number of periods after the
    //! last frame, since the taps would no longer line up.
    void follow(const frame_timing& timing);

    //! A tap counts as a path if its mean SNR exceeds 1, that of noise, by this much.
    float least_excess() const;

    //! Whether this channel has a path where the beacon has its strongest. With a wrong
    //! midamble, that path shows at another delay.
    bool has_main_path() const;

private:
    double d_last_start = 0;
};

/*!
 * Estimates a burst's channel from its midamble.
 *
 * A midamble is a code of 128 chips that is continued periodically, so 128 of its chips
 * see a cyclic channel. Dividing their spectrum by the code's gives the impulse response.
 * The slot's other midambles are cyclic shifts of the same code (TS 25.221 5A.2.3), so
 * their channels appear at other delays, apart from this one.
 */
class channel_estimator
{
public:
    //! The channel's gain at each delay in chips, cyclically.
    using response = std::array<sample, basic_midamble_chips>;

    // The chips of a burst that see a cyclic channel.
    static constexpr int first_chip = field_chips + channel_taps - early_taps;
    static constexpr int end_chip = first_chip + basic_midamble_chips;

    channel_estimator();

    //! The slot's next midamble is \p spacing_chips away, which limits the taps. This
    //! plans no FFT, so it may be called while the stream runs.
    void set_midamble(const samples& chips, int spacing_chips);

    //! \p x points to chip first_chip of a burst.
    response response_of(const sample* x);

    //! The noise in each gain. Paths and other midambles are left out.
    static float noise_of(const response& gains);

    //! The noise in a gain, divided by the noise in a chip.
    float noise_gain() const { return d_noise_gain; }

    //! The burst starts at chip \p burst_start of \p chips.
    channel_fit fit(const chip_run& chips, int burst_start, channel_memory& memory);

private:
    bool is_own(int delay) const { return delay >= d_first_delay && delay < d_end_delay; }
    void add_path(samples& chips, int delay, sample gain) const;
    void
    keep_paths(const response& gains, channel_memory& memory, channel_fit& fit) const;
    void measure_carrier(const samples& x, channel_fit& fit);

    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse;
    samples d_midamble; // From first_chip on, twice over.
    samples d_inverse_spectrum;
    float d_noise_gain = 0;
    int d_first_delay = 0, d_end_delay = 0;
};

} // namespace gr::tfci::air::tdd
