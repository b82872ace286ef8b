// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

// Plain data only, as in plan.h. Soft bits are positive for 1. All kernels compute in the
// same integers, and so agree to the bit.
namespace gr::tfci::kernel {

//! A convolutional code of 256 states, which starts and ends in state 0.
struct viterbi_work {
    //! 2 for the generators 561 and 753, or 3 for 557, 663 and 711, all in octal.
    int outputs;
    int steps;
    const std::int8_t* soft;  //!< [steps][outputs]
    std::uint16_t* decisions; //!< Room for viterbi_room numbers a step.
    std::uint8_t* bits;       //!< [steps], the result
};

constexpr int viterbi_room = 32;

constexpr int turbo_states = 8;

//! A window's ends are estimated from this many steps of its neighbours.
constexpr int turbo_overlap = 16;

//! No extrinsic value passes this, so that the sums fit in 16 bits.
constexpr int most_extrinsic = 1000;

/*!
 * One max-log-MAP pass over the recursive code with feedback 1 + D^2 + D^3 and parity
 * 1 + D + D^3. A block is cut into windows, and each window has a vector lane.
 */
struct turbo_work {
    int windows;
    int steps;  //!< Of each window.
    int stride; //!< The windows, rounded up to whole vectors.
    //! [steps][stride]: each bit's soft value plus the other pass's extrinsic one.
    const std::int16_t* inputs;
    const std::int16_t* parities; //!< [steps][stride]
    //! [turbo_states]: how well the tail fits each state after the last step.
    const std::int16_t* tail_metrics;
    //! [2][turbo_states][stride]: the metrics where the overlaps begin, forwards and
    //! backwards, as the last iteration left them. They start as zeros.
    std::int16_t* edges;
    //! Room for [steps][turbo_states][lanes] + [2][turbo_states][stride + 1].
    std::int16_t* scratch;
    std::int16_t* extrinsics; //!< [steps][stride], the result
};

//! The decoders of trellis.cc, as built for one instruction set.
struct trellis_kernel {
    int lanes;
    void (*viterbi)(const viterbi_work&);
    void (*turbo_pass)(const turbo_work&);
};

extern const trellis_kernel trellis_generic, trellis_sse, trellis_avx2, trellis_avx512,
    trellis_neon;

} // namespace gr::tfci::kernel
