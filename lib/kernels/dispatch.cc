// SPDX-License-Identifier: GPL-3.0-or-later
#include "dispatch.h"

#include <cstdlib>
#include <stdexcept>

namespace gr::tfci::kernel {

std::vector<entry> available()
{
    // As in VOLK, the variable turns off every vector path, whatever its value.
    if (std::getenv("VOLK_GENERIC"))
        return { { "generic", search_generic }, { "volk", search_volk } };

    std::vector<entry> kernels;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        kernels.push_back({ "avx512", search_avx512, whole_avx512 });
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        kernels.push_back({ "avx2", search_avx2, whole_avx2 });
    kernels.push_back({ "sse", search_sse });
#elif defined(__aarch64__)
    kernels.push_back({ "neon", search_neon });
#endif
    kernels.push_back({ "volk", search_volk });
    kernels.push_back({ "generic", search_generic });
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
