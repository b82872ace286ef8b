// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"
#include "codes/check.h"

#include <volk/volk.h>
#include <volk/volk_version.h>

#include <algorithm>

namespace gr::tfci::air {

void rotate(sample* out, const sample* in, int count, double phase, double step)
{
    const sample turn(std::polar(1.0, step));
    sample first(std::polar(1.0, phase));
#if VOLK_VERSION >= 030100 // It deprecates the older form.
    volk_32fc_s32fc_x2_rotator2_32fc(out, in, &turn, &first, count);
#else
    volk_32fc_s32fc_x2_rotator_32fc(out, in, turn, &first, count);
#endif
}

float energy_of(const sample* x, int count)
{
    const auto* parts = reinterpret_cast<const float*>(x);
    float energy = 0;
    volk_32f_x2_dot_prod_32f(&energy, parts, parts, 2 * count);
    return energy;
}

front_end::front_end(double sample_rate)
    : d_step(check_range("sample_rate", sample_rate, 4e6, 61.44e6) / working_rate),
      d_kept(lead_in)
{
    // DC is removed from each block of about half a millisecond.
    auto block = static_cast<std::size_t>(4096 * d_step);
    if (sample_rate == working_rate) {
        // GNU Radio sizes its FFT by the taps; padding them makes it an efficient one.
        std::vector<float> taps = pulse_taps(1, working_rate, 4 * pulse_reach + 1);
        taps.resize(129);
        const std::size_t unit = d_same_rate.emplace(1, taps).set_taps(taps);
        block = block / unit * unit;
        d_first -= 2 * pulse_reach;
    } else {
        d_other_rate.emplace(sample_rate, working_rate);
    }
    d_block.resize(block);
    d_ones.assign(block, 1);
}

void front_end::push(const sample* in, std::size_t count)
{
    d_inputs += static_cast<std::int64_t>(count);
    while (count > 0) {
        const std::size_t part = std::min(count, d_block.size() - d_filled);
        std::copy_n(in, part, &d_block[d_filled]);
        in += part;
        count -= part;
        d_filled += part;
        if (d_filled == d_block.size())
            filter_block();
    }
}

void front_end::filter_block()
{
    constexpr float too_loud = 1e26F; // Its correlations would overflow.
    const auto filled = d_block.begin() + static_cast<std::ptrdiff_t>(d_filled);
    std::fill(filled, d_block.end(), 0);
    if (!(energy_of(d_block.data(), static_cast<int>(d_block.size())) < too_loud))
        std::replace_if(
            d_block.begin(), filled, [](sample x) { return !(std::norm(x) < too_loud); },
            0);
    sample mean;
    volk_32fc_32f_dot_prod_32fc(&mean, d_block.data(), d_ones.data(), d_block.size());
    mean /= static_cast<float>(std::max<std::size_t>(1, d_filled));
    std::for_each(d_block.begin(), filled, [mean](sample& x) { x -= mean; });
    d_filled = 0;

    const std::size_t kept = d_kept.size();
    d_kept.resize(kept + (d_same_rate
                              ? d_block.size()
                              : d_other_rate.value().outputs_for(d_block.size())));
    if (d_same_rate)
        d_same_rate->filter(static_cast<int>(d_block.size()), d_block.data(),
                            &d_kept[kept]);
    else
        d_other_rate.value().filter(d_block.data(), d_block.size(), &d_kept[kept]);
}

void front_end::finish(int zeros)
{
    filter_block();
    filter_block();
    d_kept.resize(d_kept.size() + zeros);
}

void front_end::forget_before(std::int64_t index)
{
    // Only when that frees a good part, as the rest has to move.
    const std::int64_t count = std::min(index, end()) - d_first;
    if (count * 4 > end() - d_first) {
        d_kept.erase(d_kept.begin(), d_kept.begin() + count);
        d_first += count;
    }
}

} // namespace gr::tfci::air
