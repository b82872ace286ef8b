// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/word_block.h"

#include <gnuradio/tfci/correlator_ff.h>
#include <gnuradio/tfci/decoder.h>

namespace gr::tfci {
namespace {

class correlator_ff_impl : public correlator_ff, public word_block
{
public:
    correlator_ff_impl(const code& code,
                       const std::string& start_tag,
                       const std::string& length_tag)
        : gr::block("correlator_ff", ports_of<float>(), ports_of<float>()),
          word_block(code.n(), 1 << code.k(), start_tag, length_tag),
          d_decoder(code, {}, /*false_alarm=*/1.0)
    {
    }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return d_decoder.code();
    }

private:
    void process(int words) override
    {
        d_decoder.correlations(input<float>(), words, output<float>());
    }

    const decoder d_decoder;
};

} // namespace

correlator_ff::sptr correlator_ff::make(const code& code,
                                        const std::string& start_tag,
                                        const std::string& length_tag)
{
    return gnuradio::make_block_sptr<correlator_ff_impl>(code, start_tag, length_tag);
}

} // namespace gr::tfci
