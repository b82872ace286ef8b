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
    return sent.size() <= read.size() &&
           std::equal(sent.begin(), sent.end(), read.begin());
}

std::string words_of(const word_format& format)
{
    return (format.are_gains ? "the gains of words of " : "words of ") +
           std::to_string(format.items) + " items" +
           (format.words ? " in code " + format.words->text().substr(0, 80) : "");
}

const wired_block* writer_of(const wire& input)
{
    return dynamic_cast<const wired_block*>(input.writer());
}

std::optional<word_format> format_on(const wire& input)
{
    const wired_block* source = writer_of(input);
    return source ? source->gives(input.writer_port()) : std::nullopt;
}

//! The wire out of the neighbour, or out of the block before a channel.
wire wire_from_sender(const wire& input)
{
    const wire first = wire_from_neighbour(input);
    if (writer_of(first) && writer_of(first)->keeps_words())
        if (const wire found = wire_from_sender({ first.writer(), 0 }); writer_of(found))
            return found;
    return first;
}

//! The same, but past a stage and the block that undoes it, if a code is known before
//! them.
wire wire_from_maker(const wire& input)
{
    const wire first = wire_from_sender(input);
    const std::optional<word_format> own = format_on(first);
    if (!writer_of(first) || (own && own->words))
        return first;
    const std::optional<shared_parameters> undone = writer_of(first)->undoes();
    if (!undone)
        return first;
    const wire stage = wire_from_sender({ first.writer(), 0 });
    const auto done = writer_of(stage) ? writer_of(stage)->applies() : std::nullopt;
    if (!done || done->subject != undone->subject || done->values != undone->values)
        return first;
    const wire found = wire_from_maker({ stage.writer(), 0 });
    const std::optional<word_format> earlier = format_on(found);
    return earlier && earlier->words ? found : first;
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

std::optional<int> information_bits_on(const wire& input)
{
    const wire first = wire_from_neighbour(input);
    if (const auto given = format_on(first); given && given->information_bits)
        return given->information_bits;
    const bool is_a_stage = writer_of(first) && wires_into(first.writer()).size() == 1;
    return is_a_stage ? information_bits_on({ first.writer(), 0 }) : std::nullopt;
}

std::optional<std::string> format_fault(const wire& input, const wired_block& ports)
{
    const auto given = format_on(wire_from_maker(input)), taken = ports.takes(input.port);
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
    const gr::block* writer = wire_from_sender(input).writer();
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
