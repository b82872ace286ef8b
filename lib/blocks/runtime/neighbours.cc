// SPDX-License-Identifier: GPL-3.0-or-later
#include "neighbours.h"
#include "resumable_block.h"

#include <gnuradio/sync_block.h>

#include <algorithm>

namespace gr::tfci {
namespace {

//! GNU Radio's link() throws if the block is gone.
template <typename End>
gr::block_sptr block_at(End& end)
{
    try {
        return end.link();
    } catch (const std::bad_weak_ptr&) {
        return nullptr;
    }
}

bool is_one_for_one(const gr::block_sptr& block)
{
    return dynamic_cast<gr::sync_block*>(block.get()) && block->relative_rate() == 1;
}

} // namespace

bool is_own(const gr::block_sptr& block)
{
    return dynamic_cast<resumable_block*>(block.get()) != nullptr;
}

std::vector<gr::buffer_reader_sptr> inputs_of(gr::block& block)
{
    std::vector<gr::buffer_reader_sptr> inputs;
    if (const gr::block_detail_sptr detail = block.detail())
        for (int port = 0; port < detail->ninputs(); ++port)
            if (detail->input(port))
                inputs.push_back(detail->input(port));
    return inputs;
}

int port_of(gr::block& writer, gr::buffer_reader& reader)
{
    if (const gr::block_detail_sptr detail = writer.detail())
        for (int port = 0; port < detail->noutputs(); ++port)
            if (detail->output(port) == reader.buffer())
                return port;
    return -1;
}

gr::block_sptr writer_of(gr::buffer_reader& reader)
{
    const gr::block_sptr writer = block_at(*reader.buffer());
    return writer && port_of(*writer, reader) >= 0 ? writer : nullptr;
}

std::vector<gr::block_sptr> readers_of(gr::buffer& buffer)
{
    std::vector<gr::block_sptr> blocks;
    for (std::size_t i = 0; i < buffer.nreaders(); ++i)
        if (gr::block_sptr block = block_at(*buffer.reader(i)))
            blocks.push_back(std::move(block));
    return blocks;
}

std::vector<gr::buffer_reader_sptr> path_upstream(const gr::buffer_reader_sptr& reader)
{
    const gr::block_sptr writer = writer_of(*reader);
    if (!is_one_for_one(writer))
        return { reader };
    const auto inputs = inputs_of(*writer);
    for (const gr::buffer_reader_sptr& input : inputs) {
        auto path = path_upstream(input);
        if (inputs.size() == 1 || is_own(writer_of(*path.back()))) {
            path.insert(path.begin(), reader);
            return path;
        }
    }
    return { reader };
}

gr::block_sptr neighbour_before(const gr::block& block, int port)
{
    return writer_of(*path_upstream(block.detail()->input(port)).back());
}

gr::block_sptr neighbour_after(const gr::block& block, const block_test& test)
{
    const gr::block_detail_sptr detail = block.detail();
    if (!detail || detail->noutputs() == 0)
        return nullptr;
    for (const gr::block_sptr& reader : readers_of(*detail->output(0))) {
        if (test(*reader))
            return reader;
        if (is_one_for_one(reader))
            if (gr::block_sptr found = neighbour_after(*reader, test))
                return found;
    }
    return nullptr;
}

gr::block_sptr find_tag_source(gr::block& block, const block_test& test)
{
    std::vector<gr::block*> met = { &block };
    for (std::size_t i = 0; i < met.size(); ++i)
        for (const gr::buffer_reader_sptr& input : inputs_of(*met[i])) {
            gr::block_sptr writer = writer_of(*input);
            if (!writer || std::count(met.begin(), met.end(), writer.get()) > 0)
                continue;
            if (test(*writer))
                return writer;
            if (writer->tag_propagation_policy() != gr::block::TPP_DONT)
                met.push_back(writer.get());
        }
    return nullptr;
}

} // namespace gr::tfci
