// SPDX-License-Identifier: GPL-3.0-or-later
#include "tfci_judge.h"

#include <algorithm>
#include <array>
#include <map>

namespace gr::tfci::transport {

struct tfci_judge::path {
    double metric = 0;
    std::array<std::int16_t, 8> tfcis{};
};

tfci_judge::tfci_judge(const transport_formats& formats)
{
    for (int frames = 1; frames <= formats.longest_tti_frames(); frames *= 2) {
        std::map<std::vector<int>, int> first_with;
        std::vector<int>& alike = d_alike.emplace_back();
        for (int tfci = 0; tfci < formats.tfcis(); ++tfci) {
            std::vector<int> kept = formats.combination(tfci);
            for (std::size_t i = 0; i < kept.size(); ++i)
                kept[i] = formats.channels()[i].tti_frames() >= frames ? kept[i] : 0;
            alike.push_back(first_with.try_emplace(kept, tfci).first->second);
        }
    }
}

std::vector<tfci_judge::path> tfci_judge::best_paths(const float* const* metrics,
                                                     int level) const
{
    const std::vector<int>& alike = d_alike[level];
    std::vector<path> paths(alike.size());
    if (level == 0) {
        for (std::size_t tfci = 0; tfci < paths.size(); ++tfci)
            paths[tfci] = { metrics[0] ? metrics[0][tfci] : 0,
                            { static_cast<std::int16_t>(tfci) } };
        return paths;
    }
    const int half_frames = 1 << (level - 1);
    for (const int first : { 0, half_frames }) {
        std::vector<path> half = best_paths(metrics + first, level - 1);
        for (std::size_t tfci = 0; tfci < paths.size(); ++tfci)
            if (half[tfci].metric > half[alike[tfci]].metric)
                half[alike[tfci]] = half[tfci];
        for (std::size_t tfci = 0; tfci < paths.size(); ++tfci) {
            const path& best = half[alike[tfci]];
            paths[tfci].metric += best.metric;
            std::copy_n(best.tfcis.begin(), half_frames,
                        paths[tfci].tfcis.begin() + first);
        }
    }
    return paths;
}

std::vector<int> tfci_judge::decide(const std::vector<const float*>& metrics) const
{
    const std::vector<path> paths =
        best_paths(metrics.data(), static_cast<int>(d_alike.size()) - 1);
    const auto best =
        std::max_element(paths.begin(), paths.end(), [](const path& a, const path& b) {
            return a.metric < b.metric;
        });
    return { best->tfcis.begin(),
             best->tfcis.begin() + static_cast<long>(metrics.size()) };
}

} // namespace gr::tfci::transport
