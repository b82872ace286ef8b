// SPDX-License-Identifier: GPL-3.0-or-later
#include "encode_stream.h"
#include "split_block.h"

#include <gnuradio/tfci/hard_split.h>

#include <array>

namespace gr::tfci {
namespace {

class puncturer : public hard_split_puncturer_bb, public split_block
{
public:
    puncturer(int dch_bits,
              bool draft,
              const std::string& start_tag,
              const std::string& length_tag)
        : gr::block("hard_split_puncturer_bb",
                    ports_of<std::uint8_t>(2, 2),
                    ports_of<std::uint8_t>()),
          split_block(split_stages::mother_bits,
                      sent_bits(draft),
                      dch_bits,
                      draft,
                      start_tag,
                      length_tag)
    {
    }

    std::optional<word_format> takes(int port) const override
    {
        return word_format::mother_of(first_stages().sent(port));
    }
    std::optional<word_format> gives(int /*port*/) const override
    {
        return word_format(first_stages().size(), word_information_bits);
    }
    std::optional<shared_parameters> applies() const override { return ratio(); }

private:
    void process(int words) override
    {
        report_packed_bytes(words);
        stages().puncture(input<std::uint8_t>(0), input<std::uint8_t>(1),
                          output<std::uint8_t>(), words);
    }
};

class split_encoder : public hard_split_encoder_sb,
                      public split_block,
                      public live_setting<int>::sender
{
public:
    split_encoder(int dch_bits,
                  bool draft,
                  const std::string& start_tag,
                  const std::string& length_tag)
        : gr::block(
              "hard_split_encoder_sb", ports_of<short>(2, 2), ports_of<std::uint8_t>()),
          split_block(1, sent_bits(draft), dch_bits, draft, start_tag, length_tag)
    {
        announced = d_ratio;
    }

    void set_dch_bits(int dch_bits) override { d_ratio->set(checked(dch_bits)); }
    int dch_bits() const override { return d_ratio->latest(); }

    std::optional<word_format> gives(int /*port*/) const override
    {
        return word_format(first_stages().size(), word_information_bits);
    }

    std::optional<shared_parameters> applies() const override { return ratio(); }

private:
    void announce()
    {
        tagger().tag_next_word(pmt::intern(tags::split),
                               pmt::from_long(d_ratio->current()));
    }

    void reset_run() override
    {
        if (d_ratio->reset())
            announce();
    }

    bool prepare_word() override
    {
        if (d_ratio->update())
            announce();
        return false;
    }

    void process(int words) override
    {
        constexpr int chunk = split_stages::chunk_words;
        std::array<std::array<std::uint8_t, split_stages::mother_bits * chunk>, 2>
            mothers;
        for (int first = 0; first < words; first += chunk) {
            const int count = std::min(chunk, words - first);
            for (int field = 0; field < 2; ++field)
                encode_stream(stages().mother(field), input<short>(field) + first, count,
                              mothers[field].data(), [&](int word) {
                                  tagger().report(first + word, value_out_of_range);
                              });
            stages().puncture(mothers[0].data(), mothers[1].data(),
                              output<std::uint8_t>() + first * output_size(), count);
        }
    }
};

} // namespace

hard_split_puncturer_bb::sptr hard_split_puncturer_bb::make(int dch_bits,
                                                            bool draft,
                                                            const std::string& start_tag,
                                                            const std::string& length_tag)
{
    return gnuradio::make_block_sptr<puncturer>(dch_bits, draft, start_tag, length_tag);
}

hard_split_encoder_sb::sptr hard_split_encoder_sb::make(int dch_bits,
                                                        bool draft,
                                                        const std::string& start_tag,
                                                        const std::string& length_tag)
{
    return gnuradio::make_block_sptr<split_encoder>(dch_bits, draft, start_tag,
                                                    length_tag);
}

} // namespace gr::tfci
