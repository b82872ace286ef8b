// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "plan.h"

#include <array>
#include <vector>

namespace gr::tfci::kernel {

//! Where the all-ones word sits among the information bits.
enum class ones_place { none, before_walsh, after_walsh };

//! The information bits of a code, lowest first: Walsh and all-ones, then the masks.
struct basis {
    int stages;
    ones_place ones;
    std::vector<std::vector<std::uint8_t>> masks; //!< each on 2^stages points

    int points() const { return 1 << stages; }
    int bits() const;
    //! The bit that information bit \p row sends at \p point.
    std::uint8_t bit(int row, int point) const;
};

//! Builds a plan, and owns the tables that the plan points to.
class tables
{
public:
    //! \p points has the point of each input, and \p allowed a flag for each value. For
    //! \p thresholds, see plan::thresholds.
    tables(const basis& rows,
           std::vector<int> points,
           std::vector<std::uint8_t> allowed,
           bool invert,
           std::vector<float> thresholds);
    tables(const tables&) = delete;
    tables& operator=(const tables&) = delete;

    const plan& get() const { return d_plan; }

private:
    void sum_masks(const basis& rows);
    void prepare_fused(const basis& rows);
    void prepare_rounded();

    plan d_plan{};
    std::vector<int> d_point;
    std::vector<std::uint8_t> d_allowed;
    std::vector<std::uint8_t> d_flips;
    std::vector<int> d_live_masks;
    std::vector<std::uint64_t> d_row_bits;
    std::vector<std::uint64_t> d_allowed_bits;
    std::vector<float> d_thresholds;
    std::vector<float> d_penalties;
    std::vector<std::uint32_t> d_short_penalties;
    std::array<std::vector<std::uint32_t>, 2> d_row_pieces;
    std::vector<std::uint16_t> d_point_offsets, d_quad_offsets, d_magnitude_offsets;
};

} // namespace gr::tfci::kernel
