// SPDX-License-Identifier: GPL-3.0-or-later
#include "dispatch.h"

#include <cstdlib>
#include <stdexcept>

namespace gr::tfci::kernel {

std::vector<entry> available()
{
    // As in VOLK, the variable turns off every vector path, whatever its value.
    if (std::getenv("VOLK_GENERIC"))
        return { { "generic", decode_generic }, { "volk", decode_volk } };

    std::vector<entry> kernels;
    [[maybe_unused]] const auto add = [&](const char* name, const fused_kernel& fused,
                                          const whole_kernel& whole,
                                          const trellis_kernel& trellis) {
        kernels.push_back({ name, fused.in_floats, &whole, &fused, &trellis });
    };
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))
        add("avx512", fused_avx512, whole_avx512, trellis_avx512);
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        add("avx2", fused_avx2, whole_avx2, trellis_avx2);
    add("sse", fused_sse, whole_generic, trellis_sse);
#elif defined(__aarch64__)
    add("neon", fused_neon, whole_generic, trellis_neon);
#endif
    // Each fused kernel is offered again without its rounded passes.
    for (const entry& fused : std::vector(kernels))
        kernels.push_back(
            { fused.name + "-float", fused.run, fused.whole, nullptr, fused.trellis });
    kernels.push_back({ "volk", decode_volk });
    kernels.push_back({ "generic", decode_generic });
    return kernels;
}

entry find(const std::string& name)
{
    std::string names = "auto";
    for (const entry& kernel : available()) {
        if (name == "auto" || name == kernel.name)
            return kernel;
        names += ", " + kernel.name;
    }
    throw std::invalid_argument("kernel is '" + name +
                                "', but on this CPU it must be one of " + names);
}

} // namespace gr::tfci::kernel
