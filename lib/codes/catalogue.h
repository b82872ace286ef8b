// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/tables.h"

#include <gnuradio/tfci/position_map.h>

#include <string>

namespace gr::tfci {

//! The name of every code from custom_code().
constexpr const char* custom_name = "custom";

//! The name of the code of k Walsh functions on all 2^k points. Any linear code is a
//! selection of its bits.
constexpr const char* walsh_name = "walsh";

//! A code as data: a basis, the points of its mother word, and the bits that are sent.
struct code_definition {
    std::string name;
    kernel::basis rows;
    std::vector<int> mother_points; //!< the point that each mother bit lies on
    position_map positions;         //!< mother bits to sent bits
    //! For a subcode: the value of \c rows that each information bit stands for.
    std::vector<int> subcode_rows = {}; // NOLINT(*-member-init)
    //! A subcode's text needs its rows as values of the named code, and how many
    //! bits that code has.
    std::vector<int> named_rows = {}; // NOLINT(*-member-init)
    int named_bits = 0;

    int bits() const
    {
        return subcode_rows.empty() ? rows.bits() : static_cast<int>(subcode_rows.size());
    }

    //! The point that each sent bit lies on.
    std::vector<int> sent_points() const;
};

//! The XOR of the \p rows that the bits of \p value choose. Empty \p rows stand for a
//! whole code, and give \p value itself.
int sum_of_rows(const std::vector<int>& rows, int value);

//! Throws std::invalid_argument for an unknown name or a bit count that it lacks.
code_definition look_up(const std::string& name, int bits);

//! The bits of a code whose text gives none: 10, or the code's most if that is fewer.
int usual_bits(const std::string& name);

} // namespace gr::tfci
