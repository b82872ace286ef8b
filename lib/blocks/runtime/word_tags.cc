// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_tags.h"
#include "inner_tags.h"
#include "tag_values.h"

#include <gnuradio/tfci/tags.h>

#include <algorithm>
#include <utility>

namespace gr::tfci {
namespace {

constexpr std::size_t most_carried_tags = 1024;
//! A packet's output is held in memory while it is counted.
constexpr long longest_counted_items = 1L << 24;

constexpr const char* uneven_packet = "a length tag is not a whole number of words";
constexpr const char* lost_items = "items of this word were lost";
constexpr const char* shifted_packet = "a packet starts inside a word";

//! No tag has the key NIL.
pmt::pmt_t key_or_none(const std::string& name)
{
    return name.empty() ? pmt::PMT_NIL : pmt::intern(name);
}

template <typename Tags>
auto first_from(Tags& tags, std::uint64_t position)
{
    return std::partition_point(tags.begin(), tags.end(), [=](const gr::tag_t& tag) {
        return tag.offset < position;
    });
}

} // namespace

word_tags::word_tags(const shape& words,
                     const std::string& start_tag,
                     const std::string& length_tag,
                     logger log)
    : d_shape(words),
      d_start_key(key_or_none(start_tag)),
      d_length_key(key_or_none(length_tag)),
      d_error_key(pmt::intern(tags::error)),
      d_log(std::move(log))
{
}

void word_tags::add_control(const char* key, scope lasts)
{
    d_controls[pmt::intern(key)] = lasts;
}

void word_tags::restart(int inputs)
{
    d_inputs.assign(inputs, {});
    d_due.clear();
    d_carried.clear();
    d_packet.reset();
    d_output.clear();
    d_batch_start = d_batch_end = 0;
    d_logged.clear();
}

bool word_tags::is_start(const gr::tag_t& tag) const
{
    return tag.key == d_start_key || tag.key == inner_tags::boundary();
}

bool word_tags::is_control(const gr::tag_t& tag) const
{
    return d_controls.count(tag.key) > 0;
}

bool word_tags::is_mark(const gr::tag_t& tag) const
{
    return is_start(tag) || is_control(tag) || tag.key == d_length_key ||
           tag.key == inner_tags::lost();
}

void word_tags::arrive(int input,
                       std::uint64_t position,
                       const std::vector<gr::tag_t>& tags)
{
    auto& known = d_inputs[input].tags;
    known.erase(first_from(known, position), known.end());
    known.insert(known.end(), tags.begin(), tags.end());
}

std::vector<gr::tag_t> word_tags::take_controls()
{
    std::vector<gr::tag_t> controls = std::exchange(d_due, {});
    for (input_port& port : d_inputs)
        if (!std::exchange(port.has_given_controls, true))
            std::copy_if(port.tags.begin(), first_from(port.tags, port.word_start + 1),
                         std::back_inserter(controls),
                         [this](const gr::tag_t& tag) { return is_control(tag); });
    for (const gr::tag_t& tag : controls)
        carry(tag);
    return controls;
}

std::optional<int> word_tags::cut(int input, int first) const
{
    const input_port& port = d_inputs[input];
    const std::uint64_t end = port.word_start + d_shape.input_size();
    for (auto tag = first_from(port.tags, port.word_start + std::max(1, first));
         tag != port.tags.end() && tag->offset < end; ++tag)
        if (is_start(*tag))
            return static_cast<int>(tag->offset - port.word_start);
    return std::nullopt;
}

bool word_tags::is_aligned(int input) const
{
    const input_port& port = d_inputs[input];
    return port.last_start_tag ||
           std::any_of(port.tags.begin(), first_from(port.tags, port.word_start + 1),
                       [this](const gr::tag_t& tag) { return is_start(tag); });
}

//! Takes in a mark of the next word, or of a part of one that is dropped.
void word_tags::read_mark(input_port& port, const gr::tag_t& tag)
{
    if (tag.key == d_length_key || is_start(tag))
        port.damage.erase(shifted_packet);
    if (is_start(tag)) {
        port.last_start_tag = tag.offset;
        for (auto& [cause, end] : port.damage)
            if (end == until_a_start_tag && d_inputs.size() == 1)
                end = 0; // Nothing tells how two inputs pair up again.
    } else if (tag.key == d_length_key && tag.offset > port.word_start &&
               d_shape.output_kind() != word_kind::several_words) {
        error_value(shifted_packet,
                    "to realign there, give the length tag's key as the start tag too");
        port.damage[shifted_packet] = until_a_start_tag;
    }
    if (tag.key == inner_tags::lost()) {
        const std::string cause =
            pmt::is_symbol(tag.value) ? pmt::symbol_to_string(tag.value) : lost_items;
        const std::optional<long> items = count_of(tag.value);
        std::uint64_t& end = port.damage[cause];
        end = std::max(end, items ? tag.offset + *items : until_a_start_tag);
        if (tag.offset > 0)
            report_next_word(cause);
    } else if (!is_control(tag) && tag.key != inner_tags::boundary()) {
        carry(tag);
    } else if (is_control(tag) && tag.offset > port.word_start) {
        d_due.push_back(tag);
        report_next_word("a control tag inside a word was moved to the next word");
    }
}

//! Two inputs, or a dropped word, can each bring the same mark or error. The last stays.
void word_tags::carry(const gr::tag_t& tag)
{
    const bool is_single = tag.key == d_start_key || tag.key == d_length_key;
    if (is_single || is_control(tag) || tag.key == d_error_key)
        erase_tags(d_carried, [&](const gr::tag_t& earlier) {
            return earlier.key == tag.key &&
                   (is_single || pmt::eqv(earlier.value, tag.value));
        });
    d_carried.push_back(tag);
}

//! Names both lengths when a start tag at \p start has cut a word.
void word_tags::log_spacing(const input_port& port, std::uint64_t start)
{
    const std::string kind = "start tags are ";
    const std::uint64_t items = start - port.last_start_tag.value_or(start);
    if (items > 0 && d_logged.insert(kind).second)
        d_log(kind + std::to_string(items) + " items apart, but a word has " +
              std::to_string(d_shape.input_size()) + " items");
}

void word_tags::drop(int input, int items)
{
    input_port& port = d_inputs[input];
    erase_tags(d_carried, [this](const gr::tag_t& tag) {
        return is_control(tag) && d_controls.at(tag.key) == scope::one_word;
    });
    const std::uint64_t end = port.word_start + items;
    for (; !port.tags.empty() && port.tags.front().offset < end; port.tags.pop_front())
        if (is_mark(port.tags.front()))
            read_mark(port, port.tags.front());
        else
            carry(port.tags.front());
    log_spacing(port, end);
    port.word_start = end;
    port.has_given_controls = false;
    shorten_length_tag(end);
    limit_carried();
    report_next_word("a partial word before a start tag was dropped");
}

void word_tags::pad(int input, int items)
{
    d_inputs[input].cut_size = items;
    report_next_word("a word cut short by a start tag was padded");
}

//! A packet's length no longer counts the items that were dropped before \p word_start.
void word_tags::shorten_length_tag(std::uint64_t word_start)
{
    const auto tag =
        std::find_if(d_carried.begin(), d_carried.end(),
                     [this](const gr::tag_t& one) { return one.key == d_length_key; });
    if (tag == d_carried.end() || !count_of(tag->value) || d_inputs.size() > 1)
        return;
    const long left = *count_of(tag->value) - static_cast<long>(word_start - tag->offset);
    if (left > 0)
        *tag = make_tag(word_start, tag->key, pmt::from_long(left));
    else
        d_carried.erase(tag);
}

//! When every word is dropped, only the newest tag of each key is worth keeping.
void word_tags::limit_carried()
{
    if (d_carried.size() <= most_carried_tags)
        return;
    std::set<pmt::pmt_t> keys;
    std::vector<gr::tag_t> newest;
    for (auto tag = d_carried.rbegin(); tag != d_carried.rend(); ++tag)
        if ((newest.size() < most_carried_tags / 2 || is_mark(*tag)) &&
            keys.insert(tag->key).second)
            newest.push_back(*tag);
    d_carried.assign(newest.rbegin(), newest.rend());
    report_next_word("the tags of many dropped words were discarded");
}

int word_tags::batch_size(int most) const
{
    const std::uint64_t size = d_shape.input_size();
    std::uint64_t words = most;
    for (const input_port& port : d_inputs)
        for (auto tag = first_from(port.tags, port.word_start + 1);
             tag != port.tags.end() && tag->offset < port.word_start + words * size;
             ++tag)
            if (is_mark(*tag)) // One inside the first word may act on the second.
                words =
                    std::max<std::uint64_t>(1, (tag->offset - port.word_start) / size);
    return static_cast<int>(words);
}

void word_tags::pass(int words)
{
    d_batch_start =
        std::exchange(d_batch_end, d_batch_end + static_cast<std::uint64_t>(words) *
                                                     d_shape.output_size());
    const std::uint64_t word_start = d_inputs[0].word_start;
    for (input_port& port : d_inputs) {
        const std::uint64_t end =
            port.word_start + port.cut_size.value_or(d_shape.input_size());
        for (auto tag = port.tags.begin(); tag != port.tags.end() && tag->offset < end;
             ++tag)
            if (is_mark(*tag))
                read_mark(port, *tag);
        if (port.cut_size)
            log_spacing(port, end);
        for (const auto& [cause, damage_end] : port.damage)
            if (damage_end > port.word_start)
                report_next_word(cause);
    }
    for (const gr::tag_t& tag : std::exchange(d_carried, {}))
        if (tag.key == d_length_key)
            pass_length_tag(tag, word_start);
        else
            emit(tag, 0, 0);
    count_packet(word_start, words);
    report_damage(words);
    for (input_port& port : d_inputs)
        pass_item_tags(port, words);
}

//! What lasts past a batch's first word, whose errors have been passed.
void word_tags::report_damage(int words)
{
    std::map<std::string, int> damaged_words;
    for (const input_port& port : d_inputs)
        for (const auto& [cause, end] : port.damage)
            if (end > port.word_start) {
                const std::uint64_t last =
                    (end - port.word_start - 1) / d_shape.input_size();
                int& count = damaged_words[cause];
                count = std::max<int>(count, std::min<std::uint64_t>(words, last + 1));
            }
    for (const auto& [cause, count] : damaged_words) {
        for (int word = 1; word < count; ++word)
            report(word, cause);
        // An error tag would reach only one of the words that hold these items.
        if (d_shape.output_kind() != word_kind::one_word)
            tag_word(0, 0, inner_tags::lost(),
                     pmt::from_long(long{ count } * d_shape.output_size()));
    }
}

void word_tags::report_until(int input, std::uint64_t end, const std::string& cause)
{
    std::uint64_t& known_end = d_inputs[input].damage[cause];
    known_end = std::max(known_end, end);
}

void word_tags::pass_item_tags(input_port& port, int words)
{
    const int size = d_shape.input_size();
    const std::uint64_t end = port.word_start + port.cut_size.value_or(words * size);
    for (; !port.tags.empty() && port.tags.front().offset < end; port.tags.pop_front()) {
        const gr::tag_t& tag = port.tags.front();
        const auto item = static_cast<int>(tag.offset - port.word_start);
        if (const int place = is_mark(tag) ? -1 : d_shape.place_tag(tag, item % size);
            place >= 0)
            emit(tag, item / size, place);
    }
    port.word_start = end;
    port.cut_size.reset();
    port.has_given_controls = false;
}

void word_tags::pass_length_tag(gr::tag_t tag, std::uint64_t word_start)
{
    end_packet(false);
    const int size = d_shape.input_size();
    const std::optional<long> length = count_of(tag.value);
    const long words = length.value_or(0) / size;
    const std::optional<long> known = d_shape.output_items_of(words);
    if (known && size == d_shape.output_size()) {
        emit(tag, 0, 0);
    } else if (!known && length && *length <= longest_counted_items) {
        d_packet = packet{ emit(tag, 0, 0), word_start + *length };
    } else {
        if (length)
            tag.value = pmt::from_long(known.value_or(words * d_shape.output_size()));
        emit(tag, 0, 0);
        if (length && !known)
            report(0, "a packet is too long to be counted, so its length is a guess");
        else if (length != words * size)
            report(0, uneven_packet);
    }
}

void word_tags::count_packet(std::uint64_t word_start, int words)
{
    if (!d_packet)
        return;
    const long size = d_shape.input_size();
    const auto left = static_cast<long>(d_packet->input_end - word_start);
    d_packet->output_items +=
        std::clamp<long>(left / size, 0, words) * d_shape.output_size();
    if (left <= words * size)
        end_packet(left >= 0 && left % size == 0);
}

void word_tags::end_packet(bool is_whole)
{
    if (!d_packet)
        return;
    auto& [offset, tag] = *d_packet->length_tag;
    tag.value = pmt::from_long(d_packet->output_items);
    if (!is_whole)
        d_output.emplace(offset,
                         make_tag(offset, d_error_key, error_value(uneven_packet)));
    d_packet.reset();
}

void word_tags::end_input() { end_packet(false); }

std::optional<std::uint64_t> word_tags::waits_at() const
{
    return d_packet ? std::optional(d_packet->length_tag->first) : std::nullopt;
}

word_tags::tag_queue::iterator word_tags::emit(gr::tag_t tag, int word, int item)
{
    const std::uint64_t offset =
        d_batch_start + static_cast<std::uint64_t>(word) * d_shape.output_size() + item;
    tag.offset = offset;
    return d_output.emplace_hint(d_output.end(), offset, std::move(tag));
}

void word_tags::tag_next_word(const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    carry(make_tag(0, key, value));
}

void word_tags::report_next_word(const std::string& cause, const std::string& detail)
{
    tag_next_word(d_error_key, error_value(cause, detail));
}

void word_tags::tag_word(int word,
                         int item,
                         const pmt::pmt_t& key,
                         const pmt::pmt_t& value)
{
    emit(make_tag(0, key, value), word, item);
}

void word_tags::report(int word, const std::string& cause)
{
    tag_word(word, 0, d_error_key, error_value(cause));
}

pmt::pmt_t word_tags::error_value(const std::string& cause, const std::string& detail)
{
    if (d_logged.insert(cause).second)
        d_log(cause + (detail.empty() ? "" : ": " + detail) + "; such words are tagged " +
              tags::error);
    return pmt::intern(cause);
}

std::vector<gr::tag_t> word_tags::take_output(std::uint64_t end)
{
    std::vector<gr::tag_t> tags;
    for (auto tag = d_output.begin(); tag != d_output.end() && tag->first < end;
         tag = d_output.erase(tag))
        tags.push_back(std::move(tag->second));
    return tags;
}

} // namespace gr::tfci
