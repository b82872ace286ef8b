// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_block.h"
#include "codes/dtx.h"
#include "inner_tags.h"

#include <algorithm>
#include <array>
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
    d_side_inputs.assign(connected_inputs() - word_inputs(), {});
    d_outputs.assign(detail()->noutputs(), {});
    for (int i = 0; i < connected_inputs(); ++i)
        input_at(i).item_size = input_signature()->sizeof_stream_item(i);
    for (int i = 0; i < detail()->noutputs(); ++i)
        d_outputs[i].item_size = output_signature()->sizeof_stream_item(i);
    d_tags.restart(word_inputs());
    d_written = d_regular_items = d_queue_items = d_queue_sent = 0;
    d_open = d_controlled = d_waits_for_side = d_has_logged_end = false;
    d_parameter_warning.reset();
    reset_run();
}

void word_block::meet_input(int port)
{
    if (port >= word_inputs())
        return;
    const wire input{ this, port };
    if (const std::optional<std::string> fault = format_fault(input, *this))
        d_logger->warn("{:s}", *fault);
    else
        d_parameter_warning = parameter_fault(input, *this);
}

word_block::word_grid word_block::output_grid() const
{
    return { d_output_size, queued_items(), d_regular_items };
}

//! If the output's words are not the next block's, a block that goes on from a word of
//! its own could leave that block out of step.
std::optional<int> word_block::word_to_find(bool has_joined) const
{
    const bool is_enough = has_joined || output_kind() == word_kind::one_word;
    return connected_inputs() == 1 && is_enough ? std::optional(d_input_size)
                                                : std::nullopt;
}

void word_block::set_word_sizes(int input_size, int output_size)
{
    d_input_size = input_size;
    if (std::exchange(d_output_size, output_size) != output_size)
        d_regular_items = 0;
}

void word_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    if (d_tags.waits_at() && input_has_ended(0))
        d_tags.end_input();
    for (int i = 0; i < static_cast<int>(required.size()); ++i) {
        const int filled = input_at(i).filled;
        required[i] = ready_items() == 0 &&
                      (i < word_inputs() ? filled < d_input_size : d_waits_for_side);
        if (required[i] && filled > 0 && input_has_ended(i) &&
            !std::exchange(d_has_logged_end, true))
            d_logger->warn(
                "input {:d} ended inside a word, so its last {:d} items were dropped", i,
                filled);
    }
}

int word_block::general_work(int noutput_items,
                             gr_vector_int& ninput_items,
                             gr_vector_const_void_star& input_items,
                             gr_vector_void_star& output_items)
{
    for (std::size_t i = 0; i < d_outputs.size(); ++i)
        d_outputs[i].next = static_cast<char*>(output_items[i]);
    d_space_items = noutput_items;
    for (int i = 0; i < static_cast<int>(input_items.size()); ++i)
        offer(i, static_cast<const char*>(input_items[i]), ninput_items[i]);

    while (drain() && next_words()) {
    }

    for (int i = 0; i < static_cast<int>(input_items.size()); ++i) {
        input_port& port = input_at(i);
        const int taken = std::exchange(port.taken, 0);
        if (port.erased > 0) {
            port.erased -= taken;
        } else if (taken > 0) {
            consume(i, taken);
            port.has_met_frame = false;
        }
    }
    const int written = noutput_items - d_space_items;
    write_tags(d_written - written);
    return written;
}

//! Sets what an input gives in this call: the items up to the next frame of a receiver's
//! data, or the zeros that stand in for lost frames.
void word_block::offer(int index, const char* items, int count)
{
    input_port& port = input_at(index);
    const bool carries_words = index < static_cast<int>(d_inputs.size());
    const auto usable = std::int64_t{ d_space_items / d_output_size + 1 } * d_input_size;
    port.next = items;
    port.left =
        carries_words ? static_cast<int>(std::min<std::int64_t>(count, usable)) : count;
    port.tags = input_tags(index, port.left, port.position);
    if (!carries_words)
        return;
    if (port.left > 0 && !std::exchange(port.has_met_frame, true))
        meet_frame(index);
    if (port.erased > 0) {
        alignas(gr_complex) static const std::array<char, 1 << 15> zeros{};
        port.next = zeros.data();
        port.left =
            static_cast<int>(std::min<long>(port.erased, zeros.size() / port.item_size));
        port.tags.clear();
    } else if (const auto end = frame_follower::next_frame(port.position, port.tags)) {
        port.left = static_cast<int>(*end - port.position);
        erase_tags(port.tags, [&](const gr::tag_t& tag) { return tag.offset >= *end; });
    }
    d_tags.arrive(index, port.position, port.tags);
}

void word_block::meet_frame(int index)
{
    input_port& port = d_inputs[index];
    const std::optional<data_frame> frame =
        port.frames.frame_at(port.position, port.tags);
    const std::optional<long> lost = frame ? items_lost_before(*frame, port.filled) : 0;
    port.erased = lost.value_or(0);
    if (!lost)
        d_tags.report_until(index, word_tags::until_a_start_tag,
                            "frames were lost, and the count of their items is unknown");
    else if (*lost > 0)
        d_tags.report_until(index, port.position + *lost,
                            "a frame was lost, and is erased");
}

//! A tags::mapping describes a wire, so a block that makes new words gives its own.
void word_block::write_tags(std::uint64_t first_output)
{
    static const pmt::pmt_t gap_key = pmt::intern(tags::gap),
                            mapping_key = pmt::intern(tags::mapping);
    const bool makes_words = output_kind() == word_kind::one_word;
    for (gr::tag_t& tag : d_tags.take_output(d_written)) {
        if (makes_words && tag.key == mapping_key)
            continue;
        const std::uint64_t item = tag.offset - first_output;
        for (unsigned port = 0; port < d_outputs.size(); ++port) {
            tag.offset = nitems_written(port) + item;
            add_item_tag(port, tag);
        }
        const bool gives_bits = d_outputs[0].item_size == 1;
        if (makes_words && gives_bits && tag.key == gap_key)
            add_item_tag(0, nitems_written(0) + item, mapping_key, output_mapping());
    }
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
    d_waits_for_side = !read_side_inputs();
    if (d_waits_for_side)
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
    const std::vector<gr::tag_t> controls = d_tags.take_controls();
    // Tags on the first word replace the parameters of both blocks.
    if (const auto warning = std::exchange(d_parameter_warning, {});
        warning && controls.empty())
        d_logger->warn("{:s}", *warning);
    for (const gr::tag_t& tag : controls) {
        try {
            control(tag);
            d_controlled = true;
        } catch (const std::exception& error) {
            d_tags.report_next_word("a malformed control tag was ignored", error.what());
        }
    }
    if (!knows_settings()) {
        d_alone = true;
        d_tags.report_until(0, d_inputs[0].position + 1,
                            "the tag of a new setting may be lost");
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
    d_regular_items += items;
    for (input_port& port : d_side_inputs)
        port.filled = 0;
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
    position += items;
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
