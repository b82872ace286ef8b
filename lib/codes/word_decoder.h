// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/dispatch.h"
#include "kernels/tables.h"
#include "subcode_values.h"

#include <gnuradio/tfci/code.h>

#include <atomic>

namespace gr::tfci {

/*!
 * Takes each word to the first pass that can settle it: that in 16 bits, that in
 * floats, or that again on finite stand-ins. Threads may share it.
 */
class word_decoder
{
public:
    //! \p allowed has a flag for each value. See kernel::plan::thresholds.
    word_decoder(const code& code,
                 const std::vector<std::uint8_t>& allowed,
                 bool invert,
                 std::vector<float> thresholds,
                 const std::string& kernel);

    //! For float, double, int16 and int8.
    template <typename T>
    void decode(const T* soft, std::size_t words, kernel::results out) const;

    const kernel::plan& plan() const { return d_tables.get(); }

private:
    class doubtful_words;

    std::size_t words_to_round(std::size_t words) const;
    bool run_float_pass(const float* soft, std::size_t words, kernel::results out) const;
    template <typename T>
    void decode_in_floats(const T* soft, std::size_t words, kernel::results out) const;
    template <typename T>
    void decode_extreme(const T* soft, kernel::results out) const;

    const code d_code;
    const int d_n;
    const kernel::entry d_kernel;
    const subcode_values d_values;
    const kernel::tables d_tables;
    const short d_lowest_allowed;
    //! After a chunk whose proofs mostly failed, this many words go straight to floats.
    mutable std::atomic<long> d_words_to_skip = 0;
};

} // namespace gr::tfci
