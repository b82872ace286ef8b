// SPDX-License-Identifier: GPL-3.0-or-later
#include "pattern_sequence.h"
#include "codes/check.h"

#include <gnuradio/tfci/pattern.h>

#include <unordered_map>

namespace gr::tfci {
namespace {

using state = pattern_sequence::state;
constexpr int state_bits = pattern_sequence::state_bits;
constexpr std::int64_t period = pattern_sequence::period;

constexpr std::uint32_t polynomial = 0xb5a3c987;
//! The power of x at place 0. From x^0 the pattern would start with zeros.
constexpr std::int64_t first_exponent = 1000;

state times_x(state a) { return (a << 1) ^ (a >> (state_bits - 1) ? polynomial : 0); }

state product(state a, state b)
{
    state sum = 0;
    for (int bit = state_bits - 1; bit >= 0; --bit)
        sum = times_x(sum) ^ ((b >> bit) & 1 ? a : 0);
    return sum;
}

//! By repeated squaring. The state 2 is the polynomial x.
state power_of_x(std::int64_t exponent)
{
    state power = 1, square = 2;
    for (exponent = (exponent % period + period) % period; exponent > 0; exponent /= 2) {
        power = exponent % 2 ? product(power, square) : power;
        square = product(square, square);
    }
    return power;
}

//! The discrete logarithm, by baby steps and giant steps: \p power is divided by x^65536
//! until it is among the first 65536 powers, which a table holds.
std::int64_t exponent_of(state power)
{
    constexpr int baby_steps = 1 << 16;
    static const auto exponents = [] {
        std::unordered_map<state, int> table;
        for (state small = 1; table.size() < baby_steps; small = times_x(small))
            table.emplace(small, table.size());
        return table;
    }();
    const state giant_step_back = power_of_x(-baby_steps);
    for (std::int64_t exponent = 0; exponent < period; exponent += baby_steps) {
        if (const auto found = exponents.find(power); found != exponents.end())
            return exponent + found->second;
        power = product(power, giant_step_back);
    }
    throw std::logic_error("0 is no state of the pattern");
}

} // namespace

pattern_sequence::pattern_sequence(int bits)
    : d_bits(check_range("bits", bits, 1, 15)),
      d_steps(std::size_t{ 1 } << bits)
{
    for (state top = 0; top < d_steps.size(); ++top) {
        d_steps[top] = { top << (state_bits - bits), 0 };
        auto& [remainder, value] = d_steps[top];
        for (int bit = 0; bit < bits; ++bit) {
            value = 2 * value + static_cast<int>(remainder >> (state_bits - 1));
            remainder = times_x(remainder);
        }
    }
}

state pattern_sequence::at(std::int64_t place) const
{
    return power_of_x(first_exponent + place % period * d_bits);
}

state pattern_sequence::skipped(state now, std::int64_t places) const
{
    constexpr int most_single_steps = 64;
    if (places < 0 || places > most_single_steps)
        return product(now, power_of_x(places % period * d_bits));
    for (; places > 0; --places)
        next(now);
    return now;
}

// 31 steps are a long division: the earlier state times x^31 equals the output times the
// polynomial, plus the new state. The left side has no terms under x^31, so the new state
// equals the low 31 bits of that product.
state pattern_sequence::after(std::uint32_t output)
{
    state remainder = 0;
    for (int bit = 0; bit < state_bits; ++bit)
        remainder ^= (output >> bit) & 1 ? polynomial << bit : 0;
    return remainder & period;
}

std::int64_t pattern_sequence::place_of(state now) const
{
    // A place takes d_bits steps, and the exponent is known only modulo the period. So
    // periods are added until it is a whole number of places.
    std::int64_t exponent = exponent_of(now) - first_exponent + period;
    while (exponent % d_bits != 0)
        exponent += period;
    return exponent / d_bits % period;
}

std::vector<short> pattern_values(int bits, std::size_t count, std::uint64_t first)
{
    const pattern_sequence sequence(bits);
    state now = sequence.at(static_cast<std::int64_t>(first % period));
    std::vector<short> values(count);
    for (short& value : values)
        value = static_cast<short>(sequence.next(now));
    return values;
}

} // namespace gr::tfci
