// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/word_block.h"
#include "codes/posterior_decoder.h"

#include <gnuradio/tfci/posterior_decoder_fs.h>

#include <atomic>

namespace gr::tfci {
namespace {

class posterior_block : public posterior_decoder_fs, public word_block
{
public:
    posterior_block(const decoder& decoder,
                    double scale,
                    const std::string& start_tag,
                    const std::string& length_tag)
        : gr::block("posterior_decoder_fs",
                    ports_of<float>(),
                    gr::io_signature::makev(
                        1,
                        4,
                        { sizeof(short), sizeof(float), sizeof(short),
                          static_cast<int>(decoder.code().k() * sizeof(float)) })),
          word_block(decoder.code().n(), 1, start_tag, length_tag),
          d_decoder(decoder),
          d_scale(checked_scale(scale))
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
    void set_scale(double scale) override { d_scale = checked_scale(scale); }
    void set_invert(bool invert) override { d_decoder.set_invert(invert); }

private:
    void process(int words) override
    {
        d_decoder.posterior(input<float>(), words, output<short>(0), output<float>(1),
                            output<short>(2), output<float>(3), d_scale);
    }

    decoder d_decoder;
    std::atomic<double> d_scale;
};

} // namespace

posterior_decoder_fs::sptr posterior_decoder_fs::make(const code& code,
                                                      const std::vector<int>& allowed,
                                                      double scale,
                                                      bool invert,
                                                      const std::string& start_tag,
                                                      const std::string& length_tag)
{
    return gnuradio::make_block_sptr<posterior_block>(
        decoder(code, allowed, /*false_alarm=*/1.0, invert), scale, start_tag,
        length_tag);
}

} // namespace gr::tfci
