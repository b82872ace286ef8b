// SPDX-License-Identifier: GPL-3.0-or-later
#include "symbol_decoder.h"

#include <algorithm>
#include <cmath>

namespace gr::tfci {
namespace {

//! Each point is a sum of weights, each signed by the parity of some of its label's bits.
//! This is the weight for the set \p label_bits.
tdd_symbols::symbol parity_weight(const tdd_symbols& modulation, unsigned label_bits)
{
    const auto& points = modulation.points();
    tdd_symbols::symbol sum;
    for (unsigned label = 0; label < points.size(); ++label)
        sum += __builtin_parity(label & label_bits) ? -points[label] : points[label];
    return sum / static_cast<float>(points.size());
}

//! The sets of a label's bits whose parity has a share in the points.
std::vector<unsigned> parities_of(const tdd_symbols& modulation)
{
    std::vector<unsigned> sets;
    constexpr float least_weight = 1e-3F; // The other weights are 0 but for rounding.
    for (unsigned label_bits = 1; label_bits < modulation.points().size(); ++label_bits)
        if (std::abs(parity_weight(modulation, label_bits)) > least_weight)
            sets.push_back(label_bits);
    return sets;
}

//! For each parity and then each symbol, the point of the transform that its input lies
//! on. That is the XOR of the generator columns of the parity's bits.
std::vector<int> parity_points(const code& code, const tdd_symbols& modulation)
{
    const int bits = modulation.bits();
    std::vector<int> columns = generator_columns(code), points;
    columns.resize(code.n() + bits - 1); // The bits that fill up the last symbol are 0.
    for (const unsigned label_bits : parities_of(modulation))
        for (int first = 0; first < code.n(); first += bits) {
            int& point = points.emplace_back();
            // The earlier bit is the more significant.
            for (int bit = 0; bit < bits; ++bit)
                if ((label_bits >> (bits - 1 - bit)) & 1U)
                    point ^= columns[first + bit];
        }
    return points;
}

} // namespace

//! A word's symbols, each multiplied by its gain's conjugate and divided by \c unit.
struct symbol_decoder::matched_word {
    std::vector<float> real, imag;
    double unit = 1;
    float energy = 0;
    int count = 0;

    //! Finds the energy, and counts the symbols that are not 0.
    void measure()
    {
        energy = 0;
        count = 0;
        for (std::size_t i = 0; i < real.size(); ++i) {
            energy += real[i] * real[i] + imag[i] * imag[i];
            count += int{ real[i] != 0 } | int{ imag[i] != 0 }; // || would branch.
        }
    }

    //! The slow path, for a word at the ends of float's range or beyond them. It
    //! multiplies in doubles, erases what is not finite, and scales the largest product
    //! to 1.
    void rescale(const symbol* word, const symbol* gains)
    {
        std::vector<std::complex<double>> products(real.size());
        unit = 1e-300;
        for (std::size_t i = 0; i < products.size(); ++i) {
            const std::complex<double> gain = gains ? gains[i] : 1,
                                       product = std::complex<double>(word[i]) *
                                                 std::conj(gain);
            products[i] = std::isfinite(std::norm(product)) ? product : 0;
            unit = std::max(unit, std::abs(products[i]));
        }
        for (std::size_t i = 0; i < products.size(); ++i) {
            real[i] = static_cast<float>(products[i].real() / unit);
            imag[i] = static_cast<float>(products[i].imag() / unit);
        }
        measure();
    }
};

symbol_decoder::symbol_decoder(const code& code,
                               const tdd_symbols& modulation,
                               const std::vector<std::uint8_t>& allowed,
                               const std::string& kernel)
    : d_symbols((code.n() + modulation.bits() - 1) / modulation.bits()),
      d_metrics(code.k(), parity_points(code, modulation), allowed, kernel)
{
    for (const unsigned label_bits : parities_of(modulation))
        d_parity_weights.push_back(parity_weight(modulation, label_bits));
}

const symbol_decoder::matched_word& symbol_decoder::match(const symbol* word,
                                                          const symbol* gains) const
{
    thread_local matched_word kept;
    matched_word& out = kept;
    out.real.resize(d_symbols);
    out.imag.resize(d_symbols);
    out.unit = 1;
    for (int i = 0; i < d_symbols; ++i) {
        const symbol x = word[i], gain = gains ? gains[i] : 1;
        out.real[i] = x.real() * gain.real() + x.imag() * gain.imag();
        out.imag[i] = x.imag() * gain.real() - x.real() * gain.imag();
    }
    out.measure();
    const bool is_ordinary = out.energy > 1e-30F && out.energy < 1e30F; // NaN is not.
    if (!is_ordinary)
        out.rescale(word, gains);
    return out;
}

const float* symbol_decoder::transform(const matched_word& word) const
{
    thread_local std::vector<float> kept;
    std::vector<float>& inputs = kept;
    const int count = d_symbols;
    inputs.resize(d_parity_weights.size() * count);
    float* out = inputs.data();
    const float *real = word.real.data(), *imag = word.imag.data();
    for (const symbol weight : d_parity_weights) {
        for (int i = 0; i < count; ++i)
            out[i] = real[i] * weight.real() + imag[i] * weight.imag();
        out += count;
    }
    return d_metrics.transform(inputs.data());
}

symbol_decoder::finding symbol_decoder::decode(const symbol* word,
                                               const symbol* gains) const
{
    const matched_word& matched = match(word, gains);
    const float* const metrics = transform(matched);
    const int value = d_metrics.best_value(metrics);
    const float norm = std::sqrt(static_cast<float>(matched.count) * matched.energy);
    return { static_cast<short>(value),
             norm > 0 ? std::clamp(metrics[value] / norm, 0.0F, 1.0F) : 0,
             matched.count };
}

std::vector<float> symbol_decoder::metrics(const symbol* word, const symbol* gains) const
{
    const matched_word& matched = match(word, gains);
    const float* const first = transform(matched);
    std::vector<float> out(first, first + d_metrics.values());
    for (float& metric : out)
        metric = static_cast<float>(metric * matched.unit);
    return out;
}

} // namespace gr::tfci
