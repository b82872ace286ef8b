// SPDX-License-Identifier: GPL-3.0-or-later
#include "flowgraph.h"
#include "noisy_words.h"

#include <gnuradio/tfci/encoder_sb.h>
#include <gnuradio/tfci/ifht_decoder_fs.h>

namespace bench {

using namespace gr::tfci;

void add_blocks()
{
    constexpr std::size_t words = 1 << 22;
    const code fdd;
    measure("block/encoder", [=] {
        return [=, values = random_values(fdd, 1 << 16)] {
            run_flowgraph(encoder_sb::make(fdd), values, words);
            return words;
        };
    });
    measure("block/decoder", [=] {
        return [=, soft = noisy_words(fdd, 4096)] {
            run_flowgraph(ifht_decoder_fs::make(fdd), soft, words * fdd.n());
            return words;
        };
    });
    compare("block/decoder", "decode/fdd-32-10", "<= 2");
    compare("block/decoder", "block/encoder", "> 1");
}

} // namespace bench
