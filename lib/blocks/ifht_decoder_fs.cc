// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_block.h"

#include <gnuradio/tfci/ifht_decoder_fs.h>

namespace gr::tfci {
namespace {

class ifht_decoder_fs_impl : public ifht_decoder_fs, public word_block
{
public:
    ifht_decoder_fs_impl(const decoder& decoder,
                         const std::string& start_tag,
                         const std::string& length_tag)
        : gr::block("ifht_decoder_fs",
                    ports_of<float>(),
                    gr::io_signature::makev(
                        1, 3, { sizeof(short), sizeof(float), sizeof(std::uint8_t) })),
          word_block(decoder.code().n(), 1, start_tag, length_tag),
          d_decoder(decoder)
    {
        check_distance(*d_logger, decoder.code());
    }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return d_decoder.code();
    }

    void set_allowed(const std::vector<int>& allowed) override
    {
        d_decoder.set_allowed(allowed);
    }

    void set_false_alarm(std::optional<double> false_alarm) override
    {
        d_decoder.set_false_alarm(false_alarm);
    }

    void set_invert(bool invert) override { d_decoder.set_invert(invert); }

    std::string kernel() const override { return d_decoder.kernel(); }

private:
    void process(int words) override
    {
        d_decoder.decode(input<float>(), words, output<short>(0), output<float>(1),
                         output<std::uint8_t>(2));
    }

    decoder d_decoder;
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
