// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "plan.h"
#include "trellis.h"
#include "whole_transform.h"

#include <string>
#include <vector>

namespace gr::tfci::kernel {

//! A kernel that a user can name, with the passes that it stands for.
struct entry {
    std::string name;
    pass* run; //!< The pass in floats.
    //! For the decoders that need every value's metric.
    const whole_kernel* whole = &whole_generic;
    //! Null, or the kernel whose rounded passes are tried first.
    const fused_kernel* rounding = nullptr;
    const trellis_kernel* trellis = &trellis_generic;
};

//! The kernels that this CPU can run, best first.
std::vector<entry> available();

//! The kernel of that name, or the best for "auto". Throws if there is none.
entry find(const std::string& name);

} // namespace gr::tfci::kernel
