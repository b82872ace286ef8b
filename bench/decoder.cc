// SPDX-License-Identifier: GPL-3.0-or-later
#include "noisy_words.h"
#include "ratios.h"

#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/psk8.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <numeric>

namespace bench {
namespace {

using gr::tfci::code;

constexpr std::size_t words = 4096;

//! Brute force: a VOLK dot product against every word of the code, then index_max.
work brute_force(
    const std::vector<float>& codewords,
    unsigned n,
    const std::vector<float>& soft,
    const std::function<void(volk::vector<float>&, std::uint32_t)>& then = {})
{
    const auto values = static_cast<unsigned>(codewords.size() / n);
    const std::size_t stride = (n + 15) / 16 * 16; // Aligned rows, VOLK's faster path.
    volk::vector<float> book(values * stride);
    for (unsigned value = 0; value < values; ++value)
        std::copy_n(&codewords[value * n], n, &book[value * stride]);
    return [=, word = volk::vector<float>(n),
            metrics = volk::vector<float>(values)]() mutable {
        for (auto at = soft.begin(); at != soft.end(); at += n) {
            std::copy_n(at, n, word.begin());
            for (unsigned value = 0; value < values; ++value)
                volk_32f_x2_dot_prod_32f(&metrics[value], word.data(),
                                         &book[value * stride], n);
            std::uint32_t best = 0;
            volk_32f_index_max_32u(&best, metrics.data(), values);
            benchmark::DoNotOptimize(best);
            if (then)
                then(metrics, best);
        }
        return soft.size() / n;
    };
}

std::vector<std::uint8_t> every_word(const code& code)
{
    std::vector<short> values(1U << code.k());
    std::iota(values.begin(), values.end(), 0);
    return code.encode(values);
}

std::vector<float> signs_of(const code& code)
{
    std::vector<float> signs;
    for (const std::uint8_t bit : every_word(code))
        signs.push_back(bit ? 1 : -1);
    return signs;
}

work baseline(const code& code)
{
    return brute_force(signs_of(code), code.n(), noisy_words(code, 256));
}

//! Each symbol's real and imaginary part.
std::vector<float> as_8psk(const std::vector<std::uint8_t>& bits, float deviation = 0)
{
    const auto points = gr::tfci::tdd_constellation()->points();
    std::mt19937 random(1);
    std::normal_distribution<float> noise;
    std::vector<float> parts;
    for (std::size_t i = 0; i < bits.size(); i += 3) {
        const gr_complex point = points[4 * bits[i] + 2 * bits[i + 1] + bits[i + 2]];
        for (const float part : { point.real(), point.imag() })
            parts.push_back(part + deviation * noise(random));
    }
    return parts;
}

void add_symbols()
{
    const code psk8("tdd-8psk");
    const auto received = [=] {
        return as_8psk(psk8.encode(random_values(psk8, words)), 0.5F);
    };
    measure("baseline/symbols",
            [=] { return brute_force(as_8psk(every_word(psk8)), 32, received()); });
    for (const std::string& kernel : gr::tfci::kernels()) {
        measure("decode/symbols/" + kernel, [=] {
            return [decoder = gr::tfci::decoder(psk8, {}, {}, false, kernel),
                    parts = received(), gains = std::vector<gr_complex>(16 * words, 1),
                    value = std::vector<short>(words),
                    confidence = std::vector<float>(words),
                    valid = std::vector<std::uint8_t>(words)]() mutable {
                decoder.decode_symbols(reinterpret_cast<const gr_complex*>(parts.data()),
                                       gains.data(), words, value.data(),
                                       confidence.data(), valid.data());
                return words;
            };
        });
        compare("baseline/symbols", "decode/symbols/" + kernel,
                kernel == gr::tfci::kernels()[0] ? ">= 10" : "");
    }
}

work decode(const code& code,
            const std::string& kernel = "auto",
            const std::vector<int>& allowed = {},
            std::size_t batch = words,
            const std::vector<float>& input = {})
{
    return [batch, decoder = gr::tfci::decoder(code, allowed, {}, false, kernel),
            soft = input.empty() ? noisy_words(code, words) : input,
            value = std::vector<short>(words), confidence = std::vector<float>(words),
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

    measure("decode/" + name + "/allowed", [=] {
        return decode(code, "auto", every_third_value(code), words,
                      noisy_words(code, words, 1, 3));
    });
    measure("decode/" + name + "/others-sent",
            [=] { return decode(code, "auto", every_third_value(code)); });
    compare("decode/" + name + "/others-sent", "decode/" + name, "<= 4.2");
    compare("decode/" + name + "/allowed", "decode/" + name, "<= 1.5");
}

//! Where more proofs of the rounded passes fail.
void add_proofs(bool wide)
{
    const code fdd;
    const std::vector<float> noise = noisy_words(fdd, words, 0);
    std::vector<float> hard = noise;
    for (float& bit : hard)
        bit = std::copysign(1.0F, bit);
    measure("decode/noise", [=] { return decode(fdd, "auto", {}, words, noise); });
    compare("baseline/fdd-32-10", "decode/noise", wide ? ">= 432" : ">= 180");

    const std::vector<std::string> names = gr::tfci::kernels();
    const std::string floats = names[0] + "-float";
    if (std::count(names.begin(), names.end(), floats) == 0)
        return;
    measure("decode/hard", [=] { return decode(fdd, "auto", {}, words, hard); });
    measure("decode/hard/float", [=] { return decode(fdd, floats, {}, words, hard); });
    compare("decode/hard", "decode/hard/float", "<= 1.15");
}

//! The same as decoder::posterior() gives, from the brute force's metrics.
void weigh_by_volk(volk::vector<float>& metrics,
                   std::uint32_t best,
                   const std::vector<volk::vector<float>>& bit_flags)
{
    const auto values = static_cast<unsigned>(metrics.size());
    const float top = metrics[best];
    for (float& metric : metrics)
        metric = (metric - top) / 2;
    volk_32f_exp_32f(metrics.data(), metrics.data(), values);
    float total = 0, ones = 0;
    volk_32f_accumulator_s32f(&total, metrics.data(), values);
    for (const auto& flags : bit_flags) {
        volk_32f_x2_dot_prod_32f(&ones, metrics.data(), flags.data(), values);
        benchmark::DoNotOptimize(std::log(ones / (total - ones)));
    }
    metrics[best] = 0;
    volk_32f_index_max_32u(&best, metrics.data(), values);
    benchmark::DoNotOptimize(best);
}

void add_soft_outputs()
{
    constexpr std::size_t batch = 256;
    const code fdd;
    std::vector<float> llrs = noisy_words(fdd, batch);
    for (float& bit : llrs)
        bit *= 3.14F; // 2 over the noise's variance
    std::vector<volk::vector<float>> bit_flags(fdd.k());
    for (int bit = 0; bit < fdd.k(); ++bit)
        for (int value = 0; value < 1 << fdd.k(); ++value)
            bit_flags[bit].push_back(static_cast<float>((value >> bit) & 1));
    measure("baseline/posterior", [=] {
        return brute_force(signs_of(fdd), fdd.n(), llrs,
                           [=](auto& metrics, std::uint32_t best) {
                               weigh_by_volk(metrics, best, bit_flags);
                           });
    });
    measure("decode/posterior", [=] {
        return [=, decoder = gr::tfci::decoder(fdd)] {
            return decoder.posterior(llrs).value.size();
        };
    });
    compare("baseline/posterior", "decode/posterior", ">= 8");
    measure("decode/correlations", [=] {
        return [=, decoder = gr::tfci::decoder(fdd),
                metrics = std::vector<float>(batch << fdd.k())]() mutable {
            decoder.correlations(llrs.data(), batch, metrics.data());
            return batch;
        };
    });
    compare("baseline/fdd-32-10", "decode/correlations", ">= 15");
}

} // namespace

void add_decoder()
{
    const bool wide = gr::tfci::kernels()[0] == "avx512";
    const code fdd;
    add_code("fdd-32-10", fdd, wide ? "672" : "286");
    add_code("fdd-30-10", code("fdd", 10, 30), wide ? "672" : "286");
    add_code("tdd-8psk-10", code("tdd-8psk", 10), wide ? "204" : "90");
    add_code("nr-11", code("nr", 11), wide ? "336" : "143");
    add_code("split-9", code("split", 9), wide ? "255" : "113");
    add_code("fdd-32-6", code("fdd", 6), wide ? "45" : "26");
    add_proofs(wide);
    add_soft_outputs();

    add_symbols();

    measure("decode/one-word", [=] { return decode(fdd, "auto", {}, 1); });
    compare("baseline/fdd-32-10", "decode/one-word", ">= 10");
    for (const std::string& kernel : gr::tfci::kernels()) {
        measure("decode/kernel/" + kernel, [=] { return decode(fdd, kernel); });
        compare("baseline/fdd-32-10", "decode/kernel/" + kernel);
    }
}

} // namespace bench
