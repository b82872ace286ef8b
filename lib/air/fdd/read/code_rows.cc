// SPDX-License-Identifier: GPL-3.0-or-later
#include "code_rows.h"

namespace gr::tfci::air::fdd {

tracked_frame combined(const tracked_frame& frame)
{
    float power = 0;
    for (const finger& path : frame.fingers)
        for (const symbol_values& gains : path.gains)
            power += energy_of(gains.data(), frame_symbols) / frame_symbols;
    // Over the noise of 256 chips that the pilot shows.
    const float scale = std::sqrt(2 * symbol_chips * frame.pilot_snr / (power + 1e-20F));

    finger sum{ samples(frame_chips), std::vector<symbol_values>(frame.antennas()) };
    for (int i = 0; i < frame_symbols; ++i) {
        float weight = 1e-20F;
        for (const finger& path : frame.fingers)
            weight += std::norm(path.gains[0][i]);
        for (const finger& path : frame.fingers) {
            const sample share =
                std::conj(path.gains[0][i]) * (scale / std::sqrt(weight));
            add_scaled(&sum.chips[i * symbol_chips], &path.chips[i * symbol_chips],
                       symbol_chips, share);
            for (int antenna = 0; antenna < frame.antennas(); ++antenna)
                sum.gains[antenna][i] += share * path.gains[antenna][i];
        }
    }
    tracked_frame one;
    one.fingers.push_back(std::move(sum));
    one.noise = { 2 * symbol_chips, frame.noise.factors };
    one.pilot_snr = frame.pilot_snr;
    return one;
}

code_rows::code_rows(const samples& chips) : d_rows(symbol_chips * row_floats)
{
    auto* const rows = reinterpret_cast<sample*>(d_rows.data());
    for (int chip = 0; chip < symbol_chips; ++chip)
        for (int i = 0; i < frame_symbols; ++i)
            rows[chip * frame_symbols + i] = chips[i * symbol_chips + chip];
}

void code_rows::split()
{
    constexpr auto half_root = static_cast<float>(M_SQRT1_2);
    const int half_floats = d_sf * row_floats;
    for (float* first = d_rows.data(); first < d_rows.data() + d_rows.size();
         first += 2 * half_floats) {
        float* const second = first + half_floats;
        for (int i = 0; i < half_floats; ++i) {
            const float a = half_root * first[i], b = half_root * second[i];
            first[i] = a + b;
            second[i] = a - b;
        }
    }
    d_sf *= 2;
}

const float* code_rows::row(int ovsf, int index) const
{
    int reversed = 0; // The codes are the Walsh functions in bit-reversed order.
    for (int bit = 1; bit < d_sf; bit *= 2)
        reversed = 2 * reversed + (ovsf & bit ? 1 : 0);
    return &d_rows[(index * d_sf + reversed) * row_floats];
}

samples code_rows::symbols(int ovsf) const
{
    const int rows = symbol_chips / d_sf;
    samples all(rows * frame_symbols);
    for (int index = 0; index < rows; ++index) {
        const auto* const own = reinterpret_cast<const sample*>(row(ovsf, index));
        for (int i = 0; i < frame_symbols; ++i)
            all[i * rows + index] = own[i];
    }
    return all;
}

std::vector<float> code_power_of(const tracked_frame& frame)
{
    code_rows rows(combined(frame).fingers[0].chips);
    while (rows.sf() < symbol_chips)
        rows.split();
    const auto energy = [&](int ovsf) {
        return energy_of(reinterpret_cast<const sample*>(rows.row(ovsf, 0)),
                         frame_symbols) +
               1e-20F;
    };
    std::vector<float> powers_db(symbol_chips);
    for (int ovsf = 0; ovsf < symbol_chips; ++ovsf)
        powers_db[ovsf] = 10 * std::log10(energy(ovsf) / energy(0));
    return powers_db;
}

} // namespace gr::tfci::air::fdd
