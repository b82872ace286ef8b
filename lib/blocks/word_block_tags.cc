// SPDX-License-Identifier: GPL-3.0-or-later
// How word_block moves tags from word to word, and reports bad input.
#include "word_block.h"

#include <algorithm>

namespace gr::tfci {

//! Whether a tag describes the word that it is on, rather than an item.
bool word_block::is_mark(const gr::tag_t& tag) const
{
    return tag.key == d_start_key || tag.key == d_length_key || tag.key == d_control_key;
}

//! Keeps the tags of a port's next items until their word is processed.
void word_block::hold_tags(input_port& port, int items)
{
    for (; port.next_tag < port.tags.size(); ++port.next_tag) {
        const gr::tag_t& tag = port.tags[port.next_tag];
        if (tag.offset >= port.offset + items)
            break;
        const int item = port.filled + static_cast<int>(tag.offset - port.offset);
        port.aligned |= tag.key == d_start_key;
        if (tag.key == d_control_key && item > 0) {
            d_late.push_back({ tag, -1 });
            hold_error("a control tag inside a word was moved to the next word");
        } else {
            d_held.push_back({ tag, is_mark(tag) ? -1 : item });
        }
    }
}

void word_block::hold_error(const char* cause, const std::string& detail)
{
    gr::tag_t tag;
    tag.key = d_error_key;
    tag.value = error_value(cause, detail);
    // A stream of nothing but cut words must not pile up one error for each.
    if (std::none_of(d_held.begin(), d_held.end(), [&](const held_tag& held) {
            return held.tag.key == tag.key && held.tag.value == tag.value;
        }))
        d_held.push_back({ tag, -1 });
}

void word_block::release_tags()
{
    for (auto held = d_held.begin(); held != d_held.end(); ++held) {
        // Two inputs, or a dropped word, can each bring a start or a length tag.
        const pmt::pmt_t& key = held->tag.key;
        const bool repeated =
            (key == d_start_key || key == d_length_key) &&
            std::any_of(held + 1, d_held.end(),
                        [&](const held_tag& later) { return later.tag.key == key; });
        if (!repeated)
            move_tag(held->tag, 0, held->item);
    }
}

void word_block::move_tag(gr::tag_t tag, int word, int item)
{
    const int place = item < 0 ? 0 : place_tag(tag, item);
    if (place < 0)
        return;
    if (tag.key == d_length_key && d_input_size != d_output_size) {
        constexpr long longest = 1L << 40;
        const long length = pmt::is_integer(tag.value) ? pmt::to_long(tag.value) : -1;
        if (length < 0 || length > longest || length % d_input_size != 0)
            report(word, "a length tag is not a whole number of words");
        if (length >= 0 && length <= longest)
            tag.value = pmt::from_long(length / d_input_size * d_output_size);
    }
    tag.offset =
        d_output_offset + static_cast<std::uint64_t>(word) * d_output_size + place;
    for (unsigned port = 0; port < d_outputs.size(); ++port)
        add_item_tag(port, tag);
}

void word_block::add_word_tag(int word,
                              int item,
                              const pmt::pmt_t& key,
                              const pmt::pmt_t& value)
{
    const auto offset =
        d_output_offset + static_cast<std::uint64_t>(word) * d_output_size + item;
    for (unsigned port = 0; port < d_outputs.size(); ++port)
        add_item_tag(port, offset, key, value);
}

pmt::pmt_t word_block::error_value(const char* cause, const std::string& detail)
{
    if (d_logged.insert(cause).second)
        d_logger->warn("{:s}{:s}{:s}; such words are tagged tfci_error", cause,
                       detail.empty() ? "" : ": ", detail);
    return pmt::intern(cause);
}

void word_block::report(int word, const char* cause)
{
    add_word_tag(word, 0, d_error_key, error_value(cause, ""));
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
        return largest > 2;
    };
    if (any_packed(0, words))
        for (int word = 0; word < words; ++word)
            if (any_packed(word, 1))
                report(word, "a byte is not an unpacked bit");
}

} // namespace gr::tfci
