// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "catalogue.h"

#include <gnuradio/tfci/code.h>

namespace gr::tfci {

//! Depends only on the mother code and the positions, not on the steps that gave them.
std::string text_of(const code_definition& definition);

//! Ignores case, and spaces beside the marks. Throws std::invalid_argument.
code read_code(const std::string& text);

} // namespace gr::tfci
