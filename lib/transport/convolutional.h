// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "block_code.h"
#include "kernels/trellis.h"

#include <vector>

namespace gr::tfci::transport {

//! The codes of constraint length 9 (TS 25.212 4.2.3.1), at a rate of 1 / outputs.
class convolutional_code : public block_code
{
public:
    static constexpr int tail_bits = 8;

    convolutional_code(int bits, int outputs, const kernel::trellis_kernel& kernel);

    void encode(const std::uint8_t* bits, std::uint8_t* coded) const override;
    void decode(const float* soft, std::uint8_t* bits) override;

private:
    const int d_bits, d_outputs;
    const kernel::trellis_kernel& d_kernel;
    std::vector<std::int8_t> d_soft;
    std::vector<std::uint16_t> d_decisions;
    std::vector<std::uint8_t> d_path;
};

} // namespace gr::tfci::transport
