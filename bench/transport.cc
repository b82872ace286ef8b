// SPDX-License-Identifier: GPL-3.0-or-later
#include "flowgraph.h"
#include "kernels/dispatch.h"
#include "transport/convolutional.h"
#include "transport/turbo.h"

#include <gnuradio/trellis/viterbi.h>

#include <random>

#if defined(TFCI_HAS_REFERENCES)
#include <itpp/comm/turbo.h>
extern "C" {
#include <fec.h>
}
#endif

namespace bench {
namespace {

using namespace gr::tfci;

constexpr int viterbi_bits = 260, viterbi_steps = viterbi_bits + 8, turbo_bits = 1296;

//! Random blocks in noise. There are several, so that no branch is learned.
std::vector<std::vector<float>>
coded_blocks(const transport::block_code& code, int bits, int coded_bits)
{
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, 0.9F);
    std::vector<std::vector<float>> blocks(16);
    std::vector<std::uint8_t> sent(bits), coded(coded_bits);
    for (std::vector<float>& soft : blocks) {
        std::generate(sent.begin(), sent.end(), [&] { return random() & 1; });
        code.encode(sent.data(), coded.data());
        for (const std::uint8_t bit : coded)
            soft.push_back((bit ? 1.0F : -1.0F) + noise(random));
    }
    return blocks;
}

std::vector<std::vector<float>> viterbi_blocks()
{
    return coded_blocks(
        transport::convolutional_code(viterbi_bits, 3, kernel::trellis_generic),
        viterbi_bits, 3 * viterbi_steps);
}

std::vector<std::vector<float>> turbo_blocks()
{
    return coded_blocks(transport::turbo_code(turbo_bits, kernel::trellis_generic),
                        turbo_bits, 3 * turbo_bits + 12);
}

//! Ours starts from floats. Each reference gets its input ready in its own form.
template <typename Blocks, typename Decode>
work decoding(Blocks blocks, int bits, Decode decode)
{
    return [=, blocks = std::move(blocks)]() mutable {
        for (auto& block : blocks)
            decode(block);
        return blocks.size() * bits;
    };
}

work ours(const std::shared_ptr<transport::block_code>& code,
          std::vector<std::vector<float>> blocks,
          int bits)
{
    return decoding(std::move(blocks), bits,
                    [code, out = std::vector<std::uint8_t>(bits)](
                        const std::vector<float>& soft) mutable {
                        code->decode(soft.data(), out.data());
                    });
}

//! Its decoder is a block, and takes the cost of each of a step's eight labels.
work gr_trellis()
{
    const gr::trellis::fsm machine(1, 3, { 0557, 0663, 0711 });
    std::vector<float> costs;
    for (const std::vector<float>& soft : viterbi_blocks())
        for (int step = 0; step < viterbi_steps; ++step)
            for (int label = 0; label < 8; ++label) {
                float& cost = costs.emplace_back();
                for (int output = 0; output < 3; ++output)
                    cost -= label >> (2 - output) & 1 ? soft[3 * step + output] : 0;
            }
    return [=] {
        constexpr std::size_t blocks = 2000;
        run_flowgraph(gr::trellis::viterbi_b::make(machine, viterbi_steps, 0, 0), costs,
                      blocks * viterbi_steps * 8);
        return blocks * viterbi_bits;
    };
}

#if defined(TFCI_HAS_REFERENCES)
work libfec()
{
    std::vector<std::vector<unsigned char>> blocks;
    for (const std::vector<float>& soft : viterbi_blocks()) {
        std::vector<unsigned char>& own = blocks.emplace_back();
        for (const float x : soft)
            own.push_back(
                static_cast<unsigned char>(std::clamp(127.5F + 32 * x, 0.0F, 255.0F)));
    }
    const std::shared_ptr<void> decoder(create_viterbi39(viterbi_bits), delete_viterbi39);
    return decoding(blocks, viterbi_bits,
                    [decoder, out = std::vector<unsigned char>(viterbi_bits)](
                        std::vector<unsigned char>& in) mutable {
                        init_viterbi39(decoder.get(), 0);
                        update_viterbi39_blk(decoder.get(), in.data(), viterbi_steps);
                        chainback_viterbi39(decoder.get(), out.data(), viterbi_bits, 0);
                    });
}

//! With the same algorithm as ours, which is its fastest.
work itpp_turbo()
{
    const auto codec = std::make_shared<itpp::Turbo_Codec>();
    const itpp::ivec generators("013 015");
    codec->set_parameters(generators, generators, 4,
                          itpp::wcdma_turbo_interleaver_sequence(turbo_bits),
                          transport::turbo_code::iterations, "LOGMAX", 0.75);
    codec->set_scaling_factor(1);
    std::vector<itpp::vec> blocks;
    for (const std::vector<float>& soft : turbo_blocks()) {
        itpp::vec& own = blocks.emplace_back(static_cast<int>(soft.size()));
        std::transform(soft.begin(), soft.end(), own._data(), std::negate());
    }
    return decoding(blocks, turbo_bits,
                    [codec, out = itpp::bvec()](const itpp::vec& in) mutable {
                        codec->decode(in, out);
                    });
}
#endif

} // namespace

void add_transport()
{
    measure("transport/viterbi/gr-trellis", gr_trellis);
#if defined(TFCI_HAS_REFERENCES)
    measure("transport/viterbi/libfec", libfec);
    measure("transport/turbo/itpp", itpp_turbo);
#endif
    for (const kernel::entry& entry : kernel::available()) {
        if (!entry.rounding && entry.name != "generic")
            continue;
        const kernel::trellis_kernel* trellis = entry.trellis;
        const std::string viterbi = "transport/viterbi/" + entry.name,
                          turbo = "transport/turbo/" + entry.name;
        measure(viterbi, [=] {
            return ours(std::make_shared<transport::convolutional_code>(viterbi_bits, 3,
                                                                        *trellis),
                        viterbi_blocks(), viterbi_bits);
        });
        measure(turbo, [=] {
            return ours(std::make_shared<transport::turbo_code>(turbo_bits, *trellis),
                        turbo_blocks(), turbo_bits);
        });
        const bool has_target = entry.name.rfind("avx", 0) == 0;
        compare("transport/viterbi/gr-trellis", viterbi, has_target ? ">= 40" : "");
        compare("transport/viterbi/libfec", viterbi, has_target ? ">= 15" : "");
        compare("transport/turbo/itpp", turbo, has_target ? ">= 30" : "");
    }
}

} // namespace bench
