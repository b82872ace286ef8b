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

} // namespace

std::optional<std::string> format_fault(const wire& input, const wired_block& ports)
{
    const wire first = wire_from_neighbour(input);
    const auto* source = dynamic_cast<const wired_block*>(first.writer());
    const auto given = source ? source->gives(first.writer_port()) : std::nullopt;
    const auto taken = ports.takes(input.port);
    if (!given || !taken || fit(*given, *taken))
        return std::nullopt;
    return first.writer()->name() + " gives " + words_of(*given) + ", but input " +
           std::to_string(input.port) + " of this block takes " + words_of(*taken);
}

std::optional<std::string> parameter_fault(const wire& input, const wired_block& ports)
{
    const gr::block* writer = wire_from_neighbour(input).writer();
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
