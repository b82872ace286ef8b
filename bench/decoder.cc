// SPDX-License-Identifier: GPL-3.0-or-later
#include "noisy_words.h"
#include "ratios.h"

#include <gnuradio/tfci/decoder.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <numeric>

namespace bench {
namespace {

using gr::tfci::code;

constexpr std::size_t words = 4096;

//! Brute force: a VOLK dot product against every word of the code, then index_max.
work baseline(const code& code)
{
    const unsigned n = code.n(), values = 1U << code.k();
    const std::size_t stride = (n + 15) / 16 * 16; // Aligned rows, VOLK's faster path.
    volk::vector<float> book(values * stride);
    for (unsigned value = 0; value < values; ++value) {
        const auto bits = code.encode({ static_cast<short>(value) });
        for (unsigned i = 0; i < n; ++i)
            book[value * stride + i] = bits[i] ? 1 : -1;
    }
    return [=, soft = noisy_words(code, 256), word = volk::vector<float>(n),
            metrics = volk::vector<float>(values)]() mutable {
        for (auto at = soft.begin(); at != soft.end(); at += n) {
            std::copy_n(at, n, word.begin());
            for (unsigned value = 0; value < values; ++value)
                volk_32f_x2_dot_prod_32f(&metrics[value], word.data(),
                                         &book[value * stride], n);
            std::uint32_t best = 0;
            volk_32f_index_max_32u(&best, metrics.data(), values);
            benchmark::DoNotOptimize(best);
        }
        return 256;
    };
}

work decode(const code& code,
            const std::string& kernel = "auto",
            const std::vector<int>& allowed = {},
            std::size_t batch = words)
{
    return [batch, decoder = gr::tfci::decoder(code, allowed, {}, false, kernel),
            soft = noisy_words(code, words), value = std::vector<short>(words),
            confidence = std::vector<float>(words),
            valid = std::vector<std::uint8_t>(words)]() mutable {
        const std::size_t n = soft.size() / words;
        for (std::size_t at = 0; at < words; at += batch)
            decoder.decode(&soft[at * n], batch, &value[at], &confidence[at], &valid[at]);
        return words;
    };
}

void add_code(const std::string& name, const code& code, const std::string& target)
{
    measure("baseline/" + name, [=] { return baseline(code); });
    measure("decode/" + name, [=] { return decode(code); });
    compare("baseline/" + name, "decode/" + name, ">= " + target);

    // Every mask stays live with one value in three, which is the slowest kind of set.
    std::vector<int> allowed;
    for (int value = 0; value < 1 << code.k(); value += 3)
        allowed.push_back(value);
    measure("decode/" + name + "/allowed", [=] { return decode(code, "auto", allowed); });
    compare("decode/" + name + "/allowed", "decode/" + name, "<= 3");
}

} // namespace

void add_decoder()
{
    const bool wide = gr::tfci::kernels()[0] == "avx512";
    const code fdd;
    add_code("fdd-32-10", fdd, wide ? "240" : "120");
    add_code("fdd-30-10", code("fdd", 10, 30), wide ? "240" : "120");
    add_code("tdd-8psk-10", code("tdd-8psk", 10), wide ? "120" : "60");
    add_code("nr-11", code("nr", 11), wide ? "120" : "60");
    add_code("split-9", code("split", 9), wide ? "120" : "60");
    add_code("fdd-32-6", code("fdd", 6), wide ? "30" : "20");

    measure("decode/one-word", [=] { return decode(fdd, "auto", {}, 1); });
    compare("baseline/fdd-32-10", "decode/one-word", ">= 10");
    for (const std::string& kernel : gr::tfci::kernels()) {
        measure("decode/kernel/" + kernel, [=] { return decode(fdd, kernel); });
        compare("baseline/fdd-32-10", "decode/kernel/" + kernel);
    }
}

} // namespace bench
