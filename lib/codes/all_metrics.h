// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/whole_transform.h"

#include <gnuradio/tfci/code.h>

#include <array>

namespace gr::tfci {

//! The generator's columns. Entry i marks the bits of the value whose sum modulo 2 is bit
//! i of the word.
std::vector<int> generator_columns(const code& code);

//! A float for each value, in the whole and aligned rows that the kernels need.
class value_table
{
public:
    value_table() = default;
    explicit value_table(int values) { make_room(values); }

    void make_room(int values)
    {
        d_rows.resize(
            std::max<std::size_t>(d_rows.size(), (values - 1) / kernel::row_values + 1));
    }

    float* data() { return reinterpret_cast<float*>(d_rows.data()); }
    const float* data() const { return reinterpret_cast<const float*>(d_rows.data()); }

private:
    struct alignas(64) row : std::array<float, kernel::row_values> {
    };
    std::vector<row> d_rows;
};

//! Gives every value's metric for one word, and owns the tables of a kernel::whole_plan.
//! Each input lies on one of the 2^k points, such as its column of the generator.
class all_metrics
{
public:
    //! \p allowed has a flag for each value, or is empty for all.
    all_metrics(int bits,
                std::vector<int> points,
                const std::vector<std::uint8_t>& allowed,
                const std::string& kernel);

    int values() const { return d_values; }
    const kernel::whole_kernel& kernel() const { return *d_kernel; }
    kernel::whole_plan plan() const
    {
        return { static_cast<int>(d_points.size()),
                 std::max(d_values, kernel::row_values), d_points.data(), d_bias.data() };
    }

    //! Returns the metrics in this thread's buffer, which its next transform overwrites.
    float* transform(const float* inputs) const;

    int best_value(const float* metrics) const
    {
        return d_kernel->best_value(plan(), metrics);
    }

private:
    int d_values;
    std::vector<int> d_points;
    value_table d_bias;
    const kernel::whole_kernel* d_kernel;
};

} // namespace gr::tfci
