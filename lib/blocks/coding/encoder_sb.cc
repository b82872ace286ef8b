// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/word_block.h"
#include "encode_stream.h"

#include <gnuradio/tfci/encoder_sb.h>

namespace gr::tfci {
namespace {

class encoder_sb_impl : public encoder_sb, public word_block
{
public:
    encoder_sb_impl(const code& code,
                    const std::string& start_tag,
                    const std::string& length_tag)
        : gr::block("encoder_sb", ports_of<short>(), ports_of<std::uint8_t>()),
          word_block(1, code.n(), start_tag, length_tag),
          d_code(code)
    {
        check_distance(*d_logger, code);
    }

    std::optional<word_format> gives(int /*port*/) const override { return d_code; }

private:
    void process(int words) override
    {
        encode_stream(d_code, input<short>(), words, output<std::uint8_t>(),
                      [this](int word) { tagger().report(word, value_out_of_range); });
    }

    const code d_code;
};

} // namespace

encoder_sb::sptr encoder_sb::make(const code& code,
                                  const std::string& start_tag,
                                  const std::string& length_tag)
{
    return gnuradio::make_block_sptr<encoder_sb_impl>(code, start_tag, length_tag);
}

} // namespace gr::tfci
