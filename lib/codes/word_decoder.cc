// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_decoder.h"
#include "catalogue.h"
#include "extreme_word.h"

#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <array>

namespace gr::tfci {
namespace {

//! Words decoded at once, few enough for their floats to stay in cache.
constexpr std::size_t chunk_words = 256;
static_assert(chunk_words % kernel::max_lanes == 0);
//! After a chunk with many failed proofs, this many words skip the pass in 16 bits. On
//! input where that pass keeps failing, it then adds a twentieth to the time at most.
constexpr long skipped_words = 12 * chunk_words;

//! The part of \p out that starts at \p word.
kernel::results from_word(kernel::results out, std::size_t word)
{
    return { out.value + word, out.confidence ? out.confidence + word : nullptr,
             out.valid ? out.valid + word : nullptr };
}

void write(kernel::results out, short value, float confidence, bool is_valid)
{
    *out.value = value;
    if (out.confidence)
        *out.confidence = confidence;
    if (out.valid)
        *out.valid = is_valid;
}

//! Calls visit(word) for each word that a pass has left unsettled.
template <typename Visit>
void each_unsettled(const short* values, std::size_t words, Visit visit)
{
    // Most runs of words have none. Only an unsettled value is negative, so the OR of a
    // run's values shows whether to look closer. A short last run is always looked at.
    constexpr std::size_t run = 16;
    for (std::size_t first = 0; first < words; first += run) {
        short signs = first + run > words ? kernel::unsettled : 0;
        if (signs == 0)
            for (std::size_t i = first; i < first + run; ++i)
                signs = static_cast<short>(signs | values[i]);
        for (std::size_t i = first; signs < 0 && i < std::min(words, first + run); ++i)
            if (values[i] == kernel::unsettled)
                visit(i);
    }
}

void to_floats(const double* in, float* out, unsigned items)
{
    volk_64f_convert_32f(out, in, items);
}

void to_floats(const std::int16_t* in, float* out, unsigned items)
{
    volk_16i_s32f_convert_32f(out, in, 1, items);
}

void to_floats(const std::int8_t* in, float* out, unsigned items)
{
    volk_8i_s32f_convert_32f(out, in, 1, items);
}

//! Floats as they are; any other type converted into this thread's buffer.
template <typename T>
const float* as_floats(const T* soft, std::size_t items)
{
    if constexpr (std::is_same_v<T, float>) {
        return soft;
    } else {
        thread_local volk::vector<float> buffer;
        buffer.resize(std::max(buffer.size(), items));
        to_floats(soft, buffer.data(), items);
        return buffer.data();
    }
}

} // namespace

//! Collects the words that the pass in 16 bits could not prove. Decoded together, they
//! fill the lanes of the pass in floats.
class word_decoder::doubtful_words
{
public:
    std::size_t size() const { return d_size; }
    void add(std::size_t word) { d_words[d_size++] = word; }

    //! Decodes the collected words and forgets them. \p soft and \p out point at word 0
    //! of the call that the words' numbers count from.
    template <typename T>
    void settle(const word_decoder& owner, const T* soft, kernel::results out)
    {
        thread_local std::vector<T> gathered;
        const std::size_t n = owner.d_n;
        gathered.resize(std::max(gathered.size(), d_size * n));
        T* const rows = gathered.data();
        for (std::size_t i = 0; i < d_size; ++i)
            std::copy_n(soft + d_words[i] * n, n, rows + i * n);
        std::array<short, most> values;
        std::array<float, most> confidences;
        std::array<std::uint8_t, most> valid;
        owner.decode_in_floats(rows, d_size,
                               { values.data(), confidences.data(), valid.data() });
        for (std::size_t i = 0; i < d_size; ++i)
            write(from_word(out, d_words[i]), values[i], confidences[i], valid[i]);
        d_size = 0;
    }

    //! With more words than this, settle() is due, since the next chunk's might not fit.
    static constexpr std::size_t enough = 64;

private:
    static constexpr std::size_t most = enough + chunk_words;

