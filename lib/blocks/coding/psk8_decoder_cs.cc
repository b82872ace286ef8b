// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/tdd_symbols.h"
#include "decoder_block.h"

#include <gnuradio/tfci/psk8.h>

namespace gr::tfci {
namespace {

class psk8_decoder_cs_impl : public decoder_block<psk8_decoder_cs>
{
public:
    psk8_decoder_cs_impl(const decoder& decoder,
                         const std::string& modulation,
                         const std::string& start_tag,
                         const std::string& length_tag)
        : gr::block("psk8_decoder_cs", ports_of<gr_complex>(1, 2), outputs()),
          decoder_block(decoder,
                        tdd_symbols(modulation).symbols_of_word(decoder.code().n()),
                        start_tag,
                        length_tag),
          d_modulation(modulation)
    {
    }

    std::optional<word_format> takes(int port) const override
    {
        return word_format(d_decoder.code(), input_size(), /*are_gains=*/port == 1);
    }

    std::optional<shared_parameters> undoes() const override
    {
        return shared_parameters{ "modulation", d_modulation };
    }

private:
    void process(int words) override
    {
        d_decoder.decode_symbols(input<gr_complex>(0), input<gr_complex>(1), words,
                                 output<short>(0), output<float>(1),
                                 output<std::uint8_t>(2), d_modulation);
    }

    const std::string d_modulation;
};

} // namespace

psk8_decoder_cs::sptr psk8_decoder_cs::make(const code& code,
                                            const std::vector<int>& allowed,
                                            std::optional<double> false_alarm,
                                            const std::string& modulation,
                                            const std::string& start_tag,
                                            const std::string& length_tag)
{
    return gnuradio::make_block_sptr<psk8_decoder_cs_impl>(
        decoder(code, allowed, false_alarm), modulation, start_tag, length_tag);
}

} // namespace gr::tfci
