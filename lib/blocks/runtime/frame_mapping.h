// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tag_values.h"

#include <gnuradio/tfci/maps.h>

namespace gr::tfci {

//! The value of a tags::mapping: how a word lies in a frame.
struct frame_mapping {
    std::string link;
    int length;

    //! Throws std::invalid_argument unless the value names a link and one of its lengths.
    static frame_mapping of(const pmt::pmt_t& value)
    {
        if (!pmt::is_tuple(value) || pmt::length(value) != 2)
            throw std::invalid_argument("it must be a tuple of a link and a length");
        frame_mapping found{ name_of(pmt::tuple_ref(value, 0)),
                             integer_of(pmt::tuple_ref(value, 1)) };
        frame_map(found.length, found.link);
        return found;
    }

    pmt::pmt_t value() const
    {
        return pmt::make_tuple(pmt::intern(link), pmt::from_long(length));
    }
};

} // namespace gr::tfci
