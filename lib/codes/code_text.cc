// SPDX-License-Identifier: GPL-3.0-or-later
#include "code_text.h"
#include "check.h"

#include <boost/algorithm/string.hpp>

#include <charconv>
#include <deque>
#include <optional>

namespace gr::tfci {
namespace {

using list = std::vector<int>;

const std::string mother_step = "mother", select_step = "select", rows_step = "rows",
                  no_ones = "no-ones";

int named_bits_of(const code_definition& definition)
{
    return definition.named_rows.empty() ? definition.bits() : definition.named_bits;
}

//! The start of a code's text: its name and bits, or a custom code's masks.
std::string head_of(const code_definition& definition)
{
    const kernel::basis& rows = definition.rows;
    if (definition.name != custom_name)
        return definition.name + ':' + std::to_string(named_bits_of(definition));
    std::string head = custom_name;
    char separator = ':';
    for (const auto& mask : rows.masks) {
        head += separator;
        separator = ',';
        for (const std::uint8_t bit : mask)
            head += bit ? '1' : '0';
    }
    return rows.ones == kernel::ones_place::none ? head + ':' + no_ones : head;
}

//! Lists the numbers with each rising run as a range, as in "0-15,20,20".
std::string ranges_of(const list& numbers)
{
    std::string text;
    for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
        while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1)
            ++last;
        text += (first > 0 ? "," : "") + std::to_string(numbers[first]);
        if (last > first)
            text += '-' + std::to_string(numbers[last]);
    }
    return text;
}

//! Whether \p sent is \p word, cut or repeated cyclically.
bool is_resized(const position_map& sent, const position_map& word)
{
    return sent.sources() ==
           word.then(position_map::cyclic(word.output_size(), sent.output_size()))
               .sources();
}

//! For each bit of \p sent, the first place in \p word that has the same mother bit.
//! Returns nothing if \p word lacks any of them.
std::optional<list> selection(const position_map& sent, const position_map& word)
{
    list first_place(word.input_size(), -1), places;
    for (int place = word.output_size() - 1; place >= 0; --place)
        first_place[word.sources()[place]] = place;
    for (const int source : sent.sources()) {
        if (first_place[source] < 0)
            return std::nullopt;
        places.push_back(first_place[source]);
    }
    return places;
}

std::deque<std::string> split_text(const std::string& text, char mark)
{
    std::deque<std::string> parts;
    boost::split(parts, text, [mark](char letter) { return letter == mark; });
    for (std::string& part : parts)
        boost::trim(part, std::locale::classic());
    return parts;
}

std::string quoted(const std::string& text)
{
    constexpr std::size_t most_shown = 80;
    return "'" + text.substr(0, most_shown) + (text.size() > most_shown ? "...'" : "'");
}

std::optional<int> number_in(const std::string& text)
{
    int number = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number);
    return stop == end && error == std::errc() ? std::optional(number) : std::nullopt;
}

list read_ranges(const std::string& step, const std::string& text)
{
    list numbers;
    for (const std::string& range : split_text(text, ',')) {
        const auto ends = split_text(range, '-');
        const auto first = number_in(ends.front()), last = number_in(ends.back());
        if (ends.size() > 2 || !first || !last || *last < *first)
            refuse("an entry of " + step, quoted(range),
                   "a number from 0 up, or a rising range such as 0-5");
        for (long number = *first; number <= *last; ++number) {
            if (numbers.size() == max_word_length)
                refuse(step, quoted(text), "a list of at most 8192 positions");
            numbers.push_back(static_cast<int>(number));
        }
    }
    return numbers;
}

std::string take(std::deque<std::string>& parts)
{
    std::string part = std::move(parts.front());
    parts.pop_front();
    return part;
}

code read_custom(std::deque<std::string>& parts)
{
    std::vector<std::vector<std::uint8_t>> masks;
    for (const std::string& digits : split_text(parts.empty() ? "" : take(parts), ',')) {
        if (digits.empty() || digits.find_first_not_of("01") != std::string::npos)
            refuse("a mask", quoted(digits), "a run of the digits 0 and 1");
        auto& mask = masks.emplace_back();
        for (const char digit : digits)
            mask.push_back(digit == '1');
    }
    const bool has_ones = parts.empty() || parts.front() != no_ones;
    if (!has_ones)
        parts.pop_front();
    return custom_code(masks, has_ones);
}

code read_head(std::deque<std::string>& parts)
{
    const std::string name = take(parts);
    if (name == custom_name)
        return read_custom(parts);
    const auto bits = parts.empty() ? std::nullopt : number_in(parts.front());
    if (bits)
        parts.pop_front();
    return code(name, bits.value_or(usual_bits(name)));
}

code after_step(const code& before, const std::string& step)
{
    if (const auto length = number_in(step))
        return before.resized(*length);
    if (step == mother_step)
        return before.mother();
    const auto sides = split_text(step, '=');
    if (sides.size() != 2 || (sides[0] != select_step && sides[0] != rows_step))
        refuse("a step of the code's text", quoted(step),
               "a length, 'mother', 'select=LIST' or 'rows=LIST'");
    const list numbers = read_ranges(sides[0], sides[1]);
    return sides[0] == rows_step ? before.subcode(numbers) : before.select(numbers);
}

} // namespace

std::string text_of(const code_definition& definition)
{
    const position_map& sent = definition.positions;
    const position_map mother =
        position_map::cyclic(sent.input_size(), sent.input_size());
    const position_map own =
        definition.name == custom_name
            ? mother
            : look_up(definition.name, named_bits_of(definition)).positions;
    const std::string rows =
        definition.named_rows.empty()
            ? ""
            : rows_step + '=' + ranges_of(definition.named_rows) + ':';
    const std::string head = head_of(definition) + ':' + rows,
                      length = std::to_string(sent.output_size());

    // The first of these forms that fits is the text, so equal codes have equal texts.
    if (is_resized(sent, own))
        return head + length;
    if (sent.sources() == mother.sources())
        return head + mother_step;
    if (is_resized(sent, mother))
        return head + mother_step + ':' + length;
    if (const auto places = selection(sent, own))
        return head + select_step + '=' + ranges_of(*places);
    return head + mother_step + ':' + select_step + '=' + ranges_of(sent.sources());
}

code read_code(const std::string& text)
{
    auto parts = split_text(boost::to_lower_copy(text, std::locale::classic()), ':');
    code result = read_head(parts);
    for (const std::string& step : parts)
        result = after_step(result, step);
    return result;
}

} // namespace gr::tfci
