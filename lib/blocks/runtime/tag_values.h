// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::tfci {

//! A whole number from 0 to 2^40, or nothing for any other value.
std::optional<long> count_of(const pmt::pmt_t& value);

// The rest throw std::invalid_argument for any other value.

int integer_of(const pmt::pmt_t& value);

double real_of(const pmt::pmt_t& value);

std::string name_of(const pmt::pmt_t& value);

//! Up to 8 integers from a vector, tuple, list or pair of any integer type.
std::vector<int> integers_of(const pmt::pmt_t& value);

} // namespace gr::tfci
