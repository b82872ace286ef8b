// SPDX-License-Identifier: GPL-3.0-or-later
#include "tti_code.h"
#include "convolutional.h"
#include "crc.h"
#include "turbo.h"

#include <algorithm>
#include <array>

namespace gr::tfci::transport {
namespace {

int outputs_of(const transport_channel& channel)
{
    return channel.coding == "conv-1/2" ? 2 : 3;
}

} // namespace

tti_sizes::tti_sizes(const transport_channel& channel, int format)
    : blocks(channel.formats[format].first),
      block_bits(channel.formats[format].second),
      crc_bits(channel.crc_bits),
      joined_bits(blocks * (block_bits + crc_bits))
{
    if (joined_bits == 0)
        return;
    const bool is_turbo = channel.coding == "turbo";
    const int largest = is_turbo ? 5114 : 504, least = is_turbo ? 40 : 1;
    code_blocks = (joined_bits + largest - 1) / largest;
    code_block_bits = std::max(least, (joined_bits + code_blocks - 1) / code_blocks);
    coded_block_bits = is_turbo ? 3 * code_block_bits + turbo_code::tail_bits
                                : outputs_of(channel) *
                                      (code_block_bits + convolutional_code::tail_bits);
}

tti_code::tti_code(const transport_channel& channel,
                   int format,
                   const kernel::trellis_kernel& kernel)
    : d_sizes(channel, format)
{
    const int bits = d_sizes.code_block_bits;
    if (bits > 0 && channel.coding == "turbo")
        d_code = std::make_unique<turbo_code>(bits, kernel);
    else if (bits > 0)
        d_code = std::make_unique<convolutional_code>(bits, outputs_of(channel), kernel);
}

bit_list tti_code::encode(const std::vector<bit_list>& blocks) const
{
    const tti_sizes& size = d_sizes;
    bit_list joined(size.fillers() + size.joined_bits);
    for (int i = 0; i < size.blocks; ++i) {
        std::uint8_t* const block =
            joined.data() + size.fillers() + i * (size.block_bits + size.crc_bits);
        if (i < static_cast<int>(blocks.size())) {
            std::copy(blocks[i].begin(), blocks[i].end(), block);
            write_crc(block, size.block_bits, size.crc_bits, block + size.block_bits);
        } else {
            std::fill_n(block + size.block_bits, size.crc_bits, 1);
        }
    }
    return encode_joined(joined);
}

bool tti_code::decoded_block::is_stand_in() const
{
    return std::count(bits.begin(), bits.end(), 1) == 0 &&
           std::count(crc.begin(), crc.end(), 0) == 0;
}

bit_list tti_code::recode(const std::vector<decoded_block>& blocks) const
{
    bit_list joined(d_sizes.fillers());
    for (const decoded_block& block : blocks)
        for (const bit_list* part : { &block.bits, &block.crc })
            joined.insert(joined.end(), part->begin(), part->end());
    return encode_joined(joined);
}

bit_list tti_code::encode_joined(const bit_list& joined) const
{
    const tti_sizes& size = d_sizes;
    bit_list coded(size.coded_bits());
    for (int i = 0; i < size.code_blocks; ++i)
        d_code->encode(&joined[i * size.code_block_bits],
                       &coded[i * size.coded_block_bits]);
    return coded;
}

std::vector<tti_code::decoded_block> tti_code::decode(const float* soft)
{
    const tti_sizes& size = d_sizes;
    bit_list joined(size.fillers() + size.joined_bits);
    for (int i = 0; i < size.code_blocks; ++i)
        d_code->decode(soft + i * size.coded_block_bits,
                       &joined[i * size.code_block_bits]);
    std::vector<decoded_block> blocks;
    for (int i = 0; i < size.blocks; ++i) {
        const std::uint8_t* const block =
            joined.data() + size.fillers() + i * (size.block_bits + size.crc_bits);
        const std::uint8_t* const crc = block + size.block_bits;
        std::array<std::uint8_t, 24> expected{};
        write_crc(block, size.block_bits, size.crc_bits, expected.data());
        blocks.push_back({ { block, crc },
                           { crc, crc + size.crc_bits },
                           std::equal(crc, crc + size.crc_bits, expected.begin()) });
    }
    return blocks;
}

// The codes are linear, so one word stands for all. The decoders break a tie towards 1,
// so they find the word of zeros only if no other fits the same bits.
bool tti_code::is_determined_by(const float* soft)
{
    std::vector<float> zeros(d_sizes.coded_block_bits);
    bit_list found(d_sizes.code_block_bits);
    for (int i = 0; i < d_sizes.code_blocks; ++i, soft += zeros.size()) {
        std::transform(soft, soft + zeros.size(), zeros.begin(),
                       [](float x) { return x != 0 ? -1 : 0; });
        d_code->decode(zeros.data(), found.data());
        if (std::count(found.begin(), found.end(), 1) > 0)
            return false;
    }
    return true;
}

} // namespace gr::tfci::transport
