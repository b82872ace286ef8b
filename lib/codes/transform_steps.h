// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/plan.h"

#include <gnuradio/tfci/decoder.h>

// The decoder's transform, one step at a time, for those who want to watch it.
namespace gr::tfci {

//! See decoder::stages().
std::vector<std::vector<float>>
stages_of(const kernel::plan& plan, std::vector<float> word, int mask);

//! The mask, the output and the sign that give the metric of \p value. For a subcode,
//! \p value is a value of the code around it.
transform_place place_in(const kernel::plan& plan, int value);

} // namespace gr::tfci
