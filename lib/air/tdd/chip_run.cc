// SPDX-License-Identifier: GPL-3.0-or-later
#include "chip_run.h"
#include "air/interpolator.h"

namespace gr::tfci::air::tdd {

chip_run::chip_run(
    const window& input, const frame_timing& timing, int subframe, int first, int end)
    : d_first(first),
      d_chips(end - first)
{
    // The run is timed at its middle, and its chips are taken exactly two samples apart.
    // The clock's error moves a burst's ends by a fortieth of a chip at most.
    const int count = end - first;
    const double start = sample_of(timing, subframe, first + count / 2.0) - count -
                         static_cast<double>(input.first);
    // The interpolator reads one sample before a chip, and two after it.
    if (start < 1 || start + 2 * count + 2 > static_cast<double>(input.x.size()))
        return;
    const interpolator chip_at(start);
    for (int i = 0; i < count; ++i)
        d_chips[i] = chip_at(&input.x[2 * i]);
    // The carrier turns by at most 21 degrees a sample. That is slow enough to remove it
    // after the interpolation.
    const double turn = -2 * M_PI * (timing.carrier_hz - input.tuning_hz) / chip_rate;
    rotate(d_chips.data(), d_chips.data(), count, turn * first, turn);

    d_power_unit = energy_of(d_chips.data(), count) / static_cast<double>(count);
    const auto gain =
        static_cast<float>(d_power_unit > 1e-30 ? 1 / std::sqrt(d_power_unit) : 0);
    for (sample& chip : d_chips)
        chip *= gain;
}

} // namespace gr::tfci::air::tdd
