// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdlib>
#include <string>

// How long a statistical test runs.
namespace gr::tfci::qa {

//! Its size in tools/test and under the sanitizers, or in tools/long_test.
template <typename T>
T quick_or_long(T quick, T full)
{
    return std::getenv("TFCI_LONG") ? full : quick;
}

//! The manual's figures set a size by hand, through an environment variable.
inline int number_from(const char* variable, int usual)
{
    const char* text = std::getenv(variable);
    return text ? std::stoi(text) : usual;
}

} // namespace gr::tfci::qa
