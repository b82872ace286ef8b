// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_block.h"
#include "codes/dtx.h"
#include "inner_tags.h"
#include "neighbours.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace gr::tfci {

word_block::word_block(int input_size,
                       int output_size,
                       const std::string& start_tag,
                       const std::string& length_tag)
    : d_input_size(input_size),
      d_output_size(output_size),
      d_tags(*this, start_tag, length_tag, [this](const std::string& line) {
          d_logger->warn("{:s}", line);
      })
{
    set_relative_rate(output_size, input_size);
    set_tag_propagation_policy(TPP_CUSTOM);
}

void word_block::begin_run()
{
    d_inputs.assign(word_inputs(), {});
    d_outputs.assign(detail()->noutputs(), {});
    for (int i = 0; i < word_inputs(); ++i)
        d_inputs[i].item_size = input_signature()->sizeof_stream_item(i);
    for (int i = 0; i < detail()->noutputs(); ++i)
        d_outputs[i].item_size = output_signature()->sizeof_stream_item(i);
    d_tags.restart(word_inputs());
    d_phases.assign(d_outputs.size(), {});
    d_written = d_queue_items = d_queue_sent = 0;
    d_has_resumed = d_open = d_controlled = d_has_checked_inputs = false;
    d_waits_for_others = false;
    reset_run();
    meet_neighbours();
}

void word_block::resume()
{
    for (int i = 0; i < detail()->noutputs(); ++i)
        d_phases[i] = { d_output_size,
                        (resent_items(i) + queued_items()) % d_output_size };
    d_has_resumed = true;
    d_has_checked_inputs = false;
    meet_neighbours();
}

//! Not from start(), since the neighbours run theirs at the same time.
void word_block::check_inputs()
{
    for (int i = 0; i < word_inputs(); ++i)
        if (is_new_stream(i)) {
            if (const std::optional<std::string> fault = wiring_fault(*this, *this, i))
                d_logger->warn("{:s}", *fault);
            align_new_stream(i);
        }
}

//! An input that unlock() has connected may begin inside a word.
void word_block::align_new_stream(int port)
{
    const gr::buffer_reader_sptr first = path_upstream(detail()->input(port)).back();
    const gr::block_sptr writer = writer_of(*first);
    const auto* source = dynamic_cast<const word_block*>(writer.get());
    const word_phase phase =
        source ? source->d_phases[port_of(*writer, *first)] : word_phase();
    const bool is_known = phase.word_items % d_input_size == 0;
    const bool has_run = unread(port).position > 0 || has_saved_items(port);
    if (has_run)
        tag_input(port, 0, inner_tags::lost(),
                  is_known && d_inputs.size() == 1 ? pmt::from_long(0) : pmt::PMT_NIL);
    if (is_known && (has_run || phase.items_before_a_word > 0))
        tag_input(port, phase.items_before_a_word % d_input_size, inner_tags::boundary(),
                  pmt::PMT_T);
}

void word_block::set_word_sizes(int input_size, int output_size)
{
    d_input_size = input_size;
    d_output_size = output_size;
}

void word_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    if (d_tags.waits_at() && input_has_ended(0))
        d_tags.end_input();
    for (int i = 0; i < static_cast<int>(required.size()); ++i)
        required[i] =
            ready_items() == 0 && !has_saved_items(i) &&
            (i < static_cast<int>(d_inputs.size()) ? d_inputs[i].filled < d_input_size
                                                   : d_waits_for_others);
}

int word_block::general_work(int noutput_items,
                             gr_vector_int& /*ninput_items*/,
                             gr_vector_const_void_star& /*input_items*/,
                             gr_vector_void_star& output_items)
{
    if (!std::exchange(d_has_checked_inputs, true))
        check_inputs();
    for (std::size_t i = 0; i < d_outputs.size(); ++i)
        d_outputs[i].next = static_cast<char*>(output_items[i]);
    const std::uint64_t first_output = d_written;
    d_space_items = noutput_items;

    // Waking the next blocks costs more than a buffer of words does. So this goes on
    // while input is there, and has the block before refill meanwhile. It never waits.
    constexpr int most_refills = 32;
    for (int refill = 0; work_on_unread() && d_space_items > 0 && refill < most_refills;
         ++refill)
        wake_writers();

    for (gr::tag_t& tag : d_tags.take_output(d_written)) {
        const std::uint64_t item = tag.offset - first_output;
        for (unsigned port = 0; port < d_outputs.size(); ++port) {
            tag.offset = nitems_written(port) + item;
            add_item_tag(port, tag);
        }
    }
    return noutput_items - d_space_items;
}

//! Returns whether it took any input.
bool word_block::work_on_unread()
{
    const auto usable = std::int64_t{ d_space_items / d_output_size + 1 } * d_input_size;
    for (int i = 0; i < static_cast<int>(d_inputs.size()); ++i) {
        const unread_items in = unread(i);
        d_inputs[i].next = in.items;
        d_inputs[i].left = static_cast<int>(std::min<std::int64_t>(in.count, usable));
        d_tags.arrive(i, in.position, unread_tags(i, d_inputs[i].left));
    }
    while (drain() && next_words()) {
    }
    bool took = false;
    for (int i = 0; i < static_cast<int>(d_inputs.size()); ++i) {
        took |= d_inputs[i].taken > 0;
        take(i, std::exchange(d_inputs[i].taken, 0));
    }
    return took;
}

