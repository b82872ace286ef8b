// SPDX-License-Identifier: GPL-3.0-or-later
#include "wiring.h"

#include <algorithm>

namespace gr::tfci {
namespace {

bool fit(const word_format& given, const word_format& taken)
{
    if (given.items != taken.items || !given.words || !taken.words)
        return given.items == taken.items;
    if (given.words->n() != taken.words->n() || given.are_gains != taken.are_gains)
        return false;
    // A code with more bits reads the words of one with fewer.
    const auto sent = given.words->generator(), read = taken.words->generator();
    const auto shared = static_cast<std::ptrdiff_t>(std::min(sent.size(), read.size()));
    return std::equal(sent.begin(), sent.begin() + shared, read.begin());
}

std::string words_of(const word_format& format)
{
    return (format.are_gains ? "the gains of words of " : "words of ") +
           std::to_string(format.items) + " items" +
           (format.words ? " in code " + format.words->text().substr(0, 80) : "");
}

//! The wire out of the block that made the words on \p input.
wire wire_from_maker(const wire& input)
{
    const wire first = wire_from_neighbour(input);
    const auto* neighbour = dynamic_cast<const wired_block*>(first.writer());
    if (neighbour && neighbour->keeps_words())
        if (const wire found = wire_from_maker({ first.writer(), 0 });
            is_own(found.writer()))
            return found;
    return first;
}

} // namespace

word_format word_format::mother_of(const code& named)
{
    word_format format(named.mother());
    format.fields = "Code to " + named.name() + ", Bits to " + std::to_string(named.k()) +
                    " and Mother Word to Yes, which is tfci.code('" + named.name() +
                    "', " + std::to_string(named.k()) + ").mother()";
    return format;
}

std::optional<word_format> format_given(const wire& input)
{
    const wire first = wire_from_maker(input);
    const auto* source = dynamic_cast<const wired_block*>(first.writer());
    return source ? source->gives(first.writer_port()) : std::nullopt;
}

std::optional<std::string> format_fault(const wire& input, const wired_block& ports)
{
    const auto given = format_given(input), taken = ports.takes(input.port);
    if (!given || !taken || fit(*given, *taken))
        return std::nullopt;
    const std::string maker = wire_from_maker(input).writer()->name();
    const std::string port = "input " + std::to_string(input.port);
    if (given->words && given->fields.empty() && !taken->fields.empty())
        return "the " + maker + " before " + port + " has the wrong code. Set its " +
               taken->fields;
    if (taken->words && taken->fields.empty() && !given->fields.empty())
        return "this block has the wrong code for the " + maker + " before it. Set its " +
               given->fields;
    return maker + " gives " + words_of(*given) + ", but " + port +
           " of this block takes " + words_of(*taken);
}

std::optional<std::string> parameter_fault(const wire& input, const wired_block& ports)
{
    const gr::block* writer = wire_from_maker(input).writer();
    const auto* source = dynamic_cast<const wired_block*>(writer);
    const auto done = source ? source->applies() : std::nullopt, undone = ports.undoes();
    if (!done || !undone || done->subject != undone->subject ||
        done->values == undone->values)
        return std::nullopt;
    return writer->name() + " has " + done->subject + " " + done->values +
           ", but this block has " + undone->values;
}

void check_distance(gr::logger& log, const code& code)
{
    if (code.min_distance() == 0)
        log.warn("code {:s} has distance 0: some values share a word, and decode as the "
                 "lowest",
                 code.text().substr(0, 80));
}

} // namespace gr::tfci
