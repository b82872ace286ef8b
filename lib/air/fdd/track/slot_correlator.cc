// SPDX-License-Identifier: GPL-3.0-or-later
#include "slot_correlator.h"
#include "air/interpolator.h"

#include <volk/volk.h>

namespace gr::tfci::air::fdd {
namespace {

//! The FFT must hold a slot's pilot and all the lags, so the uplink's short pilot takes a
//! smaller one. Both sizes have only small prime factors.
int slot_fft_size(const link_layout& layout)
{
    return layout.pilot_symbols < slot_symbols ? 3360 : 5376;
}

} // namespace

slot_correlator::slot_correlator(std::vector<link_layout> layouts)
    : d_forward(slot_fft_size(layouts[0])),
      d_inverse(slot_fft_size(layouts[0])),
      d_slots(frame_slots * slot_span),
      d_gains(layouts[0].antennas() * frame_slots * lags)
{
    set_layouts(std::move(layouts));
}

void slot_correlator::set_layouts(std::vector<link_layout> layouts)
{
    d_layouts = std::move(layouts);
    d_used = 0;
    d_pilot_spectra.clear();
    for (const link_layout& layout : d_layouts)
        add_spectra(layout);
}

void slot_correlator::add_spectra(const link_layout& layout)
{
    const int size = d_forward.inbuf_length();
    for (int antenna = 0; antenna < layout.antennas(); ++antenna)
        for (int slot = 0; slot < frame_slots; ++slot) {
            const samples chips = layout.pilot_chips(antenna, slot, layout.pilot_symbols);
            samples pilot = stuffed(chips.data(), static_cast<int>(chips.size()));
            pilot.resize(size);
            std::copy(pilot.begin(), pilot.end(), d_forward.get_inbuf());
            d_forward.execute();
            d_pilot_spectra.emplace_back(d_forward.get_outbuf(),
                                         d_forward.get_outbuf() + size);
        }
}

void slot_correlator::cut(const samples& x, const frame_timing& timing)
{
    constexpr int count = slot_samples + lags;
    const double turn = -2 * M_PI * timing.carrier_hz / working_rate;
    // A whole slot is cut with the drift that has built up by this point in it.
    constexpr double share_of_slot = 0.4;
    std::array<float, frame_slots> power{};
    for (int slot = 0; slot < frame_slots; ++slot) {
        const double start = timing.start + slot * slot_samples +
                             timing.drift * (slot + share_of_slot) / frame_slots;
        const double first = std::floor(start) - lags / 2.0;
        d_zero_lag[slot] = start - first;

        sample* turned = &d_slots[slot * slot_span];
        if (first >= 0 && first + count <= static_cast<double>(x.size()))
            rotate(turned, &x[static_cast<std::size_t>(first)], count,
                   turn * (first - timing.start), turn);
        else
            std::fill_n(turned, count, 0);
        power[slot] = energy_of(turned, count) / count;
    }

    // A loud slot is scaled by its own power, so that a burst cannot outweigh the rest of
    // the frame. A quiet one is scaled by the median, so that a fade is not amplified.
    const float usual = median_of(power);
    for (int slot = 0; slot < frame_slots; ++slot) {
        // Every chip of a scrambling code has an energy of 2.
        const float noise = std::max(power[slot], usual) * 2 * symbol_chips;
        d_scale[slot] = noise > 1e-30F ? 1 / std::sqrt(noise) : 0;
    }
}

void slot_correlator::correlate(int antennas)
{
    d_antennas = antennas;
    const int size = d_forward.inbuf_length();
    const auto scale = static_cast<float>(1 / std::sqrt(layout().pilot_symbols) / size);
    const samples* spectra = &d_pilot_spectra[d_used * layout().antennas() * frame_slots];
    for (int slot = 0; slot < frame_slots; ++slot) {
        std::copy_n(&d_slots[slot * slot_span], size, d_forward.get_inbuf());
        d_forward.execute();
        for (int row = slot; row < antennas * frame_slots; row += frame_slots) {
            volk_32fc_x2_multiply_conjugate_32fc(
                d_inverse.get_inbuf(), d_forward.get_outbuf(), spectra[row].data(), size);
            d_inverse.execute();
            for (int lag = 0; lag < lags; ++lag)
                d_gains[row * lags + lag] =
                    d_inverse.get_outbuf()[lag] * (scale * d_scale[slot]);
        }
    }
}

slot_values slot_correlator::pilots(int antenna, double delay, double drift) const
{
    slot_values values;
    for (int slot = 0; slot < frame_slots; ++slot) {
        const interpolator at(d_zero_lag[slot] + delay +
                              drift * ((slot + 0.5) / frame_slots - 0.5));
        values[slot] = at(&d_gains[(antenna * frame_slots + slot) * lags]);
    }
    return values;
}

samples slot_correlator::chips(double delay) const
{
    samples out(frame_chips);
    for (int slot = 0; slot < frame_slots; ++slot) {
        interpolator at(d_zero_lag[slot] + delay);
        for (float& weight : at.weights)
            weight *= d_scale[slot];
        const sample* turned = &d_slots[slot * slot_span];
        sample* chips = &out[slot * slot_chips];
        for (int i = 0; i < slot_chips; ++i)
            chips[i] = at(turned + 2 * i);
        volk_32fc_x2_multiply_conjugate_32fc(
            chips, chips, &layout().scrambling[slot * slot_chips], slot_chips);
    }
    return out;
}

} // namespace gr::tfci::air::fdd
