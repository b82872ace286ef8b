// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <functional>
#include <vector>

// The blocks beside a block, in a flowgraph that has its buffers.
namespace gr::tfci {

using block_test = std::function<bool(gr::block&)>;

//! Whether it is one of this module's stream blocks.
bool is_own(const gr::block_sptr& block);

//! The connected ones.
std::vector<gr::buffer_reader_sptr> inputs_of(gr::block& block);

//! Null if the block is gone, or has moved on to another run.
gr::block_sptr writer_of(gr::buffer_reader& reader);

//! The output of \p writer that \p reader reads, or -1.
int port_of(gr::block& writer, gr::buffer_reader& reader);

std::vector<gr::block_sptr> readers_of(gr::buffer& buffer);

/*!
 * \p reader, and then the input of each stock block before it that gives one item for
 * each that it takes. Of several inputs, only one that leads to this module is followed.
 */
std::vector<gr::buffer_reader_sptr> path_upstream(const gr::buffer_reader_sptr& reader);

//! The block that writes to the start of path_upstream(), from input \p port.
gr::block_sptr neighbour_before(const gr::block& block, int port);

//! The first block after output 0 that passes \p test. The search goes on only through
//! blocks that give one item for each that they take.
gr::block_sptr neighbour_after(const gr::block& block, const block_test& test);

//! The nearest block that passes \p test, and whose tags can reach \p block.
gr::block_sptr find_tag_source(gr::block& block, const block_test& test);

} // namespace gr::tfci
