// SPDX-License-Identifier: GPL-3.0-or-later
#include "resumable_block.h"
#include "inner_tags.h"
#include "neighbours.h"

#include <gnuradio/tfci/tags.h>

#include <algorithm>
#include <utility>

namespace gr::tfci {
namespace {

//! The reader with the fewest unread items.
gr::buffer_reader& fastest_reader(gr::buffer& buffer)
{
    gr::buffer_reader* fastest = buffer.reader(0);
    for (std::size_t i = 1; i < buffer.nreaders(); ++i)
        if (buffer.reader(i)->items_available() < fastest->items_available())
            fastest = buffer.reader(i);
    return *fastest;
}

/*!
 * How many items one of our blocks writes again: those that no reader has read. It
 * leaves them if a reader is ours too, since that one saves its own.
 */
int items_resent(gr::buffer& buffer)
{
    const auto readers = readers_of(buffer);
    if (readers.empty() || std::any_of(readers.begin(), readers.end(), is_own) ||
        buffer.get_mapping_type() != gr::buffer_mapping_type::double_mapped)
        return 0;
    return fastest_reader(buffer).items_available();
}

int items_discarded(gr::buffer_reader& reader)
{
    const int resent = is_own(writer_of(reader)) ? items_resent(*reader.buffer()) : 0;
    return reader.items_available() - resent;
}

//! Whether the stock blocks before \p reader lose any of their input.
bool is_after_a_loss(gr::buffer_reader& reader)
{
    const gr::block_sptr writer = writer_of(reader);
    if (!writer || is_own(writer))
        return false;
    const auto inputs = inputs_of(*writer);
    return std::any_of(inputs.begin(), inputs.end(), [](const auto& input) {
        return items_discarded(*input) > 0 || is_after_a_loss(*input);
    });
}

void insert_in_order(std::vector<gr::tag_t>& tags, const gr::tag_t& tag)
{
    const auto place =
        std::upper_bound(tags.begin(), tags.end(), tag, gr::tag_t::offset_compare);
    tags.insert(place, tag);
}

//! The tags of \p count unread items, as if the first were at \p offset.
void append_tags(std::vector<gr::tag_t>& to,
                 gr::buffer_reader& from,
                 int count,
                 std::uint64_t offset)
{
    const std::uint64_t begin = from.nitems_read();
    gr::buffer& buffer = *from.buffer();
    for (auto tag = buffer.get_tags_lower_bound(begin);
         tag != buffer.get_tags_end() && tag->first < begin + count; ++tag)
        to.emplace_back(tag->second).offset = tag->first - begin + offset;
}

void append_items(std::vector<char>& to, gr::buffer_reader& from, int count)
{
    const auto* items = static_cast<const char*>(from.read_pointer());
    to.insert(to.end(), items, items + count * from.get_sizeof_item());
}

} // namespace

bool resumable_block::check_topology(int /*inputs*/, int /*outputs*/)
{
    const gr::block_detail_sptr run = d_run.lock();
    if (!run || run != detail())
        return true;
    for (int port = 0; port < run->ninputs(); ++port)
        save_input(d_inputs[port], run->input(port));
    for (int port = 0; port < run->noutputs(); ++port)
        save_output(d_outputs[port], *run->output(port));
    return true;
}

void resumable_block::save_input(input_port& port, const gr::buffer_reader_sptr& reader)
{
    excerpt& saved = port.at_pause = {};
    port.path_at_pause.clear();
    if (!reader)
        return;
    const auto path = path_upstream(reader);
    port.path_at_pause.assign(path.begin(), path.end());

    const auto end = [&] { return saved.bytes.size() / port.item_size; };
    bool is_unchanged = true; // Only throttles lie between that buffer and this block.
    for (const gr::buffer_reader_sptr& step : path) {
        const int count = items_discarded(*step);
        if (count > 0 && !is_unchanged)
            saved.tags.push_back(
                make_tag(end(), inner_tags::lost(), pmt::from_long(count)));
        append_tags(saved.tags, *step, count, end());
        if (is_unchanged)
            append_items(saved.bytes, *step, count);
        else
            saved.bytes.resize(saved.bytes.size() + count * port.item_size);
        const gr::block_sptr writer = writer_of(*step);
        is_unchanged = is_unchanged && writer && writer->name() == "throttle";
    }
    if (is_after_a_loss(*path.back()))
        saved.tags.push_back(make_tag(end(), inner_tags::lost(), pmt::PMT_NIL));
}

void resumable_block::save_output(output_port& port, gr::buffer& buffer)
{
    port.at_pause = {};
    if (const int count = items_resent(buffer); count > 0) {
        append_items(port.at_pause.bytes, fastest_reader(buffer), count);
        append_tags(port.at_pause.tags, fastest_reader(buffer), count, 0);
    }
    port.loses_items = false;
    for (const gr::block_sptr& block : readers_of(buffer))
        for (const gr::buffer_reader_sptr& input : inputs_of(*block))
            if (input->buffer().get() == &buffer && !is_own(block))
                port.loses_items = port.loses_items || items_discarded(*input) > 0;
}

bool resumable_block::start()
{
    const gr::block_detail_sptr run = detail();
    if (std::exchange(d_run, run).lock() != run) {
        d_inputs.assign(run->ninputs(), {});
        d_outputs.assign(run->noutputs(), {});
        for (int port = 0; port < run->ninputs(); ++port)
            d_inputs[port].item_size = input_signature()->sizeof_stream_item(port);
        begin_run();
        return true;
    }
    for (int port = 0; port < run->ninputs(); ++port)
        restore_input(port);
    for (int port = 0; port < run->noutputs(); ++port)
        restore_output(port);
    resume();
    return true;
}

void resumable_block::restore_input(int index)
{
    input_port& port = d_inputs[index];
    const excerpt saved = std::exchange(port.at_pause, {});
    for (gr::tag_t tag : saved.tags) {
        tag.offset += port.position + port.saved_items();
        insert_in_order(port.tags, tag);
    }
    port.saved.erase(port.saved.begin(), port.saved.begin() + port.saved_bytes_read);
    port.saved.insert(port.saved.end(), saved.bytes.begin(), saved.bytes.end());
    port.saved_bytes_read = 0;

    const auto path = path_upstream(detail()->input(index));
    port.is_new_stream = !std::equal(
        path.begin(), path.end(), port.path_at_pause.begin(), port.path_at_pause.end(),
        [](const auto& now, const auto& before) { return now == before.lock(); });
}

void resumable_block::restore_output(int index)
{
    output_port& port = d_outputs[index];
    const excerpt saved = std::exchange(port.at_pause, {});
    gr::buffer& buffer = *detail()->output(index);
    for (const gr::tag_t& tag : saved.tags)
        add_item_tag(index, tag);
    std::copy(saved.bytes.begin(), saved.bytes.end(),
              static_cast<char*>(buffer.write_pointer()));
    port.resent_items = static_cast<int>(saved.bytes.size() / buffer.get_sizeof_item());
    produce(index, port.resent_items);
    if (port.loses_items) {
        d_logger->warn("{:s}: some that this block had written", lost_at_unlock);
        add_item_tag(index, 0, pmt::intern(tags::error), pmt::intern(lost_at_unlock));
    }
}

int resumable_block::input_port::saved_items() const
{
    return static_cast<int>((saved.size() - saved_bytes_read) / item_size);
}

bool resumable_block::has_saved_items(int port) const
{
    return d_inputs[port].saved_items() > 0;
}

resumable_block::unread_items resumable_block::unread(int index) const
{
    const input_port& port = d_inputs[index];
    if (has_saved_items(index))
        return { &port.saved[port.saved_bytes_read], port.saved_items(), port.position };
    const gr::buffer_reader_sptr input = detail()->input(index);
    const gr::thread::scoped_lock lock(*input->mutex());
    const int half = (input->buffer()->bufsize() + 1) / 2;
    return { static_cast<const char*>(input->read_pointer()),
             std::min(input->items_available(), half), port.position };
}

std::vector<gr::tag_t> resumable_block::unread_tags(int index, int count)
{
    const input_port& port = d_inputs[index];
    std::vector<gr::tag_t> found;
    for (auto tag = port.tags.begin();
         tag != port.tags.end() && tag->offset < port.position + count; ++tag)
        found.push_back(*tag);
    if (has_saved_items(index))
        return found;

    std::vector<gr::tag_t> offered;
    get_tags_in_window(offered, index, 0, count);
    for (gr::tag_t& tag : offered) {
        tag.offset += port.position - nitems_read(index);
        insert_in_order(found, tag);
    }
    return found;
}

void resumable_block::take(int index, int count)
{
    input_port& port = d_inputs[index];
    if (has_saved_items(index))
        port.saved_bytes_read += count * port.item_size;
    else
        consume(index, count);
    port.position += count;
    port.tags.erase(port.tags.begin(),
                    std::partition_point(port.tags.begin(), port.tags.end(),
                                         [&](const gr::tag_t& tag) {
                                             return tag.offset < port.position;
                                         }));
}

void resumable_block::wake_writers() { detail()->d_tpb.notify_upstream(detail().get()); }

void resumable_block::tag_input(int index,
                                int ahead,
                                const pmt::pmt_t& key,
                                const pmt::pmt_t& value)
{
    input_port& port = d_inputs[index];
    insert_in_order(port.tags,
                    make_tag(port.position + port.saved_items() + ahead, key, value));
}

bool resumable_block::input_has_ended(int port) const
{
    const gr::buffer_reader_sptr input = detail()->input(port);
    const gr::thread::scoped_lock lock(*input->mutex());
    return input->done() && input->items_available() == 0 && !has_saved_items(port);
}

} // namespace gr::tfci
