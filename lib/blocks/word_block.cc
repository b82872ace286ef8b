// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/tfci/tags.h>

#include <algorithm>
#include <cstring>

namespace gr::tfci {
namespace {

//! No tag has the key NIL.
pmt::pmt_t key_or_none(const std::string& name)
{
    return name.empty() ? pmt::PMT_NIL : pmt::intern(name);
}

} // namespace

word_block::word_block(int input_size,
                       int output_size,
                       const std::string& start_tag,
                       const std::string& length_tag)
    : d_input_size(input_size),
      d_output_size(output_size),
      d_start_key(key_or_none(start_tag)),
      d_length_key(key_or_none(length_tag)),
      d_error_key(pmt::intern(tags::error))
{
    set_relative_rate(output_size, input_size);
    set_tag_propagation_policy(TPP_DONT);
}

bool word_block::check_topology(int inputs, int outputs)
{
    const gr::thread::scoped_lock lock(d_setlock);
    d_inputs.resize(inputs);
    d_outputs.resize(outputs);
    for (int i = 0; i < inputs; ++i)
        d_inputs[i].item_size = input_signature()->sizeof_stream_item(i);
    bool limited = false;
    for (int i = 0; i < outputs; ++i) {
        d_outputs[i].item_size = output_signature()->sizeof_stream_item(i);
        limited |= max_output_buffer(i) > 0;
    }
    set_word_sizes(d_input_size, d_output_size);

    // The output multiple is the only say that a block has in the size of its input
    // buffer, and with the default size thread switches outweigh the work. It delays
    // nothing here, since general_work returns whatever is ready.
    constexpr std::size_t batch_bytes = 1 << 18, batch_words = 16384;
    const std::size_t word_bytes = std::max({ d_input_size * d_inputs.at(0).item_size,
                                              d_output_size * d_outputs.at(0).item_size,
                                              batch_bytes / batch_words });
    if (!detail())
        set_output_multiple(
            limited ? 1
                    : std::max(
                          1, static_cast<int>(batch_bytes * d_output_size / word_bytes)));
    return true;
}

bool word_block::start()
{
    const gr::thread::scoped_lock lock(d_setlock);
    // A new run has new buffers, so a partial word is stale. An unlock() keeps both.
    if (nitems_read(0) == 0) {
        d_late.clear();
        do
            close_word();
        while (d_controlled);
        d_pending = 0;
        for (input_port& port : d_inputs)
            port.aligned = false;
    }
    return true;
}

void word_block::set_control_tag(const char* key, scope lasts)
{
    d_control_key = pmt::intern(key);
    d_control_scope = lasts;
}

void word_block::set_word_sizes(int input_size, int output_size)
{
    d_input_size = input_size;
    d_output_size = output_size;
    for (input_port& port : d_inputs)
        port.partial.resize(std::max(port.partial.size(), input_size * port.item_size));
    for (output_port& port : d_outputs)
        port.partial.resize(std::max(port.partial.size(), output_size * port.item_size));
}

void word_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    for (std::size_t i = 0; i < required.size(); ++i)
        required[i] = d_pending == 0 && d_inputs[i].filled < d_input_size;
}

int word_block::general_work(int noutput_items,
                             gr_vector_int& ninput_items,
                             gr_vector_const_void_star& input_items,
                             gr_vector_void_star& output_items)
{
    const gr::thread::scoped_lock lock(d_setlock);
    const auto usable = std::int64_t{ noutput_items / d_output_size + 1 } * d_input_size;
    for (unsigned i = 0; i < d_inputs.size(); ++i) {
        input_port& port = d_inputs[i];
        port.next = static_cast<const char*>(input_items[i]);
        port.offset = nitems_read(i);
        port.left = static_cast<int>(std::min<std::int64_t>(ninput_items[i], usable));
        port.next_tag = 0;
        get_tags_in_range(port.tags, i, port.offset, port.offset + port.left);
    }
    for (std::size_t i = 0; i < d_outputs.size(); ++i)
        d_outputs[i].next = static_cast<char*>(output_items[i]);
    d_output_offset = nitems_written(0);
    d_space = noutput_items;

    while (drain() && next_words()) {
    }

    for (unsigned i = 0; i < d_inputs.size(); ++i)
        consume(static_cast<int>(i),
                static_cast<int>(d_inputs[i].offset - nitems_read(i)));
    return noutput_items - d_space;
}

//! Returns false when it needs more input.
bool word_block::next_words()
{
    if (!d_open) {
        for (const input_port& port : d_inputs)
            if (port.left == 0)
                return false;
        open_word();
    }
    if (const int words = whole_words(); words > 0) {
        process_in_place(words);
        return true;
    }
    bool full = true;
    for (input_port& port : d_inputs)
        full &= fill(port);
    if (full)
        process_partial();
    return full || !d_open;
}

