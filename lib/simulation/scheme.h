// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random_source.h"

#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/simulation.h>

namespace gr::tfci {

//! How values become words and are read back. A word is one field, which is one code, or
//! two fields that each encode a part of the value with their own code.
class scheme
{
public:
    //! The words that each call sends or checks.
    static constexpr int batch = 128;
    //! Which of the allowed values each word of a batch carries.
    using choices = std::array<int, batch>;

    scheme(const code& code, const std::vector<int>& allowed);
    scheme(const code_pair& pair, const std::vector<int>& allowed);
    scheme(const split_field& split, const std::vector<int>& allowed);

    int k() const { return d_k; }
    int n() const { return d_n; }

    //! Encodes a batch of random values.
    choices send(random_source& random, std::uint8_t* bits) const;

    //! Decodes a batch, and returns which words are wrong.
    std::array<bool, batch> check(const choices& sent, const float* soft) const;

    //! The same, but decoded straight from symbols. It needs is_one_code().
    std::array<bool, batch> check_symbols(const choices& sent,
                                          const std::complex<float>* symbols,
                                          const std::complex<float>* gains,
                                          const std::string& modulation) const;

    bool is_one_code() const { return d_fields.size() == 1; }

private:
    struct field {
        tfci::decoder decoder;
        position_map from_word;    //!< Picks the field's bits out of the whole word.
        std::vector<short> values; //!< The field's part of each allowed value.
        bool is_counted = true;    //!< Whether an error in it makes the word wrong.
    };

    int d_k;
    int d_n;
    std::vector<field> d_fields;
};

} // namespace gr::tfci
