// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"
#include "encode_stream.h"
#include "tag_values.h"
#include "word_block.h"

#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/hard_split.h>
#include <gnuradio/tfci/maps.h>

#include <array>
#include <atomic>

namespace gr::tfci {
namespace {

constexpr int mother_bits = 32;
constexpr int chunk = 128; // Words between two stages.

//! The stages of one ratio. Field 0 is the DCH's, and field 1 the DSCH's.
class split_stages
{
public:
    split_stages(int dch_bits, bool draft) : d_map(hard_split_map(dch_bits, draft))
    {
        for (int field = 0; field < 2; ++field) {
            std::vector<int> own = d_map.sources();
            for (int& source : own)
                source = source / mother_bits == field ? source % mother_bits
                                                       : position_map::gap;
            d_fields.emplace_back(own, mother_bits);
            d_codes.push_back(hard_split_code(field ? 10 - dch_bits : dch_bits, draft));
            d_mothers.push_back(d_codes.back().mother());
        }
    }

    int size() const { return d_map.output_size(); }
    const code& mother(int field) const { return d_mothers[field]; }

    decoder make_decoder(int field, bool invert) const
    {
        // The default test depends on the bits that are sent, not on the mother's.
        return decoder(mother(field), {}, decoder(d_codes[field]).false_alarm(), invert);
    }

    void puncture(const std::uint8_t* dch,
                  const std::uint8_t* dsch,
                  std::uint8_t* out,
                  int words) const
    {
        std::array<std::uint8_t, 2 * mother_bits * chunk> both;
        for (int first = 0; first < words; first += chunk) {
            const int count = std::min(chunk, words - first);
            for (int word = 0; word < count; ++word) {
                const int at = (first + word) * mother_bits;
                std::copy_n(dch + at, mother_bits, &both[2 * word * mother_bits]);
                std::copy_n(dsch + at, mother_bits, &both[(2 * word + 1) * mother_bits]);
            }
            d_map.gather(both.data(), out + first * size(), count);
        }
    }

    void depuncture(int field, const float* in, float* out, int words) const
    {
        d_fields[field].scatter_add(in, out, words);
    }

private:
    position_map d_map;
    std::vector<position_map> d_fields;
    std::vector<code> d_codes, d_mothers;
};

//! All nine ratios, so that a change while running builds nothing.
class split_ratios
{
public:
    split_ratios(int dch_bits, bool draft)
    {
        choose(dch_bits);
        for (int bits = 1; bits <= 9; ++bits)
            d_stages.emplace_back(bits, draft);
    }

    void choose(int dch_bits) { d_chosen = check_range("dch_bits", dch_bits, 1, 9); }
    int chosen() const { return d_chosen; }
    const split_stages& operator[](int dch_bits) const { return d_stages[dch_bits - 1]; }

private:
    std::vector<split_stages> d_stages;
    std::atomic<int> d_chosen{};
};

int word_size(bool draft) { return draft ? 30 : 32; }

class puncturer : public hard_split_puncturer_bb, public word_block
{
public:
    puncturer(int dch_bits,
              bool draft,
              const std::string& start_tag,
              const std::string& length_tag)
        : gr::block("hard_split_puncturer_bb",
                    ports_of<std::uint8_t>(2, 2),
                    ports_of<std::uint8_t>()),
          word_block(mother_bits, word_size(draft), start_tag, length_tag),
          d_stages(dch_bits, draft)
    {
    }

private:
    void process(int words) override
    {
        report_packed_bytes(words);
        d_stages.puncture(input<std::uint8_t>(0), input<std::uint8_t>(1),
                          output<std::uint8_t>(), words);
    }

    const split_stages d_stages;
};

class depuncturer : public hard_split_depuncturer_ff, public word_block
{
public:
    depuncturer(int dch_bits,
                bool draft,
                const std::string& start_tag,
                const std::string& length_tag)
        : gr::block(
              "hard_split_depuncturer_ff", ports_of<float>(), ports_of<float>(2, 2)),
          word_block(word_size(draft), mother_bits, start_tag, length_tag),
          d_stages(dch_bits, draft)
    {
    }

private:
    void process(int words) override
    {
        for (int field = 0; field < 2; ++field)
            d_stages.depuncture(field, input<float>(), output<float>(field), words);
    }