    std::array<std::size_t, most> d_words;
    std::size_t d_size = 0;
};

word_decoder::word_decoder(const code& code,
                           const std::vector<std::uint8_t>& allowed,
                           bool invert,
                           std::vector<float> thresholds,
                           const std::string& kernel)
    : d_code(code),
      d_n(code.n()),
      d_kernel(kernel::find(kernel)),
      d_values(code),
      d_tables(code.definition().rows,
               code.definition().sent_points(),
               d_values.kernel_flags(allowed),
               invert,
               std::move(thresholds)),
      d_lowest_allowed(static_cast<short>(std::find(allowed.begin(), allowed.end(), 1) -
                                          allowed.begin()))
{
}

//! How many of the next \p words are worth a pass in 16 bits.
std::size_t word_decoder::words_to_round(std::size_t words) const
{
    const kernel::plan& plan = d_tables.get();
    if (!d_kernel.rounding || !plan.short_caps)
        return 0;
    if (const long left = d_words_to_skip.load(std::memory_order_relaxed); left > 0) {
        d_words_to_skip.store(left - static_cast<long>(words), std::memory_order_relaxed);
        return 0;
    }
    // Rounds down to whole batches, whose size is a power of two.
    return words & ~(d_kernel.rounding->rounded_batch_words - std::size_t{ 1 });
}

template <typename T>
void word_decoder::decode(const T* soft, std::size_t words, kernel::results out) const
{
    doubtful_words doubtful;
    for (std::size_t at = 0; at < words; at += chunk_words) {
        const std::size_t count = std::min(chunk_words, words - at),
                          rounded = words_to_round(count);
        if (rounded < count)
            decode_in_floats(soft + (at + rounded) * d_n, count - rounded,
                             from_word(out, at + rounded));
        if (rounded == 0)
            continue;
        const bool has_doubts = d_kernel.rounding->rounded(
            d_tables.get(), as_floats(soft + at * d_n, rounded * d_n), rounded,
            from_word(out, at));
        d_values.translate(out.value + at, rounded);
        if (!has_doubts)
            continue;
        const std::size_t before = doubtful.size();
        each_unsettled(out.value + at, rounded,
                       [&](std::size_t i) { doubtful.add(at + i); });
        // If over a third of the proofs failed, the pass in 16 bits takes a rest.
        if (3 * (doubtful.size() - before) > rounded)
            d_words_to_skip.store(skipped_words, std::memory_order_relaxed);
        if (doubtful.size() > doubtful_words::enough)
            doubtful.settle(*this, soft, out);
    }
    if (doubtful.size() > 0)
        doubtful.settle(*this, soft, out);
}

//! Returns whether it may have left a word unsettled.
bool word_decoder::run_float_pass(const float* soft,
                                  std::size_t words,
                                  kernel::results out) const
{
    const bool has_unsettled = d_kernel.run(d_tables.get(), soft, words, out);
    d_values.translate(out.value, words);
    // The kernel gives a tie to its own lowest value, which need not be the subcode's
    // lowest. The pass in 16 bits needs no such repair, since a proved winner has no tie.
    for (std::size_t i = 0; !d_values.keeps_order() && i < words; ++i)
        if (out.value[i] != kernel::unsettled)
            out.value[i] = d_values.lowest_best(d_tables.get(), soft + i * d_n);
    return has_unsettled;
}

template <typename T>
void word_decoder::decode_in_floats(const T* soft,
                                    std::size_t words,
                                    kernel::results out) const
{
    if (run_float_pass(as_floats(soft, words * d_n), words, out))
        each_unsettled(out.value, words, [&](std::size_t i) {
            decode_extreme(soft + i * d_n, from_word(out, i));
        });
}

//! The slow path, for one word whose energy is out of range or not a number.
template <typename T>
void word_decoder::decode_extreme(const T* soft, kernel::results out) const
{
    if (std::all_of(soft, soft + d_n, [](T x) { return x == 0 || std::isnan(x); }))
        return write(out, d_lowest_allowed, 0, false);

    const kernel::plan& plan = d_tables.get();
    const extreme_word scale(soft, d_n);
    thread_local volk::vector<float> word(max_word_length);
    int nonzero = 0;
    for (int i = 0; i < d_n; ++i) {
        word[i] = static_cast<float>(scale.to_decide(soft[i]));
        nonzero += word[i] != 0;
    }
    short value = 0;
    float confidence = 0;
    run_float_pass(word.data(), 1, { &value, &confidence, nullptr });

    // An infinity's stand-in outweighs all other bits, and would distort the confidence.
    // So the winner is correlated again, with the smaller stand-in of for_confidence().
    if (scale.has_infinity()) {
        std::array<std::uint8_t, max_word_length> bits;
        d_code.encode(&value, 1, bits.data());
        double metric = 0, energy = 0;
        for (int i = 0; i < d_n; ++i) {
            const double x = scale.for_confidence(soft[i]) * plan.input_sign;
            metric += bits[i] ? -x : x;
            energy += x * x;
        }
        confidence = static_cast<float>(
            std::clamp(metric / std::sqrt(nonzero * energy), 0.0, 1.0));
    }
    write(out, value, confidence, confidence > plan.thresholds[nonzero]);
}

template void word_decoder::decode(const float*, std::size_t, kernel::results) const;
template void word_decoder::decode(const double*, std::size_t, kernel::results) const;
template void
word_decoder::decode(const std::int16_t*, std::size_t, kernel::results) const;
template void
word_decoder::decode(const std::int8_t*, std::size_t, kernel::results) const;

} // namespace gr::tfci
