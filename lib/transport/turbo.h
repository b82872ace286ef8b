// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "block_code.h"
#include "kernels/trellis.h"

#include <array>
#include <vector>

namespace gr::tfci::transport {

//! The turbo code (TS 25.212 4.2.3.2), with a max-log-MAP decoder.
class turbo_code : public block_code
{
public:
    static constexpr int tail_bits = 12, iterations = 8;

    turbo_code(int bits, const kernel::trellis_kernel& kernel);

    void encode(const std::uint8_t* bits, std::uint8_t* coded) const override;
    void decode(const float* soft, std::uint8_t* bits) override;

private:
    using table = std::vector<std::int16_t>; // [step][window], as in kernel::turbo_work.

    //! One of the two constituent decoders.
    struct half {
        table systematic, inputs, parities, extrinsics;
        std::vector<std::int16_t> edges;
        std::array<std::int16_t, kernel::turbo_states> tail_metrics{};
    };

    void load(half& own, int which);
    void run(half& own);

    const kernel::trellis_kernel& d_kernel;
    const std::vector<int> d_interleaver;
    int d_windows, d_steps, d_stride;
    //! Where each bit lies in a table, and where the second half's bit lies in the
    //! first's.
    std::vector<int> d_places, d_first_places;
    std::array<half, 2> d_halves;
    std::vector<std::int8_t> d_soft;
    std::vector<std::int16_t> d_scratch;
};

} // namespace gr::tfci::transport
