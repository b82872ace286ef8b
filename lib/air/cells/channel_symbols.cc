// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_symbols.h"
#include "air/fdd/read/bit_score.h"
#include "air/fdd/read/offset_scores.h"

namespace gr::tfci::air {
namespace {

using namespace fdd;

double size_of(const weighted_bits& bits)
{
    double size = 0;
    for (std::size_t i = 0; i < bits.soft.size(); ++i)
        size += std::abs(bits.soft[i]) / std::sqrt(bits.weight[i] + 1e-20F);
    return size;
}

float mean_amplitude(const float* soft, const float* weights, int count)
{
    float size = 0;
    for (int i = 0; i < count; ++i)
        size += std::abs(soft[i]);
    return size / (sum_of(weights, count) + 1e-20F);
}

word_evidence score_words(const weighted_bits& bits, int n)
{
    static const decoder short_words(code("fdd", 10, 30)),
        long_words(code("fdd", 10, 120));
    const decoder& words = n == 30 ? short_words : long_words;
    const decoded found = words.decode(bits.soft);
    const std::vector<std::uint8_t> sent = words.code().encode(found.value);
    const auto amplitude_of = [&](std::size_t word) {
        return mean_amplitude(&bits.soft[word * n], &bits.weight[word * n], n);
    };
    float strongest = 0;
    for (std::size_t word = 0; word < found.value.size(); ++word)
        strongest = std::max(strongest, amplitude_of(word));
    word_evidence evidence;
    for (std::size_t word = 0; word < found.value.size(); ++word) {
        constexpr float least_share = 0.25F; // A word that is 12 dB weaker is a leak.
        if (amplitude_of(word) < least_share * strongest)
            continue;
        std::vector<float> agreement;
        float energy = 0, weights = 1e-20F;
        for (std::size_t i = word * n; i < (word + 1) * n; ++i)
            if (bits.weight[i] > 0) {
                agreement.push_back(sent[i] ? bits.soft[i] : -bits.soft[i]);
                energy += bits.soft[i] * bits.soft[i] / bits.weight[i];
                weights += bits.weight[i];
            }
        // It must be nearly whole, and four deviations over the noise's energy.
        const auto count = static_cast<float>(agreement.size());
        if (count < 0.9F * static_cast<float>(n) ||
            energy < count + 4 * std::sqrt(2 * count))
            continue;
        constexpr float worst_bit_score = -10; // As in word_check.
        const float amplitude = sum_of(agreement) / weights;
        double score = -10 * M_LN2; // The cost of naming one of the words.
        for (const float bit : agreement)
            score += bit_score(amplitude * bit, worst_bit_score);
        ++evidence.words;
        // A codeword of 30 bits gives 14 at most, and 8 at a symbol SNR of 3 dB.
        constexpr double least_score = 6;
        if (score > least_score) {
            ++evidence.codewords;
            evidence.score += score;
            evidence.values.insert(found.value[word]);
        }
    }
    return evidence;
}

} // namespace

channel_symbols::channel_symbols(const frame_batch& frames, const tree_code& code)
    : d_code(code),
      d_layout(layout_as("all")),
      d_frame_pieces(frame_slots * d_layout.slot_pieces())
{
    for (const code_measures& measures : frames) {
        d_pieces.resize(d_pieces.size() +
                        (measures.follows || d_pieces.empty() ? 1 : 2) * d_frame_pieces);
        despread(measures.frame, d_layout, 0, d_frame_pieces,
                 &*(d_pieces.end() - d_frame_pieces));
        d_antennas = std::max(d_antennas, measures.frame.antennas());
    }
    d_pieces.resize(d_pieces.size() + d_frame_pieces + d_layout.slot_pieces());
}

word_evidence channel_symbols::words_at(const std::string& type, int offset) const
{
    const channel_layout layout = layout_as(type);
    word_evidence best;
    for (const diversity mode : modes())
        if (word_evidence own =
                score_words(field(layout, offset, mode), layout.frame_bits());
            mode == diversity::none || own.score > best.score)
            best = std::move(own);
    return best;
}

std::map<int, word_evidence> channel_symbols::fitting_offsets() const
{
    const channel_layout layout = layout_as("s-ccpch");
    offset_scores scores(layout, code("fdd", 10, layout.frame_bits()));
    std::set<int> open;
    for (auto at = d_pieces.begin(); d_pieces.end() - at > 2 * d_frame_pieces;
         at += d_frame_pieces) {
        scores.add({ at, at + d_frame_pieces }, 0, d_antennas, at != d_pieces.begin());
        // In a clean signal, what leaks into later silent frames can close the true
        // offset.
        for (const int offset :
             scores.has_clear_words() ? scores.open_offsets() : std::vector<int>())
            open.insert(offset);
    }
    std::map<int, word_evidence> fitting;
    double best = 0;
    for (const int offset : open)
        if (word_evidence words = words_at("s-ccpch", offset); words.shows_tfci()) {
            best = std::max(best, words.score / words.words);
            fitting.emplace(offset, std::move(words));
        }
    // A word of another offset lacks a slot or has a wrong bit, and so scores less.
    constexpr double least_share = 0.9;
    for (auto at = fitting.begin(); at != fitting.end();)
        at = at->second.score / at->second.words < least_share * best ? fitting.erase(at)
                                                                      : std::next(at);
    return fitting;
}

bool channel_symbols::has_power_control(int offset) const
{
    channel_layout layout = layout_as("dpch");
    layout.first_symbol -= 1;
    layout.symbols = 1;
    for (const diversity mode : modes()) {
        const std::vector<float> soft = field(layout, offset, mode).soft;
        double product = 0, energy = 0;
        for (std::size_t i = 0; i < soft.size(); i += 2) {
            product += soft[i] * soft[i + 1];
            energy += std::abs(soft[i] * soft[i + 1]);
        }
        if (product > energy / 2)
            return true;
    }
    return false;
}

std::vector<sample> channel_symbols::strongest_symbols(int offset) const
{
    constexpr std::size_t most_bits = 2400;
    const std::size_t frame_bits = d_layout.frame_bits();
    weighted_bits best;
    for (const diversity mode : modes()) {
        const weighted_bits all = field(d_layout, offset, mode);
        for (std::size_t first = 0; first < all.soft.size(); first += frame_bits) {
            weighted_bits own;
            own.append(all, first, std::min(frame_bits, most_bits));
            if (size_of(own) >= size_of(best))
                best = std::move(own);
        }
    }
    std::vector<sample> symbols;
    for (std::size_t i = 0; i < best.soft.size(); i += 2)
        if (best.weight[i] > 0)
            symbols.push_back(sample(best.soft[i], best.soft[i + 1]) / -best.weight[i]);
    return symbols;
}

channel_layout channel_symbols::layout_as(const std::string& type) const
{
    return downlink_channel_layout({ type, d_code.sf, d_code.ovsf, 0 });
}

std::vector<diversity> channel_symbols::modes() const
{
    return d_antennas == 2 ? std::vector{ diversity::none, diversity::sttd }
                           : std::vector{ diversity::none };
}

//! A field of every slot, in the frames that start at \p offset.
weighted_bits
channel_symbols::field(const channel_layout& layout, int offset, diversity mode) const
{
    const int slot_pieces = layout.slot_pieces(),
              first = offset * slot_pieces / slot_symbols;
    const int slots =
        (static_cast<int>(d_pieces.size()) / d_frame_pieces - 1) * frame_slots;
    weighted_bits bits;
    for (int slot = 0; slot < slots; ++slot)
        append_field(&d_pieces[first + slot * slot_pieces], layout, mode, bits);
    return whitened(std::move(bits));
}

std::vector<float> channel_symbols::mean_levels() const
{
    std::vector<float> sums(frame_symbols), weights(frame_symbols, 1e-20F);
    for (std::size_t i = 0; i < d_pieces.size(); ++i) {
        const std::size_t at = i % d_frame_pieces * frame_symbols / d_frame_pieces;
        sums[at] += d_pieces[i].matched[0].real() + d_pieces[i].matched[0].imag();
        weights[at] += d_pieces[i].weight[0];
    }
    std::transform(sums.begin(), sums.end(), weights.begin(), sums.begin(),
                   std::divides());
    return sums;
}

} // namespace gr::tfci::air
