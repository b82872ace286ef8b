// SPDX-License-Identifier: GPL-3.0-or-later
#include "sliding_correlator.h"

#include <volk/volk.h>

#include <cmath>

namespace gr::tfci::air {

sliding_correlator::sliding_correlator(int forward_size,
                                       int inverse_size,
                                       int pattern_chips)
    : d_forward(forward_size),
      d_inverse(inverse_size),
      d_hop_samples(forward_size - 2 * pattern_chips),
      d_power(inverse_size)
{
}

double sliding_correlator::samples_per_output() const
{
    return static_cast<double>(d_forward.inbuf_length()) / d_inverse.inbuf_length();
}

sliding_correlator::blocks sliding_correlator::cut(const samples& x, int first, int lags)
{
    const int size = d_forward.inbuf_length(), half = d_inverse.inbuf_length() / 2;
    blocks signal{ {},
                   static_cast<int>(std::lround(d_hop_samples / samples_per_output())),
                   static_cast<int>(std::ceil(lags / samples_per_output())) };
    sample *const in = d_forward.get_inbuf(), *const out = d_forward.get_outbuf();
    for (int at = first; at < first + lags; at += d_hop_samples) {
        const int count = std::min(size, static_cast<int>(x.size()) - at);
        std::fill(std::copy_n(&x.at(at), count, in), in + size, 0);
        d_forward.execute();
        // Keep the bins around DC, from the lowest frequency up. This order shifts the
        // outputs in frequency, which does not change their power.
        samples& spectrum = signal.spectra.emplace_back(out + size - half, out + size);
        spectrum.insert(spectrum.end(), out, out + half);
    }
    return signal;
}

samples sliding_correlator::pattern(const sample* chips, int count, float weight)
{
    const int size = d_forward.inbuf_length();
    const float gain =
        std::sqrt(weight / energy_of(chips, count)) / static_cast<float>(size);
    sample *const in = d_forward.get_inbuf(), *const out = d_forward.get_outbuf();
    std::fill_n(in, size, 0);
    for (int i = 0; i < count; ++i)
        in[2 * i] = gain * chips[i];
    d_forward.execute();
    // The spectrum is stored twice, so that every cyclic shift of it is contiguous.
    samples spectrum(out, out + size);
    spectrum.insert(spectrum.end(), out, out + size);
    return spectrum;
}

void sliding_correlator::add_power(const blocks& signal,
                                   const samples& pattern,
                                   int shift,
                                   float* sums)
{
    const int size = d_forward.inbuf_length(), kept = d_inverse.inbuf_length();
    // The signal's first bin is -kept / 2, which meets the pattern's bin that is lower by
    // the shift. Adding 2 * size keeps the remainder from being negative.
    const sample* shifted = &pattern[(2 * size - kept / 2 - shift) % size];
    int left = signal.outputs;
    for (const samples& spectrum : signal.spectra) {
        volk_32fc_x2_multiply_conjugate_32fc(d_inverse.get_inbuf(), spectrum.data(),
                                             shifted, kept);
        d_inverse.execute();
        const int count = std::min(left, signal.outputs_each);
        volk_32fc_magnitude_squared_32f(d_power.data(), d_inverse.get_outbuf(), count);
        volk_32f_x2_add_32f(sums, sums, d_power.data(), count);
        sums += count;
        left -= count;
    }
}

} // namespace gr::tfci::air
