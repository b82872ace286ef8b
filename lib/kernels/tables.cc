// SPDX-License-Identifier: GPL-3.0-or-later
#include "tables.h"

#include <algorithm>
#include <array>
#include <limits>
#include <set>

namespace gr::tfci::kernel {

int basis::bits() const
{
    return stages + (ones == ones_place::none ? 0 : 1) + static_cast<int>(masks.size());
}

std::uint8_t basis::bit(int row, int point) const
{
    const int first_mask = bits() - static_cast<int>(masks.size());
    if (row >= first_mask)
        return masks[row - first_mask][point];
    const int walsh = ones == ones_place::before_walsh ? row - 1 : row;
    const bool is_all_ones = walsh < 0 || walsh == stages;
    return is_all_ones ? 1 : (point >> walsh) & 1;
}

tables::tables(const basis& rows,
               std::vector<int> points,
               std::vector<std::uint8_t> allowed,
               bool invert,
               std::vector<float> thresholds)
    : d_point(std::move(points)),
      d_allowed(std::move(allowed)),
      d_thresholds(std::move(thresholds))
{
    plan& p = d_plan;
    const bool has_ones = rows.ones != ones_place::none;
    const bool ones_first = rows.ones == ones_place::before_walsh;
    p.inputs = static_cast<int>(d_point.size());
    p.has_repeats = std::set(d_point.begin(), d_point.end()).size() < d_point.size();
    p.stages = rows.stages;
    p.walsh_step = ones_first ? 2 : 1;
    p.ones_step = 0;
    if (has_ones)
        p.ones_step = ones_first ? 1 : rows.points();
    p.mask_step = has_ones ? 2 * rows.points() : rows.points();
    p.masks = 1 << rows.masks.size();
    p.rows = rows.bits();
    p.first_mask_row = p.rows - static_cast<int>(rows.masks.size());
    // The transform correlates with (-1)^bit, while a positive input means 1.
    p.input_sign = invert ? 1.0F : -1.0F;
    p.mode = has_ones ? candidates::both : candidates::plus;
    if (std::count(d_allowed.begin(), d_allowed.end(), 0) > 0)
        p.mode = candidates::listed;

    for (int mask = 0; mask < p.masks; ++mask) {
        const std::uint8_t* first = &d_allowed[mask * p.mask_step];
        if (std::count(first, first + p.mask_step, 1) > 0)
            d_live_masks.push_back(mask);
    }
    sum_masks(rows);
    p.point = d_point.data();
    p.thresholds = d_thresholds.data();
    p.flips = d_flips.data();
    p.allowed = d_allowed.data();
    p.live_masks = d_live_masks.data();
    p.live_mask_count = static_cast<int>(d_live_masks.size());

    // The fused kernel shares the sums of quads between masks, and needs at least two
    // quads for that, which is 3 stages.
    const bool has_enough_quads = p.masks == 1 || p.stages >= 3;
    if (p.stages <= max_fused_stages && has_enough_quads)
        prepare_fused(rows);
    if (p.row_bits && p.masks > 1)
        prepare_rounded();
}

//! Fills d_flips with every sum of masks. Each mask doubles the table.
void tables::sum_masks(const basis& rows)
{
    d_flips.assign(rows.points(), 0);
    for (const auto& mask : rows.masks) {
        const std::size_t without = d_flips.size();
        for (std::size_t i = 0; i < without; ++i)
            d_flips.push_back(d_flips[i] ^ mask[i % mask.size()]);
    }
}

void tables::prepare_fused(const basis& rows)
{
    constexpr float infinity = std::numeric_limits<float>::infinity();
    // For each Walsh function on a quad, a bit for each point that it negates.
    constexpr std::array<unsigned, 4> walsh_flips = { 0b0000, 0b1010, 0b1100, 0b0110 };
    plan& p = d_plan;
    const int points = 1 << p.stages;

    for (int mask = 0; mask < p.masks; ++mask) {
        std::uint64_t flips = 0, plus = 0, minus = 0;
        for (int i = 0; i < points; ++i) {
            const int value = mask * p.mask_step + i * p.walsh_step;
            const bool plus_allowed = d_allowed[value];
            const bool minus_allowed = p.ones_step && d_allowed[value + p.ones_step];
            flips |= std::uint64_t{ d_flips[mask * points + i] } << i;
            plus |= std::uint64_t{ plus_allowed } << i;
            minus |= std::uint64_t{ minus_allowed } << i;
            d_penalties.push_back(plus_allowed ? 0 : -infinity);
            d_penalties.push_back(minus_allowed ? 0 : -infinity);
        }
        d_allowed_bits.insert(d_allowed_bits.end(), { plus, minus });
        // The mask and the Walsh function together pick one of a quad's 16 signed sums.
        for (const unsigned walsh : walsh_flips)
            for (unsigned quad = 0; quad < points / 4U; ++quad) {
                const unsigned pattern = ((flips >> (4 * quad)) & 15U) ^ walsh;
                d_quad_offsets.push_back((16 * quad + pattern) * offset_unit);
                if (walsh == 0)
                    d_magnitude_offsets.push_back(
                        (8 * quad + std::min(pattern, 15 - pattern)) * offset_unit);
            }
    }
    d_row_bits.resize(p.rows);
    for (int row = 0; row < p.rows; ++row)
        for (int i = 0; i < points; ++i)
            d_row_bits[row] |= std::uint64_t{ rows.bit(row, i) } << i;
    p.unsent_points = ~std::uint64_t{ 0 } >> (64 - points);
    for (const int point : d_point) {
        p.unsent_points &= ~(std::uint64_t{ 1 } << point);
        d_point_offsets.push_back(point * offset_unit);
    }
    p.point_offsets = d_point_offsets.data();
    p.row_bits = d_row_bits.data();
    p.allowed_bits = d_allowed_bits.data();
    p.penalties = d_penalties.data();
    p.quad_offsets = d_quad_offsets.data();
    p.magnitude_offsets = d_magnitude_offsets.data();
}

void tables::prepare_rounded()
{
    d_short_penalties.reserve(d_penalties.size());
    constexpr std::uint32_t in_both_halves = std::uint16_t(-short_penalty) * 0x10001U;
    for (const float penalty : d_penalties)
        d_short_penalties.push_back(penalty < 0 ? in_both_halves : 0);
    d_plan.short_penalties = d_short_penalties.data();
    for (const int width : { 0, 1 }) {
        const int bits = 8 << width;
        const std::uint32_t piece = (1U << bits) - 1, repeater = ~0U / piece;
        for (const std::uint64_t row : d_row_bits)
            for (int i = 0; i < 8; ++i)
                d_row_pieces[width].push_back(((row >> (bits * i % 64)) & piece) *
                                              repeater);
        d_plan.row_pieces[width] = d_row_pieces[width].data();
    }
    // Rounding moves each point that is sent by a half at most. The extra quarter covers
    // the floats' own rounding, which is under 0.02 at the scale of 16 bits.
    const int sent = (1 << d_plan.stages) - __builtin_popcountll(d_plan.unsent_points);
    d_plan.margin = static_cast<float>(sent) / 2 + 0.25F;
}

} // namespace gr::tfci::kernel
