// SPDX-License-Identifier: GPL-3.0-or-later
#include "check.h"

#include <gnuradio/tfci/position_map.h>

#include <limits>

namespace gr::tfci {

position_map::position_map(std::vector<int> sources, int input_size)
    : d_sources(std::move(sources)),
      d_input_size(
          check_range("input_size", input_size, 1, std::numeric_limits<int>::max()))
{
    for (const int source : d_sources) {
        check_range("a source", source, gap, input_size - 1);
        if (source == gap)
            d_has_gaps = true;
    }
}

position_map position_map::cyclic(int input_size, int output_size)
{
    constexpr int most = std::numeric_limits<int>::max();
    check_range("input_size", input_size, 1, most);
    std::vector<int> sources(check_range("output_size", output_size, 0, most));
    for (int i = 0; i < output_size; ++i)
        sources[i] = i % input_size;
    return { std::move(sources), input_size };
}

position_map position_map::inverse() const
{
    std::vector<int> outputs(d_input_size, gap);
    for (int i = 0; i < output_size(); ++i)
        if (d_sources[i] != gap)
            outputs[d_sources[i]] = i;
    return { std::move(outputs), output_size() };
}

position_map position_map::then(const position_map& next) const
{
    check_range("the next map's input_size", next.input_size(), output_size(),
                output_size());
    std::vector<int> sources(next.output_size());
    next.gather(d_sources.data(), sources.data(), 1, gap);
    return { std::move(sources), d_input_size };
}

} // namespace gr::tfci
