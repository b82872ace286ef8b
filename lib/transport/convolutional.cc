// SPDX-License-Identifier: GPL-3.0-or-later
#include "convolutional.h"
#include "soft_bytes.h"

#include <algorithm>

namespace gr::tfci::transport {

convolutional_code::convolutional_code(int bits,
                                       int outputs,
                                       const kernel::trellis_kernel& kernel)
    : d_bits(bits),
      d_outputs(outputs),
      d_kernel(kernel),
      d_soft((bits + tail_bits) * outputs),
      d_decisions((bits + tail_bits) * kernel::viterbi_room),
      d_path(bits + tail_bits)
{
}

void convolutional_code::encode(const std::uint8_t* bits, std::uint8_t* coded) const
{
    // The top bit taps the newest input.
    constexpr int generators[2][3] = { { 0561, 0753 }, { 0557, 0663, 0711 } };
    int inputs = 0;
    for (int i = 0; i < d_bits + tail_bits; ++i) {
        inputs = (inputs >> 1) | (i < d_bits ? bits[i] << tail_bits : 0);
        for (int output = 0; output < d_outputs; ++output)
            *coded++ = __builtin_parity(inputs & generators[d_outputs - 2][output]);
    }
}

void convolutional_code::decode(const float* soft, std::uint8_t* bits)
{
    round_to_bytes(soft, static_cast<int>(d_soft.size()), d_soft.data());
    d_kernel.viterbi({ d_outputs, d_bits + tail_bits, d_soft.data(), d_decisions.data(),
                       d_path.data() });
    std::copy_n(d_path.begin(), d_bits, bits);
}

} // namespace gr::tfci::transport