void word_block::open_word()
{
    d_open = true;
    d_alone = size_next_word();
    // By index and by value, since a malformed tag adds to d_held.
    for (std::size_t i = 0, inherited = d_held.size(); i < inherited; ++i)
        if (const gr::tag_t tag = d_held[i].tag; tag.key == d_control_key)
            apply_control(tag.value);
    const input_port& port = d_inputs[0];
    for (std::size_t i = port.next_tag;
         i < port.tags.size() && port.tags[i].offset == port.offset; ++i)
        if (port.tags[i].key == d_control_key)
            apply_control(port.tags[i].value);
}

void word_block::apply_control(const pmt::pmt_t& value)
{
    try {
        control(value);
        d_controlled = true;
    } catch (const std::exception& error) {
        hold_error("a malformed control tag was ignored", error.what());
    }
}

//! How many words can go straight from the input buffers to the output buffers.
int word_block::whole_words() const
{
    std::uint64_t words =
        std::min(d_space / d_output_size, d_controlled || d_alone ? 1 : d_space);
    for (const input_port& port : d_inputs) {
        if (port.filled > 0)
            return 0;
        words = std::min<std::uint64_t>(words, port.left / d_input_size);
        for (std::size_t i = port.next_tag; i < port.tags.size(); ++i) {
            const gr::tag_t& tag = port.tags[i];
            const std::uint64_t word = (tag.offset - port.offset) / d_input_size;
            if (word >= words)
                break;
            if (tag.offset > port.offset && is_mark(tag))
                words = word;
        }
    }
    return static_cast<int>(words);
}

void word_block::process_in_place(int words)
{
    for (input_port& port : d_inputs) {
        port.words = port.next;
        hold_tags(port, d_input_size);
    }
    release_tags();
    for (input_port& port : d_inputs) {
        for (; port.next_tag < port.tags.size(); ++port.next_tag) {
            const gr::tag_t& tag = port.tags[port.next_tag];
            const auto item = static_cast<int>(tag.offset - port.offset);
            if (item >= words * d_input_size)
                break;
            move_tag(tag, item / d_input_size, item % d_input_size);
        }
        port.advance(words * d_input_size);
    }
    for (output_port& port : d_outputs)
        port.words = port.next;
    process(words);
    advance_outputs(words * d_output_size);
    close_word();
}

//! Adds to a port's partial word. Returns whether that is now whole.
bool word_block::fill(input_port& port)
{
    while (d_open && port.filled < d_input_size && port.left > 0) {
        int items = std::min(d_input_size - port.filled, port.left);
        bool cut = false;
        for (std::size_t i = port.next_tag; i < port.tags.size() && !cut; ++i) {
            const auto ahead = static_cast<int>(port.tags[i].offset - port.offset);
            if (ahead >= items)
                break;
            cut = port.tags[i].key == d_start_key && port.filled + ahead > 0;
            items = cut ? ahead : items;
        }
        hold_tags(port, items);
        std::memcpy(&port.partial[port.filled * port.item_size], port.next,
                    items * port.item_size);
        port.filled += items;
        port.advance(items);
        if (cut)
            cut_word(port);
    }
    return port.filled == d_input_size;
}

void word_block::cut_word(input_port& port)
{
    // Dropping the word from one input only would pair the wrong words from then on.
    if (d_inputs.size() > 1 && port.aligned) {
        std::memset(&port.partial[port.filled * port.item_size], 0,
                    (d_input_size - port.filled) * port.item_size);
        port.filled = d_input_size;
        hold_error("a word cut short by a start tag was padded");
        return;
    }
    port.filled = 0;
    if (d_inputs.size() == 1) {
        // The next word inherits the tags, except those that describe this word.
        for (const held_tag& held : d_held)
            if (held.tag.key != d_control_key || d_control_scope == scope::until_next)
                d_late.push_back({ held.tag, -1 });
        std::stable_sort(d_late.begin(), d_late.end(), [](const auto& a, const auto& b) {
            return a.tag.offset < b.tag.offset;
        });
        close_word();
    }
    hold_error("a partial word before a start tag was dropped");
}

void word_block::process_partial()
{
    for (input_port& port : d_inputs)
        port.words = port.partial.data();
    for (output_port& port : d_outputs)
        port.words = port.partial.data();
    release_tags();
    process(1);
    d_pending = d_output_size;
    d_drained = 0;
    close_word();
}

void word_block::close_word()
{
    for (input_port& port : d_inputs)
        port.filled = 0;
    d_controlled = d_controlled && end_control();
    d_open = false;
    d_held.clear();
    d_held.swap(d_late);
}

//! Writes what it can of a finished word. Returns whether there is room for more.
bool word_block::drain()
{
    const int items = std::min(d_pending, d_space);
    for (output_port& port : d_outputs)
        std::memcpy(port.next, port.partial.data() + d_drained * port.item_size,
                    items * port.item_size);
    d_pending -= items;
    d_drained += items;
    advance_outputs(items);
    return d_space > 0;
}

void word_block::advance_outputs(int items)
{
    for (output_port& port : d_outputs)
        port.next += items * port.item_size;
    d_output_offset += items;
    d_space -= items;
}

void word_block::input_port::advance(int items)
{
    next += items * item_size;
    offset += items;
    left -= items;
}

} // namespace gr::tfci
