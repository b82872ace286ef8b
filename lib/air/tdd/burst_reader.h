// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_format.h"
#include "tracker.h"

namespace gr::tfci::air::tdd {

//! Each symbol is its gain times what was sent, plus noise of power 1.
struct equalised_symbols {
    std::vector<sample> symbols;
    //! The gains are real, and 0 for a symbol that is erased.
    std::vector<sample> gains;
};

struct equalised_frame {
    equalised_symbols tfci, data;
    //! Whether the channel's midamble is there.
    bool has_bursts = false;
    //! Only when reading at SF 1: the largest share of a burst's energy that lies on a
    //! single code of SF 16. It is about a sixteenth, unless the burst was sent at SF 16.
    float one_codes_share = 0;
};

/*!
 * Reads the two traffic bursts of a tracked frame.
 *
 * Each burst's own midamble gives its channel. A linear MMSE equaliser undoes that
 * channel in the frequency domain, with one FFT for the whole burst. The chips are then
 * despread, and each symbol is scaled so that its noise has a power of 1.
 */
class burst_reader
{
public:
    explicit burst_reader(burst_format format);

    const burst_format& format() const { return d_format; }

    //! This plans no FFT, so it may be called while the stream runs.
    void set_format(const burst_format& format);

    equalised_frame
    read(const window& input, const tracked_frame& frame, bool wants_data);

private:
    //! The amplitude and the noise power of a symbol after equalising and despreading.
    struct symbol_levels {
        float gain, noise;
    };

    symbol_levels equalise(const sample* chips, const channel_fit& channel);
    void despread(const symbol_levels& levels,
                  double spread_hz,
                  double phase_walk,
                  char field,
                  equalised_symbols& out);

    float one_codes_share();

    burst_format d_format;
    int d_cell = any_cell;
    samples d_spreading;
    channel_estimator d_estimator;
    channel_memory d_memory;
    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse; // Its output is the equalised burst.
    samples d_weights;
};

} // namespace gr::tfci::air::tdd
