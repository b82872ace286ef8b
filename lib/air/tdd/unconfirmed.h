// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/samples.h"

#include <array>
#include <string>

// Every fact of 1.28 Mcps TDD that was recalled or inferred, and not read in the
// standard. No real signal has confirmed them. Both ends of the link take them from here.
namespace gr::tfci::air::tdd::unconfirmed {

//! Element i of a scrambling code or a SYNC-DL is sent times this to the power i.
constexpr sample code_turn = { 0, 1 };

//! Which scrambling code and basic midamble a cell has. They are the same in every frame.
constexpr int code_of_cell(int cell) { return cell; }

//! The spreading factors of the downlink.
constexpr std::array<int, 2> spreading_factors = { 16, 1 };

//! The multiplier w(16,k) of TS 25.223 6.3, in quarter turns. That of c(1,1) is 1.
constexpr std::array<int, 16> multiplier_quarters = { 2, 3, 0, 0, 1, 2, 2, 0,
                                                      3, 1, 0, 1, 3, 3, 1, 2 };

//! The amplitude of a burst's data over that of its midamble.
constexpr float data_amplitude = 1;

//! The beacon's modulation. The beacon has no TFCI.
constexpr const char* beacon_modulation = "qpsk";

/*!
 * What a burst's symbols carry, in order: 'd' data, 't' TFCI, 's' SS and TPC. The
 * midamble lies in their middle, and a lone TFCI symbol before it. All have the burst's
 * code, modulation and power, and the word's bits go out in their order.
 */
inline std::string burst_fields(int symbols, int tfci_symbols, int ss_tpc_symbols)
{
    std::string first((tfci_symbols + 1) / 2, 't');
    first.insert(0, symbols / 2 - first.size(), 'd');
    std::string second =
        std::string(2 * ss_tpc_symbols, 's') + std::string(tfci_symbols / 2, 't');
    second.resize(symbols / 2, 'd');
    return first + second;
}

} // namespace gr::tfci::air::tdd::unconfirmed
