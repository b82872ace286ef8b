// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/runtime/word_block.h"

#include <gnuradio/tfci/decoder.h>

namespace gr::tfci {

//! The base of the blocks that decode a word into its value, confidence and validity.
template <typename Interface>
class decoder_block : public Interface, public word_block
{
public:
    static gr::io_signature::sptr outputs()
    {
        return gr::io_signature::makev(
            1, 3, { sizeof(short), sizeof(float), sizeof(std::uint8_t) });
    }

    decoder_block(const decoder& decoder,
                  int word_items,
                  const std::string& start_tag,
                  const std::string& length_tag)
        : word_block(word_items, 1, start_tag, length_tag),
          d_decoder(decoder)
    {
        check_distance(*d_logger, decoder.code());
    }

    void set_allowed(const std::vector<int>& allowed) override
    {
        d_decoder.set_allowed(allowed);
    }

    void set_false_alarm(std::optional<double> false_alarm) override
    {
        d_decoder.set_false_alarm(false_alarm);
    }

protected:
    decoder d_decoder;
};

} // namespace gr::tfci
