// SPDX-License-Identifier: GPL-3.0-or-later
#include "offset_scores.h"
#include "bit_score.h"

#include <numeric>
#include <set>

namespace gr::tfci::air::fdd {
namespace {

//! This many words in a row that are no codewords close an offset, even the best one.
constexpr int closing_misfits = 2;
//! Noise makes a word valid at one of the 150 offsets once in 70 frames.
constexpr double false_alarm_rate = 1e-4;
//! A word with this share of its bits, 12 slots of 15, has a value that counts.
constexpr double whole_bits_share = 0.8;
//! A pilot field also reads as the word of all ones. That word loses this share of its
//! score, so that a true TFCI field beats it. The share is tuned.
constexpr float all_ones_loss_share = 1.0F / 3;

// The constants below are natural log-likelihoods.

//! An offset is open while it is less than this behind the best. A wider margin closes
//! the true offset less often, and settles later.
constexpr float open_margin = 20;
//! No offset falls further behind, so one that becomes true can soon catch up.
constexpr float most_behind = 2 * open_margin;
//! Noise alone makes offsets differ by this much in a frame. That much is ignored, so
//! that it cannot add up over many frames.
constexpr float ignored_difference = 3;

//! This exceeds open_margin in size, so one wrong bit in a clean signal closes an offset.
constexpr float worst_bit_score = -25;
//! Noise gives one of the 150 offsets a word this good once in 10^6 frames.
constexpr float clear_score = 19;

/*!
 * What a word's score loses if its bits differ in size by more than noise explains.
 *
 * When a channel is read in the wrong diversity mode, the symbol beside the TFCI holds
 * the TFCI's conjugate, which is a codeword too. That false word can be told only by its
 * uneven bits, which come from the data that leak into it.
 */
float unevenness_loss(const float* agreement,
                      const float* weights,
                      int count,
                      float amplitude)
{
    constexpr float most_loss_a_bit = 0.3F, share_for_most_loss = 0.05F;
    float energy = 1e-20F, explained = 0, bits = 0;
    for (int i = 0; i < count; ++i)
        if (weights[i] > 0) {
            energy += agreement[i] * agreement[i] / weights[i];
            explained += amplitude * agreement[i];
            ++bits;
        }
    constexpr float most_noise_a_bit =
        1.5F; // Its mean is 1, give or take 0.26 in a word.
    const float share = (energy - explained - most_noise_a_bit * bits) / energy;
    return bits * most_loss_a_bit * std::clamp(share / share_for_most_loss, 0.0F, 1.0F);
}

} // namespace

offset_scores::offset_scores(channel_layout channel,
                             const code& tfci_code,
                             const std::vector<frame_shape>& shapes)
    : d_decoder(tfci_code, {}, false_alarm_rate),
      d_pieces(3 * frame_slots * channel.slot_pieces() + channel.slot_pieces())
{
    std::vector<int> places(channel.frame_bits());
    std::iota(places.begin(), places.end(), 0);
    d_layouts.push_back({ channel, places });
    for (const frame_shape& shape : shapes) {
        if (shape.gap().slots == 0)
            continue;
        const int slot_bits = shape.format().tfci_bits();
        int at = 0; // Counts the TFCI bits of all 15 slots, so it must jump the gap.
        for (const int place : shape.normal_places()) {
            if (at == shape.gap().first * slot_bits)
                at += shape.gap().slots * slot_bits;
            if (place >= 0)
                places[place] = at;
            ++at;
        }
        channel.symbols = slot_bits / channel.symbol_bits;
        d_layouts.push_back({ channel, places });
    }
}

void offset_scores::reset()
{
    d_offsets = {};
    d_has_evidence = d_has_clear_words = false;
}

//! Decodes and scores the word that starts at each 256 chips of the last frame and of
//! this one. The words that start in this frame lack the bits that are still to come.
std::vector<offset_scores::word_score>
offset_scores::score_words(const word_layout& layout, diversity mode, int antennas) const
{
    constexpr int words = 2 * frame_symbols;
    const channel_layout& channel = layout.channel;
    const int n = d_decoder.code().n(), step = channel.slot_pieces() / slot_symbols;
    // A slot can start at ten places. For each in turn, this lists the TFCI fields of
    // three frames of slots, so that any word is 15 fields in a row.
    weighted_bits fields;
    for (int start = 0; start < slot_symbols; ++start)
        for (int at = start; at < 3 * frame_symbols; at += slot_symbols)
            append_field(&d_pieces[at * step], channel, mode, fields);
    fields = whitened(std::move(fields));
    const bool is_normal_frame = &layout == d_layouts.data();
    const auto read_word = [&](const std::vector<float>& from, int word, float* to) {
        const int start = word % slot_symbols, slot = word / slot_symbols;
        const int field = start * 3 * frame_slots + slot;
        const float* const first = &from[field * channel.frame_bits() / frame_slots];
        if (is_normal_frame)
            std::copy_n(first, n, to);
        else
            for (const int place : layout.places)
                *to++ = first[place];
    };

    std::vector<float> soft(words * n), word_weights(n);
    for (int word = 0; word < words; ++word)
        read_word(fields.soft, word, &soft[word * n]);
    const decoded found = d_decoder.decode(soft);
    const std::vector<std::uint8_t> bits = d_decoder.code().encode(found.value);

    std::vector<word_score> scores(words);
    for (int word = 0; word < words; ++word) {
        // The soft bits are changed in place: first to be positive where they agree with
        // the decoded word, and then to their scores.
        float* agreement = &soft[word * n];
        read_word(fields.weight, word, word_weights.data());
        const float* weights = word_weights.data();
        const std::uint8_t* sent = &bits[word * n];
        int present = 0, ones = 0;
        for (int i = 0; i < n; ++i) {
            const int bit = sent[i];
            agreement[i] *= static_cast<float>(2 * bit - 1);
            if (weights[i] > 0) {
                ++present;
                ones += bit;
            }
        }
        const float amplitude = sum_of(agreement, n) / (sum_of(weights, n) + 1e-20F);
        const float loss =
            antennas == 2 ? unevenness_loss(agreement, weights, n, amplitude) : 0;
        for (int i = 0; i < n; ++i)
            agreement[i] = bit_score(amplitude * agreement[i], worst_bit_score);
        word_score& result = scores[word];
        result.score = sum_of(agreement, n) - loss;
        result.bits = present;
        result.is_valid = found.valid[word];
        if (result.is_valid) {
            // The word's log-likelihood ratio against Gaussian noise of any power. The
            // cap keeps it finite.
            const float confidence = std::min(found.confidence[word], 0.999F);
            const float against_noise = -0.5F * static_cast<float>(present) *
                                        std::log1p(-confidence * confidence);
            result.is_clear = against_noise > clear_score;
        }
        result.is_whole = present >= whole_bits_share * n;
        if (result.is_valid && result.is_whole)
            result.value = found.value[word];
        result.is_all_ones = ones == present;
        if (result.is_all_ones)
            result.score -= all_ones_loss_share * std::abs(result.score);
    }
    return scores;
}

//! For each start, the best word in any layout and any diversity mode.
std::vector<offset_scores::word_score> offset_scores::best_scores(int antennas) const
{
    std::vector<word_score> best;
    for (const word_layout& layout : d_layouts)
        for (const diversity mode : { diversity::none, diversity::sttd }) {
            if (mode == diversity::sttd && antennas == 1)
                continue;
            const std::vector<word_score> scores = score_words(layout, mode, antennas);
            if (best.empty())
                best = scores;
            for (std::size_t i = 0; i < best.size(); ++i)
                if (scores[i].score >= best[i].score)
                    best[i] = scores[i];
        }
    return best;
}

bool offset_scores::hypothesis::take(const word_score& word)
{
    if (!word.is_valid)
        return false;
    // Pilots repeat every frame, and so does a false word in what they leak. So a word
    // that is not clear counts only if its value is new.
    const bool is_news = word.is_clear || (word.value && word.value != last_value);
    if (word.value)
        last_value = word.value;
    if (word.is_all_ones)
        saw_ones = true;
    else
        saw_other = true;
    return is_news;
}

void offset_scores::add(const std::vector<piece>& pieces,
                        int frame_offset,
                        int antennas,
                        bool follows)
{
    const auto current = d_pieces.begin() + static_cast<std::ptrdiff_t>(pieces.size());
    if (follows)
        std::copy_n(current, pieces.size(), d_pieces.begin());
    else
        std::fill(d_pieces.begin(), current, piece{});
    std::copy(pieces.begin(), pieces.end(), current);

    const std::vector<word_score> words = best_scores(antennas);

    // Every offset is scored on the same bits: the rest of one word, and the start of
    // the word after it.
    std::array<float, frame_symbols> gains{};
    bool has_news = false;
    for (int start = 0; start < frame_symbols; ++start) {
        const int offset = (frame_offset + start) % frame_symbols;
        hypothesis& h = d_offsets[offset];
        const word_score &ended = words[start], &begun = words[frame_symbols + start];
        // The last frame already counted the first part of the word that ends here. A
        // negative part is not taken back, since that would count as a gain.
        const float counted = follows ? std::max(0.0F, h.partial_score) : 0;
        gains[offset] = ended.score - counted + begun.score;
        h.partial_score = begun.score;
        for (const word_score* word : { &ended, &begun }) {
            has_news |= h.take(*word);
            d_has_clear_words |= word->is_clear;
        }
        if (ended.is_whole) {
            const bool is_misfit = is_no_codeword(ended.score, ended.bits);
            h.misfits = is_misfit ? std::min(h.misfits + 1, closing_misfits) : 0;
        }
    }
    if (!has_news)
        return;

    d_has_evidence = true;
    const float best_gain = gains[index_of_max(gains)];
    float least = HUGE_VALF;
    for (int offset = 0; offset < frame_symbols; ++offset) {
        d_offsets[offset].behind +=
            std::max(0.0F, best_gain - gains[offset] - ignored_difference);
        least = std::min(least, d_offsets[offset].behind);
    }
    for (hypothesis& h : d_offsets)
        h.behind = std::min(h.behind - least, most_behind);
}

std::vector<int> offset_scores::open_offsets() const
{
    const auto is_open = [](const hypothesis& h) {
        return h.behind < open_margin && h.misfits < closing_misfits;
    };
    // An offset that has given only words of all ones is taken for a pilot field,
    // provided that an open offset has given some other word.
    const bool has_true_words =
        std::any_of(d_offsets.begin(), d_offsets.end(),
                    [&](const hypothesis& h) { return is_open(h) && h.saw_other; });
    std::vector<int> open;
    for (int offset = 0; offset < frame_symbols; ++offset) {
        const hypothesis& h = d_offsets[offset];
        const bool is_pilot = has_true_words && h.saw_ones && !h.saw_other;
        if (is_open(h) && !is_pilot)
            open.push_back(offset);
    }
    return open;
}

std::optional<int> offset_scores::agreed_value() const
{
    std::set<int> values;
    for (const int offset : open_offsets())
        if (const std::optional<int> value = d_offsets[offset].last_value)
            values.insert(*value);
    return values.size() == 1 ? std::optional(*values.begin()) : std::nullopt;
}

} // namespace gr::tfci::air::fdd