    const split_stages d_stages;
};

class split_encoder : public hard_split_encoder_sb, public word_block
{
public:
    split_encoder(int dch_bits,
                  bool draft,
                  const std::string& start_tag,
                  const std::string& length_tag)
        : gr::block(
              "hard_split_encoder_sb", ports_of<short>(2, 2), ports_of<std::uint8_t>()),
          word_block(1, word_size(draft), start_tag, length_tag),
          d_ratios(dch_bits, draft),
          d_announced(dch_bits)
    {
    }

    void set_dch_bits(int dch_bits) override { d_ratios.choose(dch_bits); }
    int dch_bits() const override { return d_ratios.chosen(); }

private:
    void process(int words) override
    {
        if (const int bits = dch_bits(); bits != d_announced) {
            add_word_tag(0, 0, pmt::intern(tags::split), pmt::from_long(bits));
            d_announced = bits;
        }
        const split_stages& stages = d_ratios[d_announced];
        std::array<std::array<std::uint8_t, mother_bits * chunk>, 2> mothers;
        for (int first = 0; first < words; first += chunk) {
            const int count = std::min(chunk, words - first);
            for (int field = 0; field < 2; ++field)
                encode_stream(stages.mother(field), input<short>(field) + first, count,
                              mothers[field].data(), [&](int word) {
                                  report(first + word, value_out_of_range);
                              });
            stages.puncture(mothers[0].data(), mothers[1].data(),
                            output<std::uint8_t>() + first * stages.size(), count);
        }
    }

    split_ratios d_ratios;
    int d_announced;
};

class split_decoder : public hard_split_decoder_fs, public word_block
{
public:
    split_decoder(int dch_bits,
                  bool draft,
                  bool invert,
                  const std::string& start_tag,
                  const std::string& length_tag)
        : gr::block("hard_split_decoder_fs",
                    ports_of<float>(),
                    gr::io_signature::makev(2,
                                            6,
                                            { sizeof(short), sizeof(short), sizeof(float),
                                              sizeof(float), 1, 1 })),
          word_block(word_size(draft), 1, start_tag, length_tag),
          d_ratios(dch_bits, draft)
    {
        set_control_tag(tags::split, scope::until_next);
        for (int bits = 1; bits <= 9; ++bits)
            for (int field = 0; field < 2; ++field)
                d_decoders.push_back(d_ratios[bits].make_decoder(field, invert));
    }

    void set_dch_bits(int dch_bits) override { d_ratios.choose(dch_bits); }
    int dch_bits() const override { return d_ratios.chosen(); }

private:
    void control(const pmt::pmt_t& value) override { d_ratios.choose(integer_of(value)); }

    template <typename T>
    T* output_from(int port, int word) const
    {
        return output<T>(port) ? output<T>(port) + word : nullptr;
    }

    void process(int words) override
    {
        const int bits = dch_bits();
        std::array<float, mother_bits * chunk> mother;
        for (int first = 0; first < words; first += chunk)
            for (int field = 0; field < 2; ++field) {
                const int count = std::min(chunk, words - first);
                d_ratios[bits].depuncture(field, input<float>() + first * input_size(),
                                          mother.data(), count);
                d_decoders[2 * (bits - 1) + field].decode(
                    mother.data(), count, output_from<short>(field, first),
                    output_from<float>(2 + field, first),
                    output_from<std::uint8_t>(4 + field, first));
            }
    }

    split_ratios d_ratios;
    std::vector<decoder> d_decoders;
};

} // namespace

hard_split_puncturer_bb::sptr hard_split_puncturer_bb::make(int dch_bits,
                                                            bool draft,
                                                            const std::string& start_tag,
                                                            const std::string& length_tag)
{
    return gnuradio::make_block_sptr<puncturer>(dch_bits, draft, start_tag, length_tag);
}

hard_split_depuncturer_ff::sptr hard_split_depuncturer_ff::make(
    int dch_bits, bool draft, const std::string& start_tag, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<depuncturer>(dch_bits, draft, start_tag, length_tag);
}

hard_split_encoder_sb::sptr hard_split_encoder_sb::make(int dch_bits,
                                                        bool draft,
                                                        const std::string& start_tag,
                                                        const std::string& length_tag)
{
    return gnuradio::make_block_sptr<split_encoder>(dch_bits, draft, start_tag,
                                                    length_tag);
}

hard_split_decoder_fs::sptr hard_split_decoder_fs::make(int dch_bits,
                                                        bool draft,
                                                        bool invert,
                                                        const std::string& start_tag,
                                                        const std::string& length_tag)
{
    return gnuradio::make_block_sptr<split_decoder>(dch_bits, draft, invert, start_tag,
                                                    length_tag);
}

} // namespace gr::tfci
