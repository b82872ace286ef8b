// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "neighbours.h"

#include <gnuradio/tfci/code.h>

#include <optional>

namespace gr::tfci {

//! The words on a port: their size, and their code if the block knows it.
struct word_format {
    word_format(int items, std::optional<int> information_bits = std::nullopt)
        : items(items),
          information_bits(information_bits)
    {
    }
    word_format(const code& code)
        : items(code.n()),
          information_bits(code.k()),
          words(code)
    {
    }
    //! As this many symbols, or as their gains.
    word_format(const code& code, int symbols, bool are_gains)
        : items(symbols),
          words(code),
          are_gains(are_gains)
    {
    }

    //! The words of \p named before it is punctured or repeated.
    static word_format mother_of(const code& named);

    int items;
    std::optional<int> information_bits;
    std::optional<code> words;
    bool are_gains = false;
    std::string
        fields; //!< What to set in a block that has another code, if that is known.
};

/*!
 * Parameters that a block and the one that undoes it must share, in words. Two of them
 * are compared if their subjects are the same.
 */
struct shared_parameters {
    std::string subject;
    std::string values;
};

//! What a block says of its ports, so that the next block can tell a wrong wire.
class wired_block
{
public:
    virtual ~wired_block() = default;

    //! Nothing for a port that carries no codewords, or takes words of any size.
    virtual std::optional<word_format> takes(int /*port*/) const { return std::nullopt; }
    virtual std::optional<word_format> gives(int /*port*/) const { return std::nullopt; }

    //! Whether its output is its input's words, so that the next block looks past it.
    virtual bool keeps_words() const { return false; }

    virtual std::optional<shared_parameters> applies() const { return std::nullopt; }
    virtual std::optional<shared_parameters> undoes() const { return std::nullopt; }
};

//! How many bits each word on \p input carries, if a block before it says.
std::optional<int> information_bits_on(const wire& input);

//! A sentence, if the neighbour gives other words than \p ports take from \p input.
std::optional<std::string> format_fault(const wire& input, const wired_block& ports);

//! A sentence, if the neighbour applies other parameters than \p ports undo.
std::optional<std::string> parameter_fault(const wire& input, const wired_block& ports);

//! Warns if two values share a word.
void check_distance(gr::logger& log, const code& code);

} // namespace gr::tfci
