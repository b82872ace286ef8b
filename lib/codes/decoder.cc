// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalogue.h"
#include "check.h"
#include "posterior_decoder.h"
#include "symbol_decoder.h"
#include "threshold.h"
#include "transform_steps.h"
#include "word_decoder.h"

#include <gnuradio/tfci/decoder.h>

#include <mutex>
#include <numeric>

namespace gr::tfci {

//! What can change after a decoder is made.
struct decoder_settings {
    std::vector<std::uint8_t> allowed; //!< A flag for each value.
    double false_alarm;
    bool invert;
};

//! A part that few decoders need, and so is made at its first use, by one thread.
template <typename Part>
class lazy
{
public:
    template <typename... Arguments>
    const Part& get(const Arguments&... arguments) const
    {
        std::call_once(d_is_made, [&] { d_part = std::make_unique<Part>(arguments...); });
        return *d_part;
    }

private:
    mutable std::once_flag d_is_made;
    mutable std::unique_ptr<Part> d_part;
};

namespace {

//! Moves a pointer on by \p items, but leaves a null one null.
template <typename T>
T* advance(T* optional, std::size_t items)
{
    return optional ? optional + items : nullptr;
}

std::vector<std::uint8_t> allowed_flags(const std::vector<int>& allowed, int bits)
{
    std::vector<std::uint8_t> flags(1 << bits, allowed.empty());
    for (const int value : allowed)
        flags[check_range("an entry of allowed", value, 0, (1 << bits) - 1)] = 1;
    return flags;
}

double checked_false_alarm(std::optional<double> given, const code& code)
{
    // On a short word the test of validity would reject most good words too. So there the
    // default is 1, which turns the test off.
    constexpr int least_tested_bits = 16;
    const double rate = given.value_or(code.n() < least_tested_bits ? 1.0 : 0.01);
    if (!(rate > 0 && rate <= 1))
        refuse("false_alarm", rate, "above 0 and at most 1");
    return rate;
}

std::size_t whole_words(const char* name, std::size_t items, int word_items)
{
    if (items % word_items != 0)
        refuse(name, items, "a multiple of " + std::to_string(word_items));
    return items / word_items;
}

decoded room_for(const char* name, std::size_t items, int word_items)
{
    const std::size_t words = whole_words(name, items, word_items);
    return { std::vector<short>(words), std::vector<float>(words),
             std::vector<std::uint8_t>(words) };
}

std::vector<float> thresholds_for(int length, int bits, const decoder_settings& settings)
{
    const int values =
        std::accumulate(settings.allowed.begin(), settings.allowed.end(), 0);
    return validity_thresholds(length, bits, values, settings.false_alarm);
}

} // namespace

struct symbol_tables {
    symbol_tables(const code& code,
                  const std::string& modulation,
                  const decoder_settings& settings,
                  const std::string& kernel)
        : decoding(code, tdd_symbols(modulation), settings.allowed, kernel),
          thresholds(thresholds_for(2 * decoding.symbols(), code.k(), settings))
    {
    }

    symbol_decoder decoding;
    //! By the count of real inputs, which is two for each symbol that is not erased.
    std::vector<float> thresholds;
};

//! Everything that depends on the settings. Immutable, so threads share it freely.
class decoder::state
{
public:
    state(const decoder& owner, decoder_settings wanted)
        : settings(std::move(wanted)),
          words(owner.d_code,
                settings.allowed,
                settings.invert,
                thresholds_for(owner.d_code.n(), owner.d_code.k(), settings),
                owner.d_kernel),
          d_code(owner.d_code),
          d_kernel(owner.d_kernel)
    {
    }

    const posterior_decoder& posteriors() const
    {
        return d_posteriors.get(d_code, settings.allowed, settings.invert, d_kernel);
    }

    const symbol_tables& symbols(const std::string& modulation) const
    {
        // check_choice builds a list of strings, which the usual modulation is spared.
        const std::size_t index =
            modulation == "8psk"
                ? 0
                : check_choice("modulation", modulation, { "8psk", "qpsk" });
        return d_symbols.at(index).get(d_code, modulation, settings, d_kernel);
    }

