// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/dispatch.h"
#include "kernels/tables.h"
#include "subcode_values.h"

#include <gnuradio/tfci/code.h>

#include <array>
#include <atomic>

namespace gr::tfci {

/*!
 * Takes each word to the fastest pass that can settle it. Threads may share one decoder.
 *
 * 1. Each rounded pass settles the words whose winner it can prove. See
 *    kernels/rounded_pass.h. The other words wait until they fill a batch of the next
 * pass.
 * 2. The last pass is that in floats.
 * 3. A word that floats cannot hold gets finite stand-ins from extreme_word, and goes
 *    through the pass in floats again.
 *
 * Some words skip a rounded pass: those of a code that it does not speed up, and those
 * that are left after its whole batches. So do the next words after a chunk in which many
 * of its proofs failed, as they do in 8 bits on noise.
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
    template <typename T>
    class call;

    //! The first pass from \p pass on that is worth trying now, on \p words words.
    int next_pass(int pass, std::size_t words) const;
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
    //! How many more words skip each rounded pass, because too many proofs have failed.
    mutable std::array<std::atomic<long>, kernel::roundings> d_words_to_skip{};
};

} // namespace gr::tfci
