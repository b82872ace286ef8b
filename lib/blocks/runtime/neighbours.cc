// SPDX-License-Identifier: GPL-3.0-or-later
#include "neighbours.h"
#include "resumable_block.h"

#include <gnuradio/sync_block.h>

#include <algorithm>
#include <set>

namespace gr::tfci {
namespace {

//! GNU Radio's link() throws if the block is gone.
template <typename End>
gr::block* block_at(End& end)
{
    try {
        return end.link().get();
    } catch (const std::bad_weak_ptr&) {
        return nullptr;
    }
}

bool passes_items_on(gr::block* block)
{
    static const std::set<std::string> others{ "copy", "delay", "selector", "skiphead" };
    return is_sync(block) || (block && others.count(block->name()) > 0);
}

} // namespace

gr::block* wire::writer() const
{
    return writer_port() >= 0 ? block_at(*reader()->buffer()) : nullptr;
}

int wire::writer_port() const
{
    const gr::buffer_sptr buffer = reader()->buffer();
    const gr::block* owner = block_at(*buffer);
    for (int out = 0; owner && owner->detail() && out < owner->detail()->noutputs();
         ++out)
        if (owner->detail()->output(out) == buffer)
            return out;
    return -1;
}

bool is_own(gr::block* block) { return dynamic_cast<resumable_block*>(block) != nullptr; }

bool is_sync(gr::block* block)
{
    return dynamic_cast<gr::sync_block*>(block) && block->relative_rate() == 1;
}

std::vector<wire> wires_into(gr::block* block)
{
    std::vector<wire> wires;
    for (int port = 0; block->detail() && port < block->detail()->ninputs(); ++port)
        if (block->detail()->input(port))
            wires.push_back({ block, port });
    return wires;
}

block_list blocks_before(gr::block* block)
{
    block_list found;
    for (const wire& input : wires_into(block))
        if (gr::block* writer = input.writer())
            found.push_back(writer);
    return found;
}

block_list blocks_after(gr::block* block)
{
    block_list found;
    for (int port = 0; block->detail() && port < block->detail()->noutputs(); ++port) {
        const gr::buffer_sptr buffer = block->detail()->output(port);
        for (std::size_t i = 0; i < buffer->nreaders(); ++i)
            if (gr::block* reader = block_at(*buffer->reader(i)))
                found.push_back(reader);
    }
    return found;
}

block_list reached_from(gr::block* first,
                        const std::function<block_list(gr::block*)>& step)
{
    block_list met = { first };
    for (std::size_t i = 0; i < met.size(); ++i)
        for (gr::block* next : step(met[i]))
            if (std::find(met.begin(), met.end(), next) == met.end())
                met.push_back(next);
    return met;
}

wire wire_from_neighbour(const wire& input)
{
    if (passes_items_on(input.writer()))
        for (const wire& before : wires_into(input.writer()))
            if (const wire found = wire_from_neighbour(before); is_own(found.writer()))
                return found;
    return input;
}

} // namespace gr::tfci
