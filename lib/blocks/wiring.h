// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/code.h>

#include <optional>

namespace gr::tfci {

//! The words on a port: their size, and their code if the block knows it.
struct word_format {
    word_format(int items) : items(items) {}
    word_format(const code& code) : items(code.n()), words(code) {}

    int items;
    std::optional<code> words;
};

//! What a block says of its ports, so that the next block can tell a wrong wire.
class wired_block
{
public:
    virtual ~wired_block() = default;

    //! Nothing for a port that carries no codewords, or takes words of any size.
    virtual std::optional<word_format> takes(int /*port*/) const { return std::nullopt; }
    virtual std::optional<word_format> gives(int /*port*/) const { return std::nullopt; }
};

//! A sentence for each input of \p block whose words are not those that it takes.
std::vector<std::string> wiring_faults(gr::block& block, const wired_block& ports);

//! Warns if two values share a word.
void check_distance(gr::logger& log, const code& code);

} // namespace gr::tfci
