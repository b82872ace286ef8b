// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequences.h"
#include "air/ovsf.h"
#include "tdd_codes.h"
#include "unconfirmed.h"

#include <cstring>

namespace gr::tfci::air::tdd {
namespace {

//! The chips of a row of tdd_codes.csv, whose hex digits give the highest bit first. A 1
//! is +1 and a 0 is -1. Chip i, counted from 1, is multiplied by \p turn to the power i.
samples chips_of(const std::string& table, int index, sample turn)
{
    const std::string key = '\n' + table + ',' + std::to_string(index) + ',';
    const char* const row = std::strstr(tdd_codes_csv, key.c_str());
    if (!row)
        throw std::logic_error("tdd_codes.csv has no row " + key);
    samples chips;
    sample phase = 1;
    for (const char* digit = row + key.size(); std::isxdigit(*digit); ++digit) {
        const int bits = std::stoi(std::string(1, *digit), nullptr, 16);
        for (int bit = 8; bit > 0; bit /= 2) {
            phase *= turn;
            chips.push_back(bits & bit ? phase : -phase);
        }
    }
    return chips;
}

} // namespace

samples spreading_chips(int cell, int sf, int ovsf)
{
    constexpr std::array<sample, 4> quarters = {
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
    };
    samples chips =
        chips_of("scrambling", unconfirmed::code_of_cell(cell), unconfirmed::code_turn);
    if (sf == 1)
        return chips;
    const std::vector<float> code = ovsf_code(sf, ovsf);
    for (int i = 0; i < sf; ++i)
        chips[i] *= code[i] * quarters[unconfirmed::multiplier_quarters.at(ovsf)];
    return chips;
}

samples sync_dl(int cell)
{
    return chips_of("sync_dl", cell / cells_a_group, unconfirmed::code_turn);
}

samples midamble(int cell, int number, int count)
{
    const samples basic = chips_of("midamble", unconfirmed::code_of_cell(cell), { 0, 1 });
    // The K midambles lie W = 128 / K chips apart: m(k)[i] = m[(i + (K - k) W) mod 128].
    // TS 25.221 5A.2.3 makes them shifts of one code. The formula is that of another
    // implementation, adswill/OnAir.
    const int shift = (count - number) * (basic_midamble_chips / count);
    samples chips(midamble_chips);
    for (int i = 0; i < midamble_chips; ++i)
        chips[i] = basic[(i + shift) % basic_midamble_chips];
    return chips;
}

} // namespace gr::tfci::air::tdd
