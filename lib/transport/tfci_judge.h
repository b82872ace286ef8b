// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/transport_formats.h>

namespace gr::tfci::transport {

/*!
 * Decides the TFCIs of the frames of one longest TTI together.
 *
 * A channel keeps one format through its TTI, and TTIs nest. So the best sequence is
 * found as on a tree: each half of a stretch chooses freely, but for the channels that
 * span both.
 */
class tfci_judge
{
public:
    explicit tfci_judge(const transport_formats& formats);

    //! The possible TFCIs with the largest sum of metrics. \p metrics has each frame's
    //! correlation with each TFCI, or null for a lost frame.
    std::vector<int> decide(const std::vector<const float*>& metrics) const;

private:
    struct path;
    //! For each TFCI, the best path through the frames that gives it the same formats in
    //! the channels that span them all.
    std::vector<path> best_paths(const float* const* metrics, int level) const;

    //! [level][TFCI]: the first TFCI with the same formats in the channels whose TTIs
    //! have 2^level frames or more.
    std::vector<std::vector<int>> d_alike;
};

} // namespace gr::tfci::transport
