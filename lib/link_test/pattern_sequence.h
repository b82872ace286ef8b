// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::tfci {

/*!
 * The link tester's shift register, which gives several bits at a step.
 *
 * Its state is a power of x modulo a polynomial of degree 31, and its output is the
 * quotient as that power grows. The polynomial has 17 terms: the usual trinomial gives
 * long runs of zeros, which a constant would fit.
 */
class pattern_sequence
{
public:
    using state = std::uint32_t;

    static constexpr int state_bits = 31;
    //! It is prime, so values of any size have this period too.
    static constexpr std::int64_t period = (std::int64_t{ 1 } << state_bits) - 1;

    explicit pattern_sequence(int bits);

    int bits() const { return d_bits; }

    //! The value at a state, which moves on to the next place.
    int next(state& now) const
    {
        const step& taken = d_steps[now >> (state_bits - d_bits)];
        now = ((now << d_bits) & period) ^ taken.remainder;
        return taken.value;
    }

    state at(std::int64_t place) const;

    //! The state some places after \p now.
    state skipped(state now, std::int64_t places) const;

    //! The state that follows 31 bits of output, of which the last is the lowest.
    static state after(std::uint32_t output);

    //! The inverse of at(), from 0 to period - 1. It takes some milliseconds.
    std::int64_t place_of(state now) const;

private:
    struct step {
        state remainder;
        int value;
    };

    int d_bits;
    std::vector<step> d_steps; // By the state's highest bits.
};

} // namespace gr::tfci