    const decoder_settings settings;
    const word_decoder words;

private:
    const tfci::code d_code;
    const std::string d_kernel;
    lazy<posterior_decoder> d_posteriors;
    std::array<lazy<symbol_tables>, 2> d_symbols;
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
      d_state(std::make_shared<const state>(
          *this,
          decoder_settings{ allowed_flags(allowed, code.k()),
                            checked_false_alarm(false_alarm, code), invert }))
{
}

//! A setter builds a whole new state and swaps it in, so a call that is decoding keeps
//! the state that it began with.
template <typename Edit>
void decoder::change(Edit edit)
{
    std::shared_ptr<const state> before = std::atomic_load(&d_state), after;
    do { // It tries again if another thread has changed a setting meanwhile.
        decoder_settings settings = before->settings;
        edit(settings);
        after = std::make_shared<const state>(*this, std::move(settings));
    } while (!std::atomic_compare_exchange_strong(&d_state, &before, after));
}

double decoder::false_alarm() const
{
    return std::atomic_load(&d_state)->settings.false_alarm;
}

std::vector<int> decoder::allowed() const
{
    const auto held = std::atomic_load(&d_state);
    std::vector<int> values;
    for (int value = 0; value < 1 << d_code.k(); ++value)
        if (held->settings.allowed[value])
            values.push_back(value);
    return values;
}

bool decoder::invert() const { return std::atomic_load(&d_state)->settings.invert; }

void decoder::set_allowed(const std::vector<int>& allowed)
{
    change(
        [&](decoder_settings& now) { now.allowed = allowed_flags(allowed, d_code.k()); });
}

void decoder::set_false_alarm(std::optional<double> false_alarm)
{
    change([&](decoder_settings& now) {
        now.false_alarm = checked_false_alarm(false_alarm, d_code);
    });
}

void decoder::set_invert(bool invert)
{
    change([&](decoder_settings& now) { now.invert = invert; });
}

void decoder::decode(const float* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_state)->words.decode(soft, words, { value, confidence, valid });
}

void decoder::decode(const double* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_state)->words.decode(soft, words, { value, confidence, valid });
}

void decoder::decode(const std::int16_t* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_state)->words.decode(soft, words, { value, confidence, valid });
}

void decoder::decode(const std::int8_t* soft,
                     std::size_t words,
                     short* value,
                     float* confidence,
                     std::uint8_t* valid) const
{
    std::atomic_load(&d_state)->words.decode(soft, words, { value, confidence, valid });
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
    const auto held = std::atomic_load(&d_state);
    const auto& [decoding, thresholds] = held->symbols(modulation);
    for (std::size_t i = 0; i < words; ++i) {
        const std::size_t first = i * decoding.symbols();
        const auto found = decoding.decode(symbols + first, advance(gains, first));
        value[i] = found.value;
        if (confidence)
            confidence[i] = found.confidence;
        if (valid)
            valid[i] = found.confidence > thresholds[2 * found.count];
    }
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
    correlations(word, 1, metrics);
}

void decoder::correlations(const float* soft, std::size_t words, float* metrics) const
{
    const auto held = std::atomic_load(&d_state);
    const posterior_decoder& all = held->posteriors();
    for (std::size_t i = 0; i < words; ++i)
        all.correlate(soft + i * d_code.n(), metrics + (i << d_code.k()));
}

std::vector<float> decoder::correlations(const std::vector<float>& soft) const
{
    const std::size_t words =
        whole_words("the number of soft bits", soft.size(), d_code.n());
    std::vector<float> metrics(words << d_code.k());
    correlations(soft.data(), words, metrics.data());
    return metrics;
}

std::vector<std::vector<float>> decoder::stages(const std::vector<float>& word,
                                                int mask) const
{
    return stages_of(std::atomic_load(&d_state)->words.plan(), word, mask);
}

int decoder::masks() const { return std::atomic_load(&d_state)->words.plan().masks; }

transform_place decoder::place(int value) const
{
    check_range("value", value, 0, (1 << d_code.k()) - 1);
    return place_in(std::atomic_load(&d_state)->words.plan(),
                    sum_of_rows(d_code.definition().subcode_rows, value));
}

void decoder::posterior(const float* llrs,
                        std::size_t words,
                        short* value,
                        float* probability,
                        short* runner_up,
                        float* bit_llrs,
                        double scale) const
{
    checked_scale(scale);
    const auto held = std::atomic_load(&d_state);
    const posterior_decoder& all = held->posteriors();
    held->words.decode(llrs, words, { value, nullptr, nullptr });
    for (std::size_t i = 0; i < words; ++i) {
        const auto found = all.weigh(llrs + i * d_code.n(), scale, value[i],
                                     advance(bit_llrs, i * d_code.k()));
        if (probability)
            probability[i] = found.probability;
        if (runner_up)
            runner_up[i] = found.runner_up;
    }
}

posteriors decoder::posterior(const std::vector<float>& llrs, double scale) const
{
    const std::size_t words =
        whole_words("the number of soft bits", llrs.size(), d_code.n());
    posteriors out{ std::vector<short>(words), std::vector<float>(words),
                    std::vector<short>(words), std::vector<float>(words * d_code.k()) };
    posterior(llrs.data(), words, out.value.data(), out.probability.data(),
              out.runner_up.data(), out.bit_llrs.data(), scale);
    return out;
}

} // namespace gr::tfci
