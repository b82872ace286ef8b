// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <string>
#include <vector>

// Each throws std::invalid_argument for any other value.
namespace gr::tfci {

int integer_of(const pmt::pmt_t& value);

double real_of(const pmt::pmt_t& value);

std::string name_of(const pmt::pmt_t& value);

//! Up to 8 integers from a vector, tuple, list or pair of any integer type.
std::vector<int> integers_of(const pmt::pmt_t& value);

} // namespace gr::tfci
