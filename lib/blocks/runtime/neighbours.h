// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <functional>
#include <vector>

// The blocks around a block, in a flowgraph that has its buffers.
namespace gr::tfci {

using block_list = std::vector<gr::block*>;

//! The wire into one input of a block.
struct wire {
    gr::block* block;
    int port;

    gr::buffer_reader_sptr reader() const { return block->detail()->input(port); }
    //! Null if that block is gone, or has moved on to another run.
    gr::block* writer() const;
    int writer_port() const;
};

//! Whether it is one of this module's stream blocks.
bool is_own(gr::block* block);

//! Whether its class promises one item out for each item in.
bool is_sync(gr::block* block);

std::vector<wire> wires_into(gr::block* block);
block_list blocks_before(gr::block* block);
block_list blocks_after(gr::block* block);

//! \p first, and every block to which \p step leads from one of these, the nearest first.
block_list reached_from(gr::block* first,
                        const std::function<block_list(gr::block*)>& step);

//! The wire out of the neighbour, which is the block before any stock blocks that give
//! one item for each. Of their several inputs, one that leads to this module is followed.
wire wire_from_neighbour(const wire& input);

//! The first of \p blocks that is a T, or null.
template <typename T>
T* first_of(const block_list& blocks)
{
    for (gr::block* block : blocks)
        if (auto* found = dynamic_cast<T*>(block))
            return found;
    return nullptr;
}

} // namespace gr::tfci
