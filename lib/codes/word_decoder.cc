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
//! The passes are numbered as kernel::rounding, and this one comes after those.
constexpr int in_floats = kernel::roundings;

//! Where each rounded pass is faster than the next one, as bench/release measures it.
struct pass_limits {
    int least_live_masks, most_masks, most_stages;
    //! It no longer saves time if one proof in this many fails.
    std::size_t words_a_failure;
};
constexpr int masks_in_a_byte = 256;
constexpr std::array<pass_limits, kernel::roundings> limits = { {
    { 16, masks_in_a_byte, 5, 6 },
    { 1, masks_in_a_byte, kernel::max_fused_stages, 5 },
    { 1, 1 << 15, kernel::max_fused_stages, 3 },
} };

//! After a chunk with many failed proofs, this many words skip that pass. On input where
//! it keeps failing, it then adds a hundredth to the time at most.
constexpr long skipped_words = 128 * chunk_words;
//! A smaller batch needs as many failures as this one, since its share is mostly chance.
constexpr std::size_t least_judged_words = 128;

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
    // Only an unsettled value is negative. A branch on each would often be mispredicted,
    // so the signs of a run are first gathered into one number, which compilers do in
    // vectors.
    constexpr std::size_t run = 16;
    static constexpr std::array<std::uint16_t, run> bits = {
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768
    };
    std::size_t first = 0;
    for (; first + 4 * run <= words; first += 4 * run) {
        std::uint64_t signs = 0;
        for (std::size_t at = 0; at < 4 * run; at += run) {
            std::uint16_t own = 0;
#pragma GCC unroll 1
            for (std::size_t i = 0; i < run; ++i)
                own |= bits[i] & (values[first + at + i] >> 15);
            signs |= std::uint64_t{ own } << at;
        }
        for (; signs != 0; signs &= signs - 1)
            visit(first + __builtin_ctzll(signs));
    }
    for (; first < words; ++first)
        if (values[first] == kernel::unsettled)
            visit(first);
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

//! As a rounded pass reads them.
template <typename T>
kernel::soft_words as_readable(const T* soft, std::size_t words, int n)
{
    if constexpr (std::is_same_v<T, std::int8_t>)
        if (n >= kernel::least_byte_inputs)
            return { nullptr, soft };
    return { as_floats(soft, words * n), nullptr };
}

} // namespace

//! One call's words, and those among them that wait for a later pass.
template <typename T>
class word_decoder::call
{
public:
    call(const word_decoder& owner, const T* soft, kernel::results out)
        : d_owner(owner),
          d_soft(soft),
          d_out(out)
    {
    }

    void decode(std::size_t words)
    {
        for (std::size_t first = 0; first < words;) {
            const std::size_t most = std::min(chunk_words, words - first);
            const int pass = d_owner.next_pass(0, most);
            const std::size_t count = whole_batches(pass, most);
            run(pass, d_soft + first * d_owner.d_n, count, from_word(d_out, first),
                [&](std::size_t i) { return first + i; });
            first += count;
            for (int later = pass + 1; later <= in_floats; ++later)
                while (d_waiting[later].size >= kernel::max_lanes)
                    settle(later, kernel::max_lanes);
        }
        for (int pass = 1; pass <= in_floats; ++pass)
            while (d_waiting[pass].size > 0)
                settle(pass,
                       std::min<std::size_t>(d_waiting[pass].size, kernel::max_lanes));
    }

private:
    //! The numbers of some words. A chunk can add to it, and so can each queue before it.
    struct queue {
        std::size_t size = 0;
        std::array<std::size_t, chunk_words + kernel::roundings * kernel::max_lanes>
            words;
    };

    std::size_t whole_batches(int pass, std::size_t words) const
    {
        return pass == in_floats
                   ? words
                   : words - words % d_owner.d_kernel.rounding->rounded[pass].batch_words;
    }

    //! The words that it cannot prove wait for the next pass, as number_of(their index).
    template <typename Number>
    void
    run(int pass, const T* soft, std::size_t words, kernel::results out, Number number_of)
    {
        if (pass == in_floats)
            return d_owner.decode_in_floats(soft, words, out);
        const bool has_doubts = d_owner.d_kernel.rounding->rounded[pass].run(
            d_owner.plan(), as_readable(soft, words, d_owner.d_n), words, out);
        d_owner.d_values.translate(out.value, words);
        if (!has_doubts)
            return;
        queue& next = d_waiting[pass + 1];
        const std::size_t before = next.size;
        each_unsettled(out.value, words,
                       [&](std::size_t i) { next.words[next.size++] = number_of(i); });
        if (limits[pass].words_a_failure * (next.size - before) >
            std::max(words, least_judged_words))
            d_owner.d_words_to_skip[pass].store(skipped_words, std::memory_order_relaxed);
    }

    //! Decodes up to \p most of the words that wait for a pass, from a copy that has them
    //! in a row.
    void settle(int wanted_pass, std::size_t most)
    {
        const int pass = d_owner.next_pass(wanted_pass, most);
        const std::size_t count = whole_batches(pass, most), n = d_owner.d_n;
        queue& waiting = d_waiting[wanted_pass];
        waiting.size -= count;
        const std::size_t* const numbers = &waiting.words[waiting.size];

        thread_local volk::vector<T> gathered;
        gathered.resize(std::max(gathered.size(), count * n));
        T* const rows = gathered.data();
        for (std::size_t i = 0; i < count; ++i)
            std::copy_n(d_soft + numbers[i] * n, n, rows + i * n);
        std::array<short, kernel::max_lanes> values;
        std::array<float, kernel::max_lanes> confidences;
        std::array<std::uint8_t, kernel::max_lanes> valid;
        run(pass, rows, count, { values.data(), confidences.data(), valid.data() },
            [&](std::size_t i) { return numbers[i]; });
        for (std::size_t i = 0; i < count; ++i)
            write(from_word(d_out, numbers[i]), values[i], confidences[i], valid[i]);
    }

    const word_decoder& d_owner;
    const T* const d_soft;
    const kernel::results d_out;
    std::array<queue, in_floats + 1> d_waiting;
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

int word_decoder::next_pass(int pass, std::size_t words) const
{
    const kernel::plan& p = plan();
    if (!d_kernel.rounding || !p.short_penalties)
        return in_floats;
    for (; pass < in_floats; ++pass) {
        const pass_limits& own = limits[pass];
        if (p.live_mask_count < own.least_live_masks || p.masks > own.most_masks ||
            p.stages > own.most_stages ||
            static_cast<int>(words) < d_kernel.rounding->rounded[pass].batch_words)
            continue;
        const long left = d_words_to_skip[pass].load(std::memory_order_relaxed);
        if (left <= 0)
            break;
        d_words_to_skip[pass].store(left - static_cast<long>(words),
                                    std::memory_order_relaxed);
    }
    return pass;
}

template <typename T>
void word_decoder::decode(const T* soft, std::size_t words, kernel::results out) const
{
    call<T>(*this, soft, out).decode(words);
}

//! Returns whether it may have left a word unsettled.
bool word_decoder::run_float_pass(const float* soft,
                                  std::size_t words,
                                  kernel::results out) const
{
    const bool has_unsettled = d_kernel.run(d_tables.get(), soft, words, out);
    d_values.translate(out.value, words);
    // The kernel gives a tie to its own lowest value, which need not be the subcode's
    // lowest. A rounded pass needs no such repair, since a proved winner has no tie.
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
