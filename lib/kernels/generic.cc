// SPDX-License-Identifier: GPL-3.0-or-later
#include "generic.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace gr::tfci::kernel {
namespace {

constexpr winner nobody = { 0, -std::numeric_limits<float>::infinity() };

//! Room for the points and their spectrum, kept so that a call does not allocate.
float* scratch(const plan& p)
{
    thread_local std::vector<float> memory;
    memory.resize(std::max(memory.size(), std::size_t{ 2 } << p.stages));
    return memory.data();
}

} // namespace

void combine(const plan& p, const float* soft, float* points)
{
    std::fill_n(points, 1 << p.stages, 0.0F);
    for (int i = 0; i < p.inputs; ++i)
        points[p.point[i]] += soft[i] * p.input_sign;
}

void apply_mask(const plan& p, int mask, const float* points, float* masked)
{
    const int size = 1 << p.stages;
    const std::uint8_t* flips = p.flips + mask * size;
    for (int i = 0; i < size; ++i)
        masked[i] = points[i] * static_cast<float>(1 - 2 * flips[i]);
}

void butterflies(const plan& p, int span, float* points)
{
    const int size = 1 << p.stages;
    for (int block = 0; block < size; block += 2 * span)
        for (int i = block; i < block + span; ++i) {
            const float a = points[i], b = points[i + span];
            points[i] = a + b;
            points[i + span] = a - b;
        }
}

void transform(const plan& p, int mask, const float* points, float* spectrum)
{
    apply_mask(p, mask, points, spectrum);
    for (int span = 1; span < 1 << p.stages; span *= 2)
        butterflies(p, span, spectrum);
}

winner compare(const plan& p, int mask, const float* spectrum)
{
    winner best = nobody;
    each_value(p, mask, spectrum, [&](int value, float metric) {
        if (metric >= best.metric && p.allowed[value] &&
            (metric > best.metric || value < best.value))
            best = { value, metric };
    });
    return best;
}

bool write_result(
    const plan& p, winner best, float energy, int nonzero, std::size_t word, results out)
{
    const bool is_ordinary = energy > least_energy && energy < most_energy;
    const float norm = std::sqrt(static_cast<float>(nonzero) * energy);
    const float confidence = std::min(1.0F, std::max(0.0F, best.metric / norm));
    out.value[word] = is_ordinary ? static_cast<short>(best.value) : unsettled;
    if (out.confidence)
        out.confidence[word] = confidence;
    if (out.valid)
        out.valid[word] = confidence > p.thresholds[nonzero];
    return !is_ordinary;
}

bool decode_generic(const plan& p, const float* soft, std::size_t words, results out)
{
    float* points = scratch(p);
    float* spectrum = points + (1 << p.stages);
    bool has_unsettled = false;
    for (std::size_t word = 0; word < words; ++word, soft += p.inputs) {
        combine(p, soft, points);
        winner best = nobody;
        for (int i = 0; i < p.live_mask_count; ++i) {
            transform(p, p.live_masks[i], points, spectrum);
            const winner found = compare(p, p.live_masks[i], spectrum);
            if (found.metric > best.metric)
                best = found;
        }
        float energy = 0;
        int nonzero = 0;
        for (int i = 0; i < p.inputs; ++i) {
            energy += soft[i] * soft[i];
            nonzero += soft[i] != 0;
        }
        has_unsettled |= write_result(p, best, energy, nonzero, word, out);
    }
    return has_unsettled;
}

} // namespace gr::tfci::kernel
