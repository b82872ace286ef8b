// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ratios.h"

#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/sync_block.h>
#include <gnuradio/top_block.h>

#include <cstring>

namespace bench {

//! Repeats its data by memcpy. The stock vector source would be the bottleneck.
template <typename T>
class repeating_source : public gr::sync_block
{
public:
    repeating_source(std::vector<T> data, std::size_t items)
        : gr::sync_block("repeating_source",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(T))),
          d_data(std::move(data)),
          d_items(items)
    {
    }

    int
    work(int space, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        const std::size_t done = nitems_written(0), at = done % d_data.size();
        const auto items = std::min(
            { static_cast<std::size_t>(space), d_data.size() - at, d_items - done });
        std::memcpy(out[0], &d_data[at], items * sizeof(T));
        return items > 0 ? static_cast<int>(items) : WORK_DONE;
    }

private:
    const std::vector<T> d_data;
    const std::size_t d_items;
};

//! Sends \p items items into each input of \p block, and discards its first \p
//! most_outputs. A \p buffer_items of 0 leaves the input's buffer at its default.
template <typename T>
void run_flowgraph(const gr::basic_block_sptr& block,
                   const std::vector<T>& data,
                   std::size_t items,
                   int most_outputs = 9,
                   long buffer_items = 0)
{
    const auto graph = gr::make_top_block("bench");
    const auto source = gnuradio::make_block_sptr<repeating_source<T>>(data, items);
    if (buffer_items > 0)
        source->set_min_output_buffer(0, buffer_items);
    for (int port = 0; port < block->input_signature()->min_streams(); ++port)
        graph->connect(source, 0, block, port);
    const auto outputs = block->output_signature();
    const int ports = std::max(outputs->min_streams(), outputs->max_streams());
    for (int port = 0; port < std::min(ports, most_outputs); ++port)
        graph->connect(block, port,
                       gr::blocks::null_sink::make(outputs->sizeof_stream_item(port)), 0);
    graph->run();
}

} // namespace bench
