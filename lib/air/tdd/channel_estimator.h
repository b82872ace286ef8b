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
    //! With what is only noise left out. The strongest path is at early_taps.
    std::array<sample, channel_taps> taps{};
    //! Of the taps together, and the same in the latest bursts.
    float power = 0, usual_power = 0;
    //! Of a chip, and of a tap.
    float noise = 1, tap_noise = 1;
    //! The taps' power as it was measured, over their noise. Noise alone gives 1.
    float strongest_snr = 0;
    //! The power of all the slot's midambles, over this one's.
    float load = 1;
    //! The carrier that is left, from the turn within the midamble.
    double carrier_hz = 0, carrier_variance = 1e12;
    //! Whether the midamble is stronger at a carrier of 10 kHz or more.
    bool is_far_off = false;

    float snr() const { return power / tap_noise; }
};

//! What the latest bursts have shown of a channel.
struct channel_memory {
    //! Each tap's mean power over its noise.
    std::array<float, channel_taps> tap_snrs{};
    //! In the window's units.
    double power = 0;
    int bursts = 0;

    //! Forgets the taps if a frame starts elsewhere than the last one had it expect.
    void follow(const frame_timing& timing);

    //! By how much a tap's mean must pass that of noise, to be a path.
    float least_excess() const;

    //! Whether this channel has a path where the beacon has its strongest. With a wrong
    //! midamble, that path shows at another delay.
    bool has_main_path() const;

private:
    double d_last_start = 0;
};

//! Divides a midamble by its spectrum, which also parts it from the slot's others.
class channel_estimator
{
public:
    //! The channel's gain at each delay in chips, cyclically.
    using response = std::array<sample, basic_midamble_chips>;

    // The chips of a burst that see a cyclic channel.
    static constexpr int first_chip = field_chips + channel_taps - early_taps;
    static constexpr int end_chip = first_chip + basic_midamble_chips;

    channel_estimator();

    //! The slot's next midamble is \p spacing_chips away. It plans no FFT.
    void set_midamble(const samples& chips, int spacing_chips);

    //! \p x is from first_chip on.
    response response_of(const sample* x);

    //! The noise in each gain. Paths and other midambles are left out.
    static float noise_of(const response& gains);

    //! That over the noise in a chip.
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
