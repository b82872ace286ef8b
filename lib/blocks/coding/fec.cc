// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/wiring.h"

#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/fec.h>

#include <array>
#include <cmath>
#include <utility>

namespace gr::tfci {
namespace {

// Later releases of GNU Radio 3.10 made generic_work's input const. So its type is read
// from the base class, and the overrides compile with either.
template <typename Coder, typename Input>
Input input_of(void (Coder::*work)(Input, void*));

template <typename Coder>
using input_pointer = decltype(input_of(&Coder::generic_work));

//! Frames of whole words, for either of gr-fec's base classes.
template <typename Base>
class framed : public Base
{
public:
    // Always accepts: gr-fec's tagged blocks ignore a refusal, and its async blocks end
    // their thread on one.
    bool set_frame_size(unsigned int bits) override
    {
        d_words = static_cast<int>(bits / d_code.k());
        d_has_rest = bits % d_code.k() != 0;
        return true;
    }

protected:
    static constexpr int chunk_words = 256;

    framed(const char* name, const code& code) : Base(name), d_code(code)
    {
        check_distance(*this->d_logger, code);
    }

    //! Calls work(first, count) for each chunk of the frame's words.
    template <typename Work>
    void each_chunk(Work work)
    {
        if (d_has_rest && !std::exchange(d_warned, true))
            this->d_logger->warn(
                "a frame is not a whole number of words; the rest is not coded");
        for (int first = 0; first < d_words; first += chunk_words)
            work(first, std::min(chunk_words, d_words - first));
    }

    const code d_code;
    int d_words = 1;

private:
    bool d_has_rest = false;
    bool d_warned = false;
};

class fec_word_encoder : public framed<gr::fec::generic_encoder>
{
public:
    explicit fec_word_encoder(const code& code) : framed("tfci_encoder", code) {}

    double rate() override { return static_cast<double>(d_code.n()) / d_code.k(); }
    int get_input_size() override { return d_words * d_code.k(); }
    int get_output_size() override { return d_words * d_code.n(); }

    void generic_work(input_pointer<gr::fec::generic_encoder> in, void* out) override
    {
        const auto* bits = static_cast<const std::uint8_t*>(in);
        const int k = d_code.k();
        each_chunk([&](int first, int count) {
            std::array<short, chunk_words> values;
            for (int word = 0; word < count; ++word) {
                int value = 0;
                for (int i = 0; i < k; ++i)
                    value |= (*bits++ & 1) << i;
                values[word] = static_cast<short>(value);
            }
            d_code.encode(values.data(), count,
                          static_cast<std::uint8_t*>(out) + first * d_code.n());
        });
    }
};

//! gr-fec finds a frame's bits by truncating soft bits x rate. If k / n rounds down as a
//! double, that product can fall just short and lose a whole word. Where it would, this
//! returns the next larger double.
double decoder_rate(const code& code)
{
    constexpr int most_frame_bits = 1 << 20;
    const double rate = static_cast<double>(code.k()) / code.n();
    for (int words = 1; words * code.k() <= most_frame_bits; ++words)
        if (static_cast<double>(words) * code.n() * rate < words * code.k())
            return std::nextafter(rate, 2 * rate);
    return rate;
}

class fec_word_decoder : public framed<gr::fec::generic_decoder>
{
public:
    explicit fec_word_decoder(const tfci::decoder& decoder)
        : framed("tfci_decoder", decoder.code()),
          d_decoder(decoder),
          d_rate(decoder_rate(d_code))
    {
    }

    double rate() override { return d_rate; }
    int get_input_size() override { return d_words * d_code.n(); }
    int get_output_size() override { return d_words * d_code.k(); }

    void generic_work(input_pointer<gr::fec::generic_decoder> in, void* out) override
    {
        auto* bits = static_cast<std::uint8_t*>(out);
        const int k = d_code.k();
        each_chunk([&](int first, int count) {
            std::array<short, chunk_words> values;
            d_decoder.decode(static_cast<const float*>(in) + first * d_code.n(), count,
                             values.data());
            for (int word = 0; word < count; ++word)
                for (int i = 0; i < k; ++i)
                    *bits++ = (values[word] >> i) & 1;
        });
    }

private:
    const tfci::decoder d_decoder;
    const double d_rate;
};

} // namespace

gr::fec::generic_encoder::sptr fec_encoder::make(const code& code)
{
    return std::make_shared<fec_word_encoder>(code);
}

gr::fec::generic_decoder::sptr
fec_decoder::make(const code& code, const std::vector<int>& allowed, bool invert)
{
    return std::make_shared<fec_word_decoder>(
        decoder(code, allowed, /*false_alarm=*/1.0, invert));
}

} // namespace gr::tfci
