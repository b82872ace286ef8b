// SPDX-License-Identifier: GPL-3.0-or-later
#include "split_block.h"

#include <gnuradio/tfci/hard_split.h>

#include <array>
#include <atomic>

namespace gr::tfci {
namespace {

constexpr int mother_bits = split_stages::mother_bits;

class depuncturer : public hard_split_depuncturer_ff, public split_block
{
public:
    depuncturer(int dch_bits,
                bool draft,
                const std::string& start_tag,
                const std::string& length_tag)
        : gr::block(
              "hard_split_depuncturer_ff", ports_of<float>(), ports_of<float>(2, 2)),
          split_block(
              sent_bits(draft), mother_bits, dch_bits, draft, start_tag, length_tag)
    {
    }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return first_stages().size();
    }
    std::optional<word_format> gives(int port) const override
    {
        return word_format::mother_of(first_stages().sent(port));
    }
    std::optional<shared_parameters> undoes() const override { return ratio(); }

private:
    void process(int words) override
    {
        for (int field = 0; field < 2; ++field)
            stages().depuncture(field, input<float>(), output<float>(field), words);
    }
};

class split_decoder : public hard_split_decoder_fs, public split_block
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
          split_block(sent_bits(draft), 1, dch_bits, draft, start_tag, length_tag),
          d_invert(invert)
    {
        for (int bits = 1; bits <= ratios; ++bits)
            for (int field = 0; field < 2; ++field)
                d_decoders.push_back(stages_of(bits).make_decoder(field));
    }

    void set_dch_bits(int dch_bits) override { d_ratio->set(checked(dch_bits)); }
    int dch_bits() const override { return d_ratio->latest(); }
    void set_invert(bool invert) override { d_invert = invert; }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return first_stages().size();
    }
    std::optional<shared_parameters> undoes() const override { return ratio(); }

private:
    void meet_neighbours() override { d_ratio->find_sender(this); }

    void meet_input(int port) override
    {
        d_ratio->note_loss();
        word_block::meet_input(port);
    }

    bool knows_settings() const override { return !d_ratio->is_in_doubt(); }

    bool prepare_word() override
    {
        d_ratio->update();
        return false;
    }

    template <typename T>
    T* output_from(int port, int word) const
    {
        return output<T>(port) ? output<T>(port) + word : nullptr;
    }

    void process(int words) override
    {
        constexpr int chunk = split_stages::chunk_words;
        const bool invert = d_invert;
        std::array<float, mother_bits * chunk> mother;
        for (int first = 0; first < words; first += chunk)
            for (int field = 0; field < 2; ++field) {
                const int count = std::min(chunk, words - first);
                stages().depuncture(field, input<float>() + first * input_size(),
                                    mother.data(), count);
                if (invert)
                    std::transform(mother.begin(), mother.begin() + count * mother_bits,
                                   mother.begin(), std::negate());
                // The outputs are the two fields' values, their confidences, and their
                // flags of validity.
                d_decoders[2 * (d_ratio->current() - 1) + field].decode(
                    mother.data(), count, output_from<short>(field, first),
                    output_from<float>(2 + field, first),
                    output_from<std::uint8_t>(4 + field, first));
            }
    }

    std::atomic<bool> d_invert;
    std::vector<decoder> d_decoders; // [dch_bits - 1][field]
};

} // namespace

hard_split_depuncturer_ff::sptr hard_split_depuncturer_ff::make(
    int dch_bits, bool draft, const std::string& start_tag, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<depuncturer>(dch_bits, draft, start_tag, length_tag);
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
