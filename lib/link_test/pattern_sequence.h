// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::tfci {

/*!
 * The link tester's shift register, which gives several bits at a step.
 *
 * Its state is a power of x modulo a polynomial of degree 31 over GF(2). Each
 * multiplication by x shifts one bit out at the top, and those bits are the output. A
 * place counts the values since the pattern's start. The polynomial has 17 terms, because
 * the usual trinomial gives long runs of zeros, which a link that is stuck at one value
 * would match.
 */
class pattern_sequence
{
public:
    using state = std::uint32_t;

    static constexpr int state_bits = 31;
    //! The period in bits. It is prime, so values of any size have this period too. It
    //! also serves as the mask of a state's 31 bits.
    static constexpr std::int64_t period = (std::int64_t{ 1 } << state_bits) - 1;

    explicit pattern_sequence(int bits);

    int bits() const { return d_bits; }

    //! Returns the value at the state \p now, and moves \p now on to the next place.
    int next(state& now) const
    {
        const step& taken = d_steps[now >> (state_bits - d_bits)];
        now = ((now << d_bits) & period) ^ taken.remainder;
        return taken.value;
    }

    state at(std::int64_t place) const;

    //! The state that lies \p places after \p now, or before it if they are negative.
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
    //! By the state's highest d_bits bits: what they feed back, and the value they give.
    std::vector<step> d_steps;
};

} // namespace gr::tfci
