// SPDX-License-Identifier: GPL-3.0-or-later
#include "resumable_block.h"
#include "inner_tags.h"

#include <algorithm>
#include <mutex>

namespace gr::tfci {
namespace {

//! GNU Radio zeroes unaligned() in each block that it wires up as a new one, and nothing
//! else reads it. So this value is left only in a block that was running before.
constexpr int was_running = 1;

block_list flowgraph_of(gr::block* block)
{
    return reached_from(block, [](gr::block* one) {
        block_list beside = blocks_before(one);
        const block_list after = blocks_after(one);
        beside.insert(beside.end(), after.begin(), after.end());
        return beside;
    });
}

} // namespace

bool resumable_block::check_topology(int /*inputs*/, int /*outputs*/)
{
    set_unaligned(was_running);
    d_is_starting = true;
    if (!d_rescue) {
        const block_list flowgraph = flowgraph_of(this);
        const auto rescue = std::make_shared<unlock_rescue>();
        rescue->save(flowgraph);
        for (gr::block* block : flowgraph)
            if (auto* own = dynamic_cast<resumable_block*>(block))
                own->d_rescue = rescue;
    }
    // The counts are about to start from 0 again.
    for (auto& [port, tags] : d_splice_tags) {
        const bool is_wired =
            detail() && port < detail()->ninputs() && detail()->input(port);
        const std::uint64_t read = is_wired ? nitems_read(port) : UINT64_MAX;
        erase_tags(tags, [read](const gr::tag_t& tag) { return tag.offset < read; });
        for (gr::tag_t& tag : tags)
            tag.offset -= read;
    }
    return true;
}

//! No block works until all have started, and the first of ours starts all of ours.
bool resumable_block::start()
{
    static std::mutex one_at_a_time;
    const std::lock_guard lock(one_at_a_time);
    if (d_is_starting)
        start_flowgraph();
    return true;
}

void resumable_block::start_flowgraph()
{
    std::vector<resumable_block*> blocks;
    for (gr::block* block : flowgraph_of(this))
        if (auto* own = dynamic_cast<resumable_block*>(block);
            own && std::exchange(own->d_is_starting, false))
            blocks.push_back(own);

    unlock_rescue rescue;
    for (resumable_block* block : blocks) {
        block->d_has_joined = block->unaligned() != was_running;
        if (block->d_has_joined) {
            block->drop_old_readers();
            block->d_splice_tags.clear();
            block->begin_run();
        } else {
            rescue.adopt(*block->d_rescue);
        }
        block->d_rescue.reset();
    }
    rescue.restore(flowgraph_of(this));
    for (resumable_block* block : blocks) {
        block->meet_neighbours();
        for (const wire& input : wires_into(block)) {
            const auto splice = rescue.splice_in(input, block->d_has_joined);
            if (splice || block->d_has_joined)
                block->meet_input(input.port);
            if (splice)
                block->mark_splice(input.port, *splice);
        }
    }
}

//! A block that joins from an earlier run keeps its output buffers. The blocks that read
//! them then would never read again, and so would hold it up.
void resumable_block::drop_old_readers()
{
    for (gr::block* after : blocks_after(this))
        for (const wire& input : wires_into(after))
            if (after->detail() && input.writer() == this && d_rescue->is_kept(input))
                after->set_detail(nullptr);
}

void resumable_block::mark_splice(int port, const unlock_rescue::splice& found)
{
    const std::uint64_t at = found.old_items;
    std::vector<gr::tag_t>& tags = d_splice_tags[port];
    erase_tags(tags, [at](const gr::tag_t& tag) { return tag.offset >= at; });
    tags.push_back(make_tag(at, inner_tags::lost(), pmt::intern(lost_at_unlock)));

    // Of any other block's stream, it is only known that each item is whole.
    const auto* neighbour = dynamic_cast<resumable_block*>(found.neighbour);
    const word_grid grid = neighbour ? neighbour->output_grid() : word_grid();
    const std::optional<int> word_items = word_to_find(d_has_joined);
    if (!word_items || grid.word_items % *word_items != 0)
        return;
    const std::int64_t known = std::int64_t{ found.waiting_items } + grid.items_ahead;
    const std::int64_t earliest =
        *word_items == 1
            ? found.old_items
            : std::max<std::int64_t>(found.old_items, known - grid.regular_items);
    tags.push_back(make_tag(earliest + (known - earliest) % *word_items,
                            inner_tags::boundary(), pmt::PMT_T));
}

std::vector<gr::tag_t>
resumable_block::input_tags(int port, int count, std::uint64_t position)
{
    const std::uint64_t first = nitems_read(port);
    std::vector<gr::tag_t> tags;
    get_tags_in_range(tags, port, first, first + count);
    // A splice comes before the tags of its item, of which one may end the doubt.
    const std::vector<gr::tag_t>& splices = d_splice_tags[port];
    std::copy_if(splices.begin(), splices.end(), std::inserter(tags, tags.begin()),
                 [&](const gr::tag_t& tag) {
                     return tag.offset >= first && tag.offset < first + count;
                 });
    if (!std::is_sorted(tags.begin(), tags.end(), gr::tag_t::offset_compare))
        std::stable_sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
    for (gr::tag_t& tag : tags)
        tag.offset += position - first;
    return tags;
}

bool resumable_block::input_has_ended(int port, int held_items) const
{
    const gr::buffer_reader_sptr input = detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() && input->items_available() <= held_items;
}

} // namespace gr::tfci
