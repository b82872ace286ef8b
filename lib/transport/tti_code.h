// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "block_code.h"
#include "kernels/trellis.h"

#include <gnuradio/tfci/transport_formats.h>

#include <memory>

namespace gr::tfci::transport {

using bit_list = std::vector<std::uint8_t>;

//! The sizes of one format of a channel, from its blocks to its coded bits
//! (TS 25.212 4.2.1 to 4.2.3).
struct tti_sizes {
    tti_sizes(const transport_channel& channel, int format);

    int blocks, block_bits, crc_bits;
    int joined_bits; //!< All blocks with their CRCs.
    int code_blocks = 0, code_block_bits = 0;
    int coded_block_bits = 0;

    int coded_bits() const { return code_blocks * coded_block_bits; }
    //! The zeros that go first, so that the code blocks are equal.
    int fillers() const { return code_blocks * code_block_bits - joined_bits; }
};

//! The CRC, segmentation and channel code of one format. It serves one thread.
class tti_code
{
public:
    struct decoded_block {
        bit_list bits, crc;
        bool passes; //!< True without a CRC.

        bool is_stand_in() const;
    };

    tti_code(const transport_channel& channel,
             int format,
             const kernel::trellis_kernel& kernel);

    const tti_sizes& sizes() const { return d_sizes; }

    //! If there are too few \p blocks, blocks of zeros with a wrong CRC stand in.
    bit_list encode(const std::vector<bit_list>& blocks) const;

    std::vector<decoded_block> decode(const float* soft);

    //! The coded bits of what was decoded, wrong CRCs and all.
    bit_list recode(const std::vector<decoded_block>& blocks) const;

    //! Whether the bits that are not 0 in \p soft are enough to tell all blocks apart.
    bool is_determined_by(const float* soft);

private:
    bit_list encode_joined(const bit_list& joined) const;

    const tti_sizes d_sizes;
    std::unique_ptr<block_code> d_code; // Null if there are no bits.
};

} // namespace gr::tfci::transport
