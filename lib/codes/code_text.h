// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "catalogue.h"

#include <gnuradio/tfci/code.h>

namespace gr::tfci {

//! A code's one text, such as "fdd:10:30". It depends only on the mother code and the
//! positions, and not on the steps that gave them.
std::string text_of(const code_definition& definition);

//! The code of a text. It ignores case, and spaces beside the separators. Throws
//! std::invalid_argument if the text is wrong.
code read_code(const std::string& text);

} // namespace gr::tfci
