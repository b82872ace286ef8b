// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reception.h"

#include <gnuradio/tags.h>

namespace gr::tfci {

//! What is left to write of a received frame on one output.
class frame_output
{
public:
    // A receiver block's outputs. Only TDD has the last two.
    static constexpr int tfci_port = 0, data_port = 1, symbols_port = 2, gains_port = 3;
    static constexpr int most_ports = 4;

    //! What one call of write() wrote.
    struct part {
        int items;
        //! The tags of the first of these items. The caller fills in their offsets.
        std::vector<gr::tag_t> tags;
    };

    //! Why a frame is tagged tags::error. A doubtful number matters only to the data.
    enum class doubt { none, number, after_unlock };

    //! Splits a frame into one output for each of the first \p ports ports. \p mapping
    //! may be null.
    static std::vector<frame_output> of_ports(const air::received_frame& frame,
                                              const pmt::pmt_t& mapping,
                                              doubt why,
                                              std::size_t ports);

    bool is_empty() const { return d_written == d_bytes.size(); }

    //! Writes from item \p first of \p out, and stops before item \p end.
    part write(void* out, int first, int end);

private:
    template <typename Item>
    void hold(const std::vector<Item>& items);
    void tag_frame(const air::received_frame& frame);
    void tag(const char* key, const pmt::pmt_t& value);

    std::vector<char> d_bytes;
    std::size_t d_item_bytes = 1;
    std::size_t d_written = 0;
    std::vector<gr::tag_t> d_tags;
};

} // namespace gr::tfci
