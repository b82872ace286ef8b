// SPDX-License-Identifier: GPL-3.0-or-later
// The pass from stock VOLK kernels. VOLK has no Hadamard transform, so a batch of
// words lies along each vector, and a butterfly is one add and one subtract of rows.
#include "generic.h"

#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <array>
#include <limits>

namespace gr::tfci::kernel {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

constexpr int most_words = 256;

//! What has been found of each word of a batch.
struct findings {
    alignas(64) std::array<short, most_words> value;
    alignas(64) std::array<float, most_words> metric, energy;
    alignas(64) std::array<std::int32_t, most_words> nonzero;
};

//! Decodes many words at once. A matrix has a row for each point, and a column for each
//! word. A stage of the transform reads d_front and writes d_back, and they then swap.
class batch
{
public:
    explicit batch(const plan& p)
        : d_plan(p),
          d_size(1 << p.stages),
          d_capacity(std::clamp(4096 >> p.stages, 16, most_words))
    {
        thread_local volk::vector<float> memory;
        const std::size_t matrix = static_cast<std::size_t>(d_size) * d_capacity;
        memory.resize(std::max(memory.size(), 3 * matrix + 4 * d_capacity));
        d_points = memory.data();
        d_front = d_points + matrix;
        d_back = d_front + matrix;
        d_high = d_back + matrix;
        d_low = d_high + d_capacity;
        d_column = d_low + d_capacity;
        d_product = d_column + d_capacity;
    }

    std::size_t capacity() const { return d_capacity; }

    void decode(const float* soft, int words, findings& out)
    {
        d_words = words;
        combine_rows(soft, out);
        std::fill_n(out.metric.data(), words, -infinity);
        std::fill_n(out.value.data(), words, 0);
        for (int i = 0; i < d_plan.live_mask_count; ++i) {
            const int mask = d_plan.live_masks[i];
            transform_rows(mask);
            find_extremes(mask);
            // out.value holds the winning mask until name_winners().
            for (int word = 0; word < words; ++word) {
                const float metric = std::max(d_high[word], -d_low[word]);
                const bool better = metric > out.metric[word];
                out.value[word] = better ? static_cast<short>(mask) : out.value[word];
                out.metric[word] = better ? metric : out.metric[word];
            }
        }
        name_winners(out);
    }

private:
    float* row(float* matrix, int point) const { return matrix + point * d_capacity; }

    void combine_rows(const float* soft, findings& out)
    {
        std::fill(d_points, row(d_points, d_size), 0.0F);
        std::fill_n(out.energy.data(), d_words, 0.0F);
        std::fill_n(out.nonzero.data(), d_words, 0);
        for (int i = 0; i < d_plan.inputs; ++i) {
            for (int word = 0; word < d_words; ++word) {
                d_column[word] = soft[word * d_plan.inputs + i] * d_plan.input_sign;
                out.nonzero[word] += d_column[word] != 0;
            }
            float* sum = row(d_points, d_plan.point[i]);
            volk_32f_x2_add_32f(sum, sum, d_column, d_words);
            volk_32f_x2_multiply_32f(d_product, d_column, d_column, d_words);
            volk_32f_x2_add_32f(out.energy.data(), out.energy.data(), d_product, d_words);
        }
    }

    //! Leaves the spectrum in d_front.
    void transform_rows(int mask)
    {
        for (int i = 0; i < d_size; ++i) {
            const float sign = d_plan.flips[mask * d_size + i] ? -1.0F : 1.0F;
            volk_32f_s32f_multiply_32f(row(d_front, i), row(d_points, i), sign, d_words);
        }
        for (int span = 1; span < d_size; span *= 2) {
            // The rows of half a block are adjacent, so one call takes them all.
            const int items = (span - 1) * d_capacity + d_words;
            for (int i = 0; i < d_size; i += 2 * span) {
                const float *a = row(d_front, i), *b = row(d_front, i + span);
                volk_32f_x2_add_32f(row(d_back, i), a, b, items);
                volk_32f_x2_subtract_32f(row(d_back, i + span), a, b, items);
            }
            std::swap(d_front, d_back);
        }
    }

    //! Leaves each word's largest allowed output in d_high. d_low gets the least output
    //! whose negative is allowed.
    void find_extremes(int mask)
    {
        std::fill_n(d_high, d_words, -infinity);
        std::fill_n(d_low, d_words, infinity);
        for (int w = 0; w < d_size; ++w) {
            const int value = mask * d_plan.mask_step + w * d_plan.walsh_step;
            if (d_plan.allowed[value])
                volk_32f_x2_max_32f(d_high, d_high, row(d_front, w), d_words);
            if (d_plan.ones_step && d_plan.allowed[value + d_plan.ones_step])
                volk_32f_x2_min_32f(d_low, d_low, row(d_front, w), d_words);
        }
    }

    //! VOLK's maximum of two rows does not say which row won. So each word's winning mask
    //! is transformed again, to find the value.
    void name_winners(findings& out)
    {
        for (int word = 0; word < d_words; ++word) {
            for (int i = 0; i < d_size; ++i)
                d_front[i] = row(d_points, i)[word];
            const int mask = out.value[word];
            transform(d_plan, mask, d_front, d_back);
            out.value[word] = static_cast<short>(compare(d_plan, mask, d_back).value);
        }
    }

    const plan& d_plan;
    const int d_size;
    const int d_capacity;
    int d_words = 0;
    float *d_points, *d_front, *d_back, *d_high, *d_low, *d_column, *d_product;
};

} // namespace

bool decode_volk(const plan& p, const float* soft, std::size_t words, results out)
{
    batch rows(p);
    findings found;
    bool has_unsettled = false;
    for (std::size_t at = 0; at < words; at += rows.capacity()) {
        const auto count = static_cast<int>(std::min(rows.capacity(), words - at));
        rows.decode(soft + at * p.inputs, count, found);
        for (int i = 0; i < count; ++i)
            has_unsettled |= write_result(p, { found.value[i], found.metric[i] },
                                          found.energy[i], found.nonzero[i], at + i, out);
    }
    return has_unsettled;
}

} // namespace gr::tfci::kernel
