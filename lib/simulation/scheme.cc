// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme.h"
#include "codes/check.h"

#include <gnuradio/tfci/maps.h>

#include <cmath>
#include <numeric>
#include <set>

namespace gr::tfci {
namespace {

//! The distinct allowed values in rising order, or every value if \p allowed is empty.
std::vector<short> values_to_send(const std::vector<int>& allowed, int bits)
{
    std::set<short> distinct;
    for (const int value : allowed)
        distinct.insert(static_cast<short>(
            check_range("an entry of allowed", value, 0, (1 << bits) - 1)));
    if (!allowed.empty())
        return { distinct.begin(), distinct.end() };
    std::vector<short> all(std::size_t{ 1 } << bits);
    std::iota(all.begin(), all.end(), 0);
    return all;
}

//! Splits a value between two (16,5) words, as did the scheme that the (32,10) proposal
//! replaced. Small values give two small halves.
std::array<int, 2> halves(int value)
{
    const auto root = static_cast<int>(std::sqrt(value));
    if (value < root * root + root)
        return { root, value - root * root };
    return { root * root + 2 * root - value, root };
}

} // namespace

scheme::scheme(const code& code, const std::vector<int>& allowed)
    : d_k(code.k()),
      d_n(code.n())
{
    d_fields.push_back({ decoder(code, allowed, /*false_alarm=*/1.0),
                         position_map::cyclic(d_n, d_n), values_to_send(allowed, d_k) });
}

scheme::scheme(const code_pair& pair, const std::vector<int>& allowed)
    : d_k(check_range("bits for the pair", pair.bits, 1, 10)),
      d_n(pair.length)
{
    if (d_n != 30 && d_n != 32)
        refuse("length for the pair", d_n, "30 or 32");
    const code half("split", 5, d_n / 2);
    for (int side = 0; side < 2; ++side) {
        std::vector<int> places(half.n()), values;
        for (int i = 0; i < half.n(); ++i)
            places[i] = pair.alternating ? 2 * i + side : side * half.n() + i;
        for (const short value : values_to_send(allowed, d_k))
            values.push_back(halves(value)[side]);
        d_fields.push_back({ decoder(half, values, /*false_alarm=*/1.0),
                             { places, d_n },
                             { values.begin(), values.end() } });
    }
}

scheme::scheme(const split_field& split, const std::vector<int>& allowed)
    : d_k(10),
      d_n(hard_split_word(split.dch_bits, split.draft).resized(split.length).n())
{
    constexpr int mother_bits = 32;
    const auto counted =
        static_cast<int>(check_choice("field", split.field, { "dch", "dsch" }));
    const std::vector<int> sources =
        hard_split_map(split.dch_bits, split.draft).sources();
    // Side 0 is the DCH's field, which takes the value's low bits, and side 1 the DSCH's.
    for (int side = 0; side < 2; ++side) {
        std::vector<int> places, sent, values;
        for (int place = 0; place < d_n; ++place)
            if (const int source = sources[place % sources.size()];
                source / mother_bits == side) {
                places.push_back(place);
                sent.push_back(source % mother_bits);
            }
        if (places.empty())
            refuse("length", d_n, "enough for a bit of each field");
        const int bits = side ? d_k - split.dch_bits : split.dch_bits;
        const int first_bit = side ? split.dch_bits : 0;
        for (const short value : values_to_send(allowed, d_k))
            values.push_back((value >> first_bit) & ((1 << bits) - 1));
        const code own = hard_split_code(bits, split.draft).mother().select(sent);
        d_fields.push_back({ decoder(own, values, /*false_alarm=*/1.0),
                             { places, d_n },
                             { values.begin(), values.end() },
                             side == counted });
    }
}

scheme::choices scheme::send(random_source& random, std::uint8_t* bits) const
{
    choices chosen;
    for (int& choice : chosen)
        choice = static_cast<int>(random.below(d_fields[0].values.size()));
    for (const field& part : d_fields) {
        std::array<short, batch> values;
        for (int i = 0; i < batch; ++i)
            values[i] = part.values[chosen[i]];
        if (d_fields.size() == 1) {
            part.decoder.code().encode(values.data(), batch, bits);
        } else {
            std::vector<std::uint8_t> own(batch * part.from_word.output_size());
            part.decoder.code().encode(values.data(), batch, own.data());
            part.from_word.scatter(own.data(), bits, batch);
        }
    }
    return chosen;
}

std::array<bool, scheme::batch> scheme::check(const choices& sent,
                                              const float* soft) const
{
    std::array<bool, batch> wrong{};
    for (const field& part : d_fields) {
        if (!part.is_counted)
            continue;
        std::array<short, batch> values;
        std::vector<float> own;
        if (d_fields.size() > 1) {
            own.resize(batch * part.from_word.output_size());
            part.from_word.gather(soft, own.data(), batch);
        }
        part.decoder.decode(d_fields.size() > 1 ? own.data() : soft, batch,
                            values.data());
        for (int i = 0; i < batch; ++i)
            wrong[i] |= values[i] != part.values[sent[i]];
    }
    return wrong;
}

std::array<bool, scheme::batch> scheme::check_symbols(const choices& sent,
                                                      const std::complex<float>* symbols,
                                                      const std::complex<float>* gains,
                                                      const std::string& modulation) const
{
    std::array<short, batch> values;
    d_fields[0].decoder.decode_symbols(symbols, gains, batch, values.data(), nullptr,
                                       nullptr, modulation);
    std::array<bool, batch> wrong{};
    for (int i = 0; i < batch; ++i)
        wrong[i] = values[i] != d_fields[0].values[sent[i]];
    return wrong;
}

} // namespace gr::tfci
