// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/plan.h"

#include <gnuradio/tfci/decoder.h>

// The decoder's transform, one step at a time, for those who want to watch it.
namespace gr::tfci {

//! See decoder::stages().
std::vector<std::vector<float>>
stages_of(const kernel::plan& plan, std::vector<float> word, int mask);

//! Where the transforms give the metric of a value of the plan's own rows.
transform_place place_in(const kernel::plan& plan, int value);

} // namespace gr::tfci
