// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalogue.h"
#include "check.h"
#include "extreme_word.h"
#include "kernels/dispatch.h"
#include "kernels/generic.h"
#include "symbol_search.h"
#include "threshold.h"

#include <gnuradio/tfci/decoder.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <array>
#include <mutex>
#include <numeric>

namespace gr::tfci {
namespace {

//! Words searched at once, few enough for their results to stay in cache.
constexpr std::size_t chunk_words = 256;
static_assert(chunk_words % kernel::max_lanes == 0);

bool is_ordinary(float energy) { return (energy > 1e-30F) & (energy < 1e30F); }

template <typename T>
T* advance(T* optional, std::size_t items)
{
    return optional ? optional + items : nullptr;
}

struct outputs {
    short* value;
    float* confidence;
    std::uint8_t* valid;

    outputs from(std::size_t word) const
    {
        return { value + word, advance(confidence, word), advance(valid, word) };
    }
};

//! A kernel's results for one chunk.
struct findings {
    alignas(64) std::array<short, chunk_words> value;
    alignas(64) std::array<float, chunk_words> metric, energy, confidence;
    alignas(64) std::array<std::int32_t, chunk_words> nonzero;
};

std::vector<std::uint8_t> allowed_flags(const std::vector<int>& allowed, int bits)
{
    std::vector<std::uint8_t> flags(1 << bits, allowed.empty());
    for (const int value : allowed)
        flags[check_range("an entry of allowed", value, 0, (1 << bits) - 1)] = 1;
    return flags;
}

double checked_false_alarm(std::optional<double> given, const code& code)
{
    // On a short word the test would reject most good words too.
    const double rate = given.value_or(code.n() < 16 ? 1.0 : 0.01);
    if (!(rate > 0 && rate <= 1))
        refuse("false_alarm", rate, "above 0 and at most 1");
    return rate;
}

//! What can change after a decoder is made.
struct search_settings {
    std::vector<std::uint8_t> allowed; //!< A flag for each value.
    double false_alarm;
    bool invert;
};

decoded room_for(const char* name, std::size_t items, int word_items)
{
    if (items % word_items != 0)
        refuse(name, items, "a multiple of " + std::to_string(word_items));
    const std::size_t words = items / word_items;
    return { std::vector<short>(words), std::vector<float>(words),
             std::vector<std::uint8_t>(words) };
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

//! Everything that depends on the settings. Immutable, so threads share it freely.
class decoder::search
{
public:
    search(const decoder& owner, search_settings wanted)
        : settings(std::move(wanted)),
          d_code(owner.d_code),
          d_n(d_code.n()),
          d_run(kernel::find(owner.d_kernel).run),
          d_tables(d_code.definition().rows,
                   d_code.definition().sent_points(),
                   settings.allowed,
                   settings.invert),
          d_kernel(owner.d_kernel),
          d_thresholds(thresholds_for(d_n))
    {
    }

    const search_settings settings;

    template <typename T>
    void decode(const T* soft, std::size_t words, outputs out) const
    {
        for (std::size_t at = 0; at < words; at += chunk_words)
            decode_chunk(soft + at * d_n, std::min(chunk_words, words - at),
                         out.from(at));
    }

    void correlate(const float* word, float* metrics) const
    {
        const extreme_word scale(word, d_n);
        kernel::correlate(d_tables.get(), stand_in(scale, word), metrics);
        const double factor = scale.unscale(1);
        for (int i = 0, values = 1 << d_code.k(); i < values; ++i)
            metrics[i] = static_cast<float>(metrics[i] * factor);
    }

    void decode_symbols(const std::complex<float>* symbols,
                        const std::complex<float>* gains,
                        std::size_t words,
                        const std::string& modulation,
                        outputs out) const
    {
        const symbol_tables& tables = tables_for(modulation);
        const symbol_search& search = tables.search.value();
        for (std::size_t i = 0; i < words; ++i) {
            const std::size_t first = i * search.symbols();
            const auto found = search.decode(symbols + first, advance(gains, first));
            out.value[i] = found.value;
            if (out.confidence)
                out.confidence[i] = found.confidence;
            if (out.valid)
                out.valid[i] = found.confidence > tables.thresholds[2 * found.count];
        }
    }

private:
    //! Few decoders need these, so they are made at the first use.
    struct symbol_tables {
        std::once_flag is_made;
        std::optional<symbol_search> search;
        std::vector<float> thresholds; //!< By the count of real and imaginary parts.
    };

    std::vector<float> thresholds_for(int length) const
    {
        return validity_thresholds(
            length, d_code.k(),
            std::accumulate(settings.allowed.begin(), settings.allowed.end(), 0),
            settings.false_alarm);
    }

    const symbol_tables& tables_for(const std::string& modulation) const
    {
        symbol_tables& tables = d_symbol_tables.at(
            modulation == "8psk"
                ? 0
                : check_choice("modulation", modulation, { "8psk", "qpsk" }));
        std::call_once(tables.is_made, [&] {
            const int symbols =
                tables.search
                    .emplace(d_code, tdd_symbols(modulation), settings.allowed, d_kernel)
                    .symbols();
            tables.thresholds = thresholds_for(2 * symbols);
        });
        return tables;
    }

    //! Returns whether any word's energy was out of the ordinary.
    bool run(const float* soft, std::size_t words, findings& found) const
    {
        d_run(d_tables.get(), soft, words,
              { found.value.data(), found.metric.data(), found.energy.data(),
                found.nonzero.data() });
        int unusual = 0;
        for (std::size_t i = 0; i < words; ++i) {
            const float norm =
                std::sqrt(static_cast<float>(found.nonzero[i]) * found.energy[i]);
            found.confidence[i] = std::min(1.0F, std::max(0.0F, found.metric[i] / norm));
            unusual |= !is_ordinary(found.energy[i]);
        }
        return unusual;
    }

    template <typename T>
    void decode_chunk(const T* soft, std::size_t words, outputs out) const
    {
        findings found;
        if (run(as_floats(soft, words * d_n), words, found))
            for (std::size_t i = 0; i < words; ++i)
                if (!is_ordinary(found.energy[i]))
                    decode_extreme(soft + i * d_n, found, i);

        std::copy_n(found.value.begin(), words, out.value);
        if (out.confidence)
            std::copy_n(found.confidence.begin(), words, out.confidence);
        const float* thresholds = d_thresholds.data();
        if (out.valid)
            for (std::size_t i = 0; i < words; ++i)
                out.valid[i] = found.confidence[i] > thresholds[found.nonzero[i]];
    }

    template <typename T>
    const float* stand_in(const extreme_word& scale, const T* soft) const
    {
        thread_local volk::vector<float> word(max_word_length);
        for (int i = 0; i < d_n; ++i)
            word[i] = static_cast<float>(scale.to_decide(soft[i]));
        return word.data();
    }

    //! The slow path: corrects entry \p at of \p found.
    template <typename T>
    void decode_extreme(const T* soft, findings& found, std::size_t at) const
    {
        if (std::all_of(soft, soft + d_n, [](T x) { return x == 0; }))
            return; // Silence is common, and the kernel has it right.
        const extreme_word scale(soft, d_n);
        findings again;
        run(stand_in(scale, soft), 1, again);
        found.value[at] = again.value[0];
        found.nonzero[at] = again.nonzero[0];
        found.confidence[at] = again.confidence[0];
        if (!scale.has_infinity())
            return;

        std::array<std::uint8_t, max_word_length> bits;
        d_code.encode(&found.value[at], 1, bits.data());
        double metric = 0, energy = 0;
        for (int i = 0; i < d_n; ++i) {
            const double x = scale.for_confidence(soft[i]) * d_tables.get().input_sign;
            metric += bits[i] ? -x : x;
            energy += x * x;
        }
        found.confidence[at] = static_cast<float>(
            std::clamp(metric / std::sqrt(again.nonzero[0] * energy), 0.0, 1.0));
    }

    const tfci::code d_code;
    const int d_n;
    kernel::search* const d_run;
    const kernel::tables d_tables;
    const std::string d_kernel;
    const std::vector<float> d_thresholds;
    mutable std::array<symbol_tables, 2> d_symbol_tables;
};

std::vector<std::string> kernels()
{
    std::vector<std::string> names;
    for (const kernel::entry& kernel : kernel::available())
        names.push_back(kernel.name);
    return names;
}

decoder::decoder(const tfci::code& code,
                 const std::vector<int>& allowed,
                 std::optional<double> false_alarm,
                 bool invert,
                 const std::string& kernel)
    : d_code(code),
      d_kernel(kernel::find(kernel).name),
      d_search(std::make_shared<const search>(
          *this,
          search_settings{ allowed_flags(allowed, code.k()),
                           checked_false_alarm(false_alarm, code), invert }))
{
}

template <typename Edit>
void decoder::change(Edit edit)
{
    std::shared_ptr<const search> before = std::atomic_load(&d_search), after;
    do { // Again if another thread has changed another setting meanwhile.
        search_settings settings = before->settings;
        edit(settings);
        after = std::make_shared<const search>(*this, std::move(settings));
    } while (!std::atomic_compare_exchange_strong(&d_search, &before, after));
}

double decoder::false_alarm() const
{
    return std::atomic_load(&d_search)->settings.false_alarm;
}

void decoder::set_allowed(const std::vector<int>& allowed)
{
    change(
        [&](search_settings& now) { now.allowed = allowed_flags(allowed, d_code.k()); });
}

void decoder::set_false_alarm(std::optional<double> false_alarm)
{
    change([&](search_settings& now) {
        now.false_alarm = checked_false_alarm(false_alarm, d_code);
    });
}

void decoder::set_invert(bool invert)
{
    change([&](search_settings& now) { now.invert = invert; });
}

void decoder::decode(const float* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_search)->decode(soft, words, { value, confidence, valid });
}

void decoder::decode(const double* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_search)->decode(soft, words, { value, confidence, valid });
}

void decoder::decode(const std::int16_t* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_search)->decode(soft, words, { value, confidence, valid });
}

