// SPDX-License-Identifier: GPL-3.0-or-later
#include "flowgraph.h"
#include "noisy_words.h"

#include <gnuradio/blocks/keep_one_in_n.h>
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
    const auto measure_soft = [=](const char* name, const auto& make, int outputs,
                                  long buffer_items) {
        measure(name, [=] {
            return [=, soft = noisy_words(fdd, 4096)] {
                run_flowgraph(make(), soft, words * fdd.n(), outputs, buffer_items);
                return words;
            };
        });
    };
    const auto decoder = [=] { return ifht_decoder_fs::make(fdd); };
    const auto stock = [=] {
        return gr::blocks::keep_one_in_n::make(sizeof(float), fdd.n());
    };
    measure_soft("block/decoder", decoder, 3, 0);
    measure_soft("block/decoder-values", decoder, 1, 0);
    measure_soft("block/decoder-values-large-buffer", decoder, 1, 1 << 18);
    measure_soft("block/keep-one-in-n", stock, 1, 0);
    compare("block/decoder-values", "block/keep-one-in-n", "<= 1.1");
    compare("block/decoder-values", "block/decoder-values-large-buffer");
    compare("block/decoder", "decode/fdd-32-10", "<= 2");
    compare("block/decoder", "block/encoder", "> 1");
}

} // namespace bench
