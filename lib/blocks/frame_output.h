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

    //! \p error is null, or why the frame is to be tagged tags::error.
    static frame_output of_tfci(const air::received_frame& frame, const char* error);
    static frame_output of_data(const air::received_frame& frame, const char* error);

    bool is_empty() const { return d_written == d_soft.size(); }

    part write(float* out, int space);

private:
    void begin(const std::vector<float>& soft,
               const air::received_frame& frame,
               const char* error);
    void tag(const char* key, const pmt::pmt_t& value);

    std::vector<float> d_soft;
    std::size_t d_written = 0;
    std::vector<gr::tag_t> d_tags;
};

} // namespace gr::tfci