//! Returns false when it needs more input.
bool word_block::next_words()
{
    if (!d_open) {
        for (const input_port& port : d_inputs)
            if (port.left + port.filled == 0)
                return false;
        open_word();
    }
    d_waits_for_others = !read_other_inputs();
    if (d_waits_for_others)
        return false;
    if (const int words = whole_words(); words > 0) {
        for (input_port& port : d_inputs) {
            port.words = port.next;
            port.advance(words * d_input_size);
        }
        process_words(words);
        return true;
    }
    bool full = true;
    for (int i = 0; i < static_cast<int>(d_inputs.size()); ++i)
        full &= fill(i);
    if (!full)
        return !d_open;
    for (input_port& port : d_inputs) {
        port.words = port.partial.data();
        port.filled = 0;
    }
    process_words(1);
    return true;
}

void word_block::open_word()
{
    d_open = true;
    d_alone = prepare_word();
    for (const gr::tag_t& tag : d_tags.take_controls()) {
        try {
            control(tag);
            d_controlled = true;
        } catch (const std::exception& error) {
            d_tags.report_next_word("a malformed control tag was ignored", error.what());
        }
    }
}

//! How many words can be read straight from the input buffers.
int word_block::whole_words() const
{
    int words = d_controlled || d_alone ? 1 : std::max(1, d_space_items / d_output_size);
    for (int i = 0; i < static_cast<int>(d_inputs.size()); ++i) {
        if (d_inputs[i].filled > 0 || d_tags.cut(i, 0))
            return 0;
        words = std::min(words, d_inputs[i].left / d_input_size);
    }
    return words > 0 ? d_tags.batch_size(words) : 0;
}

//! Adds to an input's partial word. Returns whether that is now whole.
bool word_block::fill(int index)
{
    input_port& port = d_inputs[index];
    if (port.filled == d_input_size)
        return true;
    port.partial.resize(d_input_size * port.item_size);
    const std::optional<int> cut = d_tags.cut(index, port.filled);
    const int items = std::min(cut.value_or(d_input_size) - port.filled, port.left);
    const auto end = std::copy_n(port.next, items * port.item_size,
                                 port.partial.data() + port.filled * port.item_size);
    port.filled += items;
    port.advance(items);
    if (!cut)
        return port.filled == d_input_size;

    // Dropping the word from one input only would pair the wrong words from then on.
    if (d_inputs.size() > 1 && d_tags.is_aligned(index)) {
        std::fill(end, port.partial.data() + port.partial.size(), 0);
        d_tags.pad(index, std::exchange(port.filled, d_input_size));
        return true;
    }
    d_tags.drop(index, std::exchange(port.filled, 0));
    close_word();
    return false;
}

void word_block::process_words(int words)
{
    d_tags.pass(words);
    const int items = words * d_output_size;
    const bool is_direct =
        d_queue_items == 0 && items <= d_space_items && !d_tags.waits_at();
    for (output_port& port : d_outputs) {
        if (!is_direct)
            port.queue.resize(
                std::max(port.queue.size(), (d_queue_items + items) * port.item_size));
        port.words = is_direct ? port.next : &port.queue[d_queue_items * port.item_size];
    }
    process(words);
    if (is_direct)
        advance_outputs(items);
    else
        d_queue_items += items;
    close_word();
}

void word_block::close_word()
{
    d_controlled = d_controlled && end_control();
    d_open = false;
}

int word_block::ready_items() const
{
    const std::optional<std::uint64_t> stop = d_tags.waits_at();
    return stop ? static_cast<int>(*stop - d_written) : queued_items();
}

//! Writes what it can of the queue. Returns whether there is room for more.
bool word_block::drain()
{
    const int items = std::min(ready_items(), d_space_items);
    if (items == 0)
        return d_space_items > 0;
    for (output_port& port : d_outputs)
        std::memcpy(port.next, &port.queue[d_queue_sent * port.item_size],
                    items * port.item_size);
    advance_outputs(items);
    d_queue_sent += items;
    if (ready_items() == 0) { // What is left waits for a length, and moves to the front.
        for (output_port& port : d_outputs)
            std::memmove(port.queue.data(),
                         port.queue.data() + d_queue_sent * port.item_size,
                         queued_items() * port.item_size);
        d_queue_items -= std::exchange(d_queue_sent, 0);
    }
    return d_space_items > 0;
}

void word_block::advance_outputs(int items)
{
    for (output_port& port : d_outputs)
        port.next += items * port.item_size;
    d_written += items;
    d_space_items -= items;
}

void word_block::input_port::advance(int items)
{
    next += items * item_size;
    left -= items;
    taken += items;
}

void word_block::report_packed_bytes(int words)
{
    const auto any_packed = [this](int first_word, int count) {
        std::uint8_t largest = 0;
        for (const input_port& port : d_inputs) {
            const auto* bits =
                static_cast<const std::uint8_t*>(port.words) + first_word * d_input_size;
            for (int i = 0, items = count * d_input_size; i < items; ++i)
                largest = std::max(largest, bits[i]);
        }
        return largest > dtx;
    };
    if (any_packed(0, words))
        for (int word = 0; word < words; ++word)
            if (any_packed(word, 1))
                d_tags.report(word, "a byte is not an unpacked bit");
}

} // namespace gr::tfci
