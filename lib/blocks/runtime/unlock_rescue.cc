// SPDX-License-Identifier: GPL-3.0-or-later
#include "unlock_rescue.h"
#include "inner_tags.h"

#include <algorithm>

namespace gr::tfci {
namespace {

//! Further than any stream goes.
constexpr std::int64_t unreached_offset = std::int64_t{ 1 } << 62;

//! A custom buffer may lie in a graphics card.
bool is_ordinary(gr::buffer& buffer)
{
    return buffer.get_mapping_type() == gr::buffer_mapping_type::double_mapped;
}

char* end_of(gr::buffer& buffer)
{
    return static_cast<char*>(buffer.write_pointer()) +
           buffer.bufsize() * buffer.get_sizeof_item();
}

//! The counts are gone, but a new buffer holds only zeros, and the scheduler remembers
//! whether a block's last call wrote anything.
bool has_written(gr::block* block)
{
    const gr::block_detail_sptr detail = block->detail();
    for (int port = 0; port < detail->noutputs(); ++port)
        if (gr::buffer& buffer = *detail->output(port);
            is_ordinary(buffer) &&
            std::any_of(static_cast<char*>(buffer.write_pointer()), end_of(buffer),
                        [](char byte) { return byte != 0; }))
            return true;
    return detail->d_produce_or != 0;
}

//! A filter may delay its items by any part of its history.
bool keeps_places(gr::block* block) { return is_sync(block) && block->history() == 1; }

//! Whether all that the block reads goes straight on into blocks of this module.
bool leads_to_own_blocks(gr::block* block)
{
    const block_list after = blocks_after(block);
    return is_own(block) ||
           (keeps_places(block) && wires_into(block).size() == 1 &&
            std::all_of(after.begin(), after.end(), leads_to_own_blocks));
}

//! A reader looks for the tags before item 0 under offset 0, and then takes their own.
void add_tag_before_item_0(gr::buffer& buffer, const gr::tag_t& tag)
{
    gr::tag_t filed = tag;
    filed.offset = std::max<std::int64_t>(0, static_cast<std::int64_t>(tag.offset));
    buffer.add_item_tag(filed);
    std::prev(buffer.get_tags_upper_bound(filed.offset))->second.offset = tag.offset;
}

//! The next unlock() would keep the reader's delay, perhaps with no block of ours left to
//! undo it. But it deletes every tag, so a tag that no reader reaches undoes it then.
void undo_delay_at_next_unlock(const wire& input)
{
    const auto undo = [reader = std::weak_ptr(input.reader()),
                       usual = input.block->sample_delay(input.port)](void* /*nothing*/) {
        if (const gr::buffer_reader_sptr alive = reader.lock())
            alive->declare_sample_delay(usual);
    };
    input.reader()->buffer()->add_item_tag(
        make_tag(unreached_offset, inner_tags::boundary(),
                 pmt::make_any(std::shared_ptr<void>(nullptr, undo))));
}

} // namespace

void unlock_rescue::save(const block_list& flowgraph)
{
    for (gr::block* block : flowgraph)
        for (const wire& input : wires_into(block)) {
            const gr::buffer_reader_sptr reader = input.reader();
            gr::buffer& buffer = *reader->buffer();
            if (!is_ordinary(buffer))
                continue;
            saved_wire& saved = d_saved[id_of(input)];
            saved.reader = reader;
            saved.buffer = &buffer;
            const auto* items = static_cast<const char*>(reader->read_pointer());
            saved.items = reader->items_available();
            saved.bytes.assign(items, items + saved.items * buffer.get_sizeof_item());
            const std::uint64_t written = buffer.nitems_written();
            saved.tag_delay =
                std::max(0, static_cast<int>(written + reader->sample_delay() -
                                             reader->nitems_read()));
            for (auto tag = buffer.get_tags_begin(); tag != buffer.get_tags_end(); ++tag)
                if (const auto offset =
                        static_cast<std::int64_t>(tag->second.offset - written);
                    offset >= -saved.tag_delay && tag->first < unreached_offset)
                    saved.tags.emplace_back(tag->second).offset = offset;
        }
}

bool unlock_rescue::is_kept(const wire& input) const
{
    const auto saved = d_saved.find(id_of(input));
    return saved != d_saved.end() && saved->second.reader.lock() == input.reader();
}

void unlock_rescue::restore(const block_list& flowgraph)
{
    std::set<gr::block*> have_run;
    std::copy_if(flowgraph.begin(), flowgraph.end(),
                 std::inserter(have_run, have_run.end()), has_written);
    std::vector<wire> wires;
    for (gr::block* block : flowgraph)
        for (const wire& input : wires_into(block)) {
            wires.push_back(input);
            if (is_kept(input) || !input.writer())
                continue;
            d_new_wires[id_of(input)] = change::new_stream;
            for (gr::block* before : reached_from(input.writer(), blocks_before))
                if (have_run.count(before) > 0)
                    d_new_wires[id_of(input)] = change::running_stream;
        }
    for (const wire& input : wires)
        if (!gets_items_back(input, wires))
            start_afresh(input);

    // The slowest reader of a buffer has all the tags that the others have.
    std::set<gr::buffer_sptr> filled;
    const auto tags_of = [this](const wire& input) {
        return d_saved[id_of(input)].tags.size();
    };
    std::sort(wires.begin(), wires.end(),
              [&](const wire& a, const wire& b) { return tags_of(a) > tags_of(b); });
    for (const wire& input : wires)
        if (needs_new_reader(input))
            put_back(input, filled.insert(input.reader()->buffer()).second);
}

//! As in a new run. unlock() takes a block's history away, but leaves its tags delayed.
void unlock_rescue::start_afresh(const wire& input)
{
    saved_wire& saved = d_saved[id_of(input)] = {};
    saved.items = static_cast<int>(input.block->history()) - 1;
    saved.tag_delay = static_cast<int>(input.block->sample_delay(input.port));
    if (gr::buffer& buffer = *input.reader()->buffer(); is_ordinary(buffer))
        std::fill(end_of(buffer) - saved.items * buffer.get_sizeof_item(), end_of(buffer),
                  0);
}

unlock_rescue::change unlock_rescue::change_before(const wire& input) const
{
    const auto own = d_new_wires.find(id_of(input));
    change worst = own == d_new_wires.end() ? change::none : own->second;
    if (gr::block* writer = input.writer(); writer && !is_own(writer))
        for (const wire& before : wires_into(writer))
            worst = std::max(worst, change_before(before));
    return worst;
}

//! Behind a new wire, old items are kept only where splice_in() can count them.
bool unlock_rescue::gets_items_back(const wire& input,
                                    const std::vector<wire>& wires) const
{
    const auto saved = d_saved.find(id_of(input));
    const gr::buffer_sptr buffer = input.reader()->buffer();
    if (saved == d_saved.end() || !is_ordinary(*buffer))
        return false;
    // The readers of a buffer share the items before item 0.
    const auto needs_other_items = [&](const wire& other) {
        const auto its = d_saved.find(id_of(other));
        return other.reader()->buffer() == buffer && its != d_saved.end() &&
               !its->second.bytes.empty() && its->second.buffer != saved->second.buffer;
    };
    const bool has_room =
        is_kept(input) || (saved->second.items < static_cast<int>(buffer->bufsize()) &&
                           std::none_of(wires.begin(), wires.end(), needs_other_items));
    const change changed = change_before(input);
    return has_room &&
           (changed == change::none || is_own(input.block) ||
            (changed == change::new_stream && leads_to_own_blocks(input.block)));
}

//! An ordinary start needs none, as GNU Radio has given each reader its history then.
bool unlock_rescue::needs_new_reader(const wire& input) const
{
    const saved_wire& saved = d_saved.at(id_of(input));
    const gr::buffer_reader_sptr reader = input.reader();
    return is_ordinary(*reader->buffer()) &&
           (saved.items != reader->items_available() || !saved.tags.empty() ||
            saved.tag_delay != static_cast<int>(reader->sample_delay()));
}

void unlock_rescue::put_back(const wire& input, bool is_first_reader)
{
    const saved_wire& saved = d_saved.at(id_of(input));
    const gr::buffer_sptr buffer = input.reader()->buffer();
    buffer->space_available(); // Its first call deletes tags by the old counts.
    std::copy_backward(saved.bytes.begin(), saved.bytes.end(), end_of(*buffer));
    for (const gr::tag_t& tag : saved.tags)
        if (is_first_reader &&
            (is_kept(input) || static_cast<std::int64_t>(tag.offset) < 0))
            add_tag_before_item_0(*buffer, tag);
    const auto block = gr::cast_to_block_sptr(input.block->to_basic_block());
    input.block->detail()->set_input(
        input.port, gr::buffer_add_reader(buffer, saved.items, block, saved.tag_delay));
    undo_delay_at_next_unlock(input);
}

//! The input of a stock writer whose items each come out on this wire. Of several, it is
//! one from this module, and no other may have joined a running stream.
std::optional<wire> unlock_rescue::only_way_before(const wire& input) const
{
    if (!keeps_places(input.writer()))
        return std::nullopt;
    const std::vector<wire> ways = wires_into(input.writer());
    for (const wire& way : ways) {
        const auto is_no_doubt = [&](const wire& other) {
            return other.port == way.port ||
                   change_before(other) != change::running_stream;
        };
        if (ways.size() == 1 || (is_own(wire_from_neighbour(way).writer()) &&
                                 std::all_of(ways.begin(), ways.end(), is_no_doubt)))
            return way;
    }
    return std::nullopt;
}

std::optional<unlock_rescue::splice> unlock_rescue::splice_in(const wire& input,
                                                              bool has_joined) const
{
    const change changed = change_before(input);
    if (changed == change::none || (changed == change::new_stream && has_joined))
        return std::nullopt;
    splice found;
    bool is_old = !has_joined;
    for (std::optional<wire> way = input; way; way = only_way_before(*way)) {
        found.waiting_items += d_saved.at(id_of(*way)).tag_delay;
        if (is_old && change_before(*way) != change::none)
            found.old_items = found.waiting_items;
        is_old = is_old && d_new_wires.count(id_of(*way)) == 0;
        found.neighbour = is_own(way->writer()) ? way->writer() : nullptr;
    }
    return found;
}

} // namespace gr::tfci
