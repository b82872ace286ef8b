// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_block.h"

#include <gnuradio/tfci/ifht_decoder_fs.h>

namespace gr::tfci {
namespace {

class ifht_decoder_fs_impl : public decoder_block<ifht_decoder_fs>
{
public:
    ifht_decoder_fs_impl(const decoder& decoder,
                         const std::string& start_tag,
                         const std::string& length_tag)
        : gr::block("ifht_decoder_fs", ports_of<float>(), outputs()),
          decoder_block(decoder, decoder.code().n(), start_tag, length_tag)
    {
    }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return d_decoder.code();
    }

    void set_invert(bool invert) override { d_decoder.set_invert(invert); }

    std::string kernel() const override { return d_decoder.kernel(); }

private:
    void process(int words) override
    {
        d_decoder.decode(input<float>(), words, output<short>(0), output<float>(1),
                         output<std::uint8_t>(2));
    }
};

} // namespace

ifht_decoder_fs::sptr ifht_decoder_fs::make(const code& code,
                                            const std::vector<int>& allowed,
                                            std::optional<double> false_alarm,
                                            bool invert,
                                            const std::string& kernel,
                                            const std::string& start_tag,
                                            const std::string& length_tag)
{
    return gnuradio::make_block_sptr<ifht_decoder_fs_impl>(
        decoder(code, allowed, false_alarm, invert, kernel), start_tag, length_tag);
}

} // namespace gr::tfci
