// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/api.h>

namespace gr::tfci {

/*!
 * \brief Compares sent and decoded values, and gives the word error rate after each.
 *
 * They pair up by count. Across a link that can lose frames, use pattern_checker_s.
 */
class TFCI_API error_rate_sf : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_rate_sf>;

    //! The rate is over the last \p window words, or over all of them for 0.
    static sptr make(int window = 0);

    //! Forgets every word so far.
    virtual void reset() = 0;
    //! The words in the rate.
    virtual std::uint64_t words() const = 0;
    //! The errors among them.
    virtual std::uint64_t errors() const = 0;
};

} // namespace gr::tfci
