// SPDX-License-Identifier: GPL-3.0-or-later
#include "slot_correlator.h"
#include "front_end.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::tfci::air {
namespace {

//! Cubic interpolation of value(i). The pulse is smooth enough at two samples a chip.
template <typename Value>
sample interpolate(double position, Value value)
{
    constexpr float a = -0.75F;
    const auto whole = static_cast<int>(position);
    const auto t = static_cast<float>(position - whole), u = 1 - t;
    const auto near = [](float d) { return ((a + 2) * d - (a + 3)) * d * d + 1; };
    return a * t * u * (u * value(whole - 1) + t * value(whole + 2)) +
           near(t) * value(whole) + near(u) * value(whole + 1);
}

//! Sizes with small factors that hold a slot's pilot and the delays.
int fft_size(const link_layout& layout)
{
    return layout.pilot_chips < slot_chips ? 3328 : 5376;
}

} // namespace

float power_of(const slot_values& values)
{
    float sum = 0;
    for (const sample x : values)
        sum += x.real() * x.real() + x.imag() * x.imag();
    return sum / frame_slots;
}

slot_correlator::slot_correlator(link_layout layout)
    : d_layout(std::move(layout)),
      d_carrier(stuffed(d_layout.carrier.data(), frame_chips)),
      d_forward(fft_size(d_layout)),
      d_inverse(fft_size(d_layout)),
      d_slots(frame_slots * slot_span)
{
    const int size = fft_size(d_layout);
    for (int slot = 0; slot < frame_slots; ++slot) {
        samples pilot = stuffed(&d_layout.pilot[slot * slot_chips], d_layout.pilot_chips);
        pilot.resize(size);
        std::copy(pilot.begin(), pilot.end(), d_forward.get_inbuf());
        d_forward.execute();
        d_pilot_spectra.emplace_back(d_forward.get_outbuf(),
                                     d_forward.get_outbuf() + size);
    }
}

void slot_correlator::correlate(const sample* x, const frame_timing& timing)
{
    const int size = fft_size(d_layout);
    const double turn = -2 * M_PI * timing.carrier_hz / working_rate;
    std::array<float, frame_slots> noise{};
    for (int slot = 0; slot < frame_slots; ++slot) {
        const double start = timing.start + slot * slot_samples +
                             timing.drift * (slot + 0.4) / frame_slots;
        const double first = std::floor(start) - lags / 2.0;
        d_zero_lag[slot] = start - first;

        sample* turned = &d_slots[slot * slot_span];
        rotate(turned, x + static_cast<std::int64_t>(first), slot_samples + lags,
               turn * (first - timing.start), turn);
        // Every chip has an energy of 2, and there is one for every two samples.
        noise[slot] = energy_of(turned, slot_samples + lags) / (slot_samples + lags) *
                      static_cast<float>(2 * d_layout.pilot_chips);

        std::copy_n(turned, size, d_forward.get_inbuf());
        d_forward.execute();
        volk_32fc_x2_multiply_conjugate_32fc(d_inverse.get_inbuf(),
                                             d_forward.get_outbuf(),
                                             d_pilot_spectra[slot].data(), size);
        d_inverse.execute();
        std::copy_n(d_inverse.get_outbuf(), lags, d_gains[slot].begin());
    }

    // A burst must not outvote the frame, but a fade must stay a fade.
    auto sorted = noise;
    std::nth_element(sorted.begin(), sorted.begin() + frame_slots / 2, sorted.end());
    for (int slot = 0; slot < frame_slots; ++slot) {
        const float level = std::max(noise[slot], sorted[frame_slots / 2]);
        d_scale[slot] = level > 1e-30F ? 1 / std::sqrt(level) : 0;
        for (sample& gain : d_gains[slot])
            gain *= d_scale[slot] / static_cast<float>(size);
    }
}

slot_values slot_correlator::pilots(double delay, double drift) const
{
    slot_values values;
    for (int slot = 0; slot < frame_slots; ++slot)
        values[slot] =
            interpolate(d_zero_lag[slot] + delay + drift * (slot - 7) / frame_slots,
                        [&](int lag) { return d_gains[slot][lag]; });
    return values;
}

sample slot_correlator::symbol(int slot, int index, double delay) const
{
    const int length = 2 * d_layout.format.sf, first = index * length;
    const sample sum = interpolate(d_zero_lag[slot] + delay, [&](int lag) {
        sample product;
        volk_32fc_x2_conjugate_dot_prod_32fc(
            &product, &d_slots[slot * slot_span + first + lag],
            &d_carrier[slot * slot_samples + first], length);
        return product;
    });
    return sum * d_scale[slot];
}

} // namespace gr::tfci::air
