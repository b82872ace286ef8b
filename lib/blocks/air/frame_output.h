// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reception.h"

#include <gnuradio/tags.h>

namespace gr::tfci {

//! What is left to write of a received frame on one output.
class frame_output
{
public:
    struct part {
        int items;
        //! Their offsets are to be filled in: all belong to the first item.
        std::vector<gr::tag_t> tags;
    };

    /*!
     * The TFCI, the data, the symbols and their gains, as far as there are \p ports.
     * \p error is null, or why the frame is to be tagged tags::error.
     */
    static std::vector<frame_output>
    of_ports(const air::received_frame& frame, const char* error, std::size_t ports);

    bool is_empty() const { return d_written == d_bytes.size(); }

    //! Writes from item \p first of \p out, and stops before item \p end.
    part write(void* out, int first, int end);

private:
    template <typename Item>
    void hold(const std::vector<Item>& items);
    void tag_frame(const air::received_frame& frame, const char* error);
    void tag(const char* key, const pmt::pmt_t& value);

    std::vector<char> d_bytes;
    std::size_t d_item_bytes = 1;
    std::size_t d_written = 0;
    std::vector<gr::tag_t> d_tags;
};

} // namespace gr::tfci