void decoder::decode(const std::int8_t* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_search)->decode(soft, words, { value, confidence, valid });
}

decoded decoder::decode(const std::vector<float>& soft) const
{
    decoded out = room_for("the number of soft bits", soft.size(), d_code.n());
    decode(soft.data(), out.value.size(), out.value.data(), out.confidence.data(),
           out.valid.data());
    return out;
}

int decoder::word_symbols(const std::string& modulation) const
{
    const int bits = tdd_symbols(modulation).bits();
    return (d_code.n() + bits - 1) / bits;
}

void decoder::decode_symbols(const std::complex<float>* symbols,
                             const std::complex<float>* gains,
                             std::size_t words,
                             short* value,
                             float* confidence,
                             std::uint8_t* valid,
                             const std::string& modulation) const
{
    std::atomic_load(&d_search)->decode_symbols(symbols, gains, words, modulation,
                                                { value, confidence, valid });
}

decoded decoder::decode_symbols(const std::vector<std::complex<float>>& symbols,
                                const std::vector<std::complex<float>>& gains,
                                const std::string& modulation) const
{
    decoded out =
        room_for("the number of symbols", symbols.size(), word_symbols(modulation));
    if (!gains.empty())
        check_range("the number of gains", gains.size(), symbols.size(), symbols.size());
    decode_symbols(symbols.data(), gains.empty() ? nullptr : gains.data(),
                   out.value.size(), out.value.data(), out.confidence.data(),
                   out.valid.data(), modulation);
    return out;
}

void decoder::correlations(const float* word, float* metrics) const
{
    std::atomic_load(&d_search)->correlate(word, metrics);
}

std::vector<float> decoder::correlations(const std::vector<float>& word) const
{
    check_range("the number of soft bits", word.size(), d_code.n(), d_code.n());
    std::vector<float> metrics(std::size_t{ 1 } << d_code.k());
    correlations(word.data(), metrics.data());
    return metrics;
}

} // namespace gr::tfci
