// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reception.h"

#include <pmt/pmt.h>

namespace gr::tfci {

//! The dictionary on a receiver's status port. A key is left out until it has a value.
pmt::pmt_t status_message(const air::receiver_status& status);

} // namespace gr::tfci
