// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/dispatch.h"
#include "kernels/tables.h"
#include "subcode_values.h"

#include <gnuradio/tfci/code.h>

#include <atomic>

namespace gr::tfci {

/*!
 * Takes each word to the fastest pass that can settle it. Threads may share one decoder.
 *
 * 1. The pass in 16 bits settles the words whose winner it can prove. See
 *    kernels/rounded_pass.h.
 * 2. The other words are collected, and go through the pass in floats together.
 * 3. A word that floats cannot hold gets finite stand-ins from extreme_word, and goes
 *    through the pass in floats again.
 *
 * Some words go straight to floats: those of a code without masks, and those that are
 * left after the whole batches of the pass in 16 bits. So do the next 3072 words after a
 * chunk in which over a third of the proofs failed, as they do on hard bits that are
 * mostly noise.
 *
 * The passes decode a subcode as an allowed set of the code around it, and subcode_values
 * renames the values that they find.
 */
class word_decoder
{
public:
    //! \p allowed has a flag for each value. For \p thresholds, see kernel::plan.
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
    //! How many more words go straight to floats, because too many proofs have failed.
    mutable std::atomic<long> d_words_to_skip = 0;
};

} // namespace gr::tfci
