// SPDX-License-Identifier: GPL-3.0-or-later
#include "turbo.h"
#include "soft_bytes.h"
#include "turbo_interleaver.h"

#include <algorithm>

namespace gr::tfci::transport {
namespace {

constexpr int tail_steps = 3;

//! A constituent encoder. Its state has the newest bit lowest, as in the kernel.
struct recursive_encoder {
    int state = 0;

    //! The input that moves the state towards 0.
    int feedback() const { return __builtin_parity(state & 6); }

    //! Returns the parity bit.
    int take(int input)
    {
        const int fed = input ^ feedback(), parity = fed ^ __builtin_parity(state & 5);
        state = (2 * state + fed) & 7;
        return parity;
    }
};

//! As many as the widest vector has lanes, unless that makes them short. It does not
//! depend on the kernel, so all give the same bits.
int windows_for(int bits)
{
    constexpr int most_windows = 32, least_steps = 64;
    int windows = 1;
    while (windows < most_windows && bits / (2 * windows) >= least_steps)
        windows *= 2;
    return windows;
}

} // namespace

turbo_code::turbo_code(int bits, const kernel::trellis_kernel& kernel)
    : d_kernel(kernel),
      d_interleaver(turbo_interleaver(bits)),
      d_windows(windows_for(bits)),
      d_steps((bits + d_windows - 1) / d_windows),
      d_stride(std::max(d_windows, kernel.lanes)),
      d_soft(3 * bits + tail_bits),
      d_scratch(kernel::turbo_states * (d_steps * kernel.lanes + 2 * (d_stride + 1)))
{
    // The windows are filled up at the front, with zeros that leave the state at 0.
    const int fillers = d_windows * d_steps - bits;
    for (int i = fillers; i < fillers + bits; ++i)
        d_places.push_back(i % d_steps * d_stride + i / d_steps);
    for (const int source : d_interleaver)
        d_first_places.push_back(d_places[source]);
    for (half& own : d_halves) {
        for (table* one :
             { &own.systematic, &own.inputs, &own.parities, &own.extrinsics })
            one->resize(d_steps * d_stride);
        for (int step = 0; step < fillers; ++step)
            own.inputs[step * d_stride] = -kernel::most_extrinsic;
    }
}

void turbo_code::encode(const std::uint8_t* bits, std::uint8_t* coded) const
{
    std::array<recursive_encoder, 2> encoders;
    for (std::size_t i = 0; i < d_interleaver.size(); ++i) {
        *coded++ = bits[i];
        *coded++ = encoders[0].take(bits[i]);
        *coded++ = encoders[1].take(bits[d_interleaver[i]]);
    }
    for (recursive_encoder& encoder : encoders)
        for (int step = 0; step < tail_steps; ++step) {
            const int input = encoder.feedback();
            *coded++ = input;
            *coded++ = encoder.take(input);
        }
}

void turbo_code::load(half& own, int which)
{
    const auto bits = static_cast<int>(d_places.size());
    const std::int8_t* const soft = d_soft.data();
    for (int i = 0; i < bits; ++i) {
        own.systematic[d_places[i]] =
            std::int16_t{ soft[3 * (which == 0 ? i : d_interleaver[i])] };
        own.parities[d_places[i]] = std::int16_t{ soft[3 * i + 1 + which] };
    }
    for (int state = 0; state < kernel::turbo_states; ++state) {
        const std::int8_t* tail = soft + 3 * bits + which * 2 * tail_steps;
        recursive_encoder encoder{ state };
        int metric = 0;
        for (int step = 0; step < tail_steps; ++step, tail += 2) {
            const int input = encoder.feedback();
            metric += input * tail[0] + encoder.take(input) * tail[1];
        }
        own.tail_metrics[state] = static_cast<std::int16_t>(metric);
    }
    own.edges.assign(2 * kernel::turbo_states * d_stride, 0);
}

void turbo_code::run(half& own)
{
    d_kernel.turbo_pass({ d_windows, d_steps, d_stride, own.inputs.data(),
                          own.parities.data(), own.tail_metrics.data(), own.edges.data(),
                          d_scratch.data(), own.extrinsics.data() });
}

void turbo_code::decode(const float* soft, std::uint8_t* bits)
{
    round_to_bytes(soft, static_cast<int>(d_soft.size()), d_soft.data());
    auto& [first, second] = d_halves;
    load(first, 0);
    load(second, 1);
    std::fill(second.extrinsics.begin(), second.extrinsics.end(), 0);
    const auto pass_on = [count = d_places.size()](const half& from,
                                                   const int* from_places, half& to,
                                                   const int* to_places) {
        for (std::size_t i = 0; i < count; ++i)
            to.inputs[to_places[i]] = static_cast<std::int16_t>(
                to.systematic[to_places[i]] + from.extrinsics[from_places[i]]);
    };
    for (int iteration = 0; iteration < iterations; ++iteration) {
        pass_on(second, d_places.data(), first, d_first_places.data());
        run(first);
        pass_on(first, d_first_places.data(), second, d_places.data());
        run(second);
    }
    // A tie gives a 1, so that silence is not the all-zero block.
    for (std::size_t i = 0; i < d_places.size(); ++i)
        bits[d_interleaver[i]] =
            second.inputs[d_places[i]] + second.extrinsics[d_places[i]] >= 0;
}

} // namespace gr::tfci::transport
