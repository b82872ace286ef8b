// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/api.h>

namespace gr::tfci {

//! \brief Sends pattern_values() without end. Each run starts at place 0.
class TFCI_API pattern_source_s : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pattern_source_s>;
    static sptr make(int bits = 10);
};

/*!
 * \brief A pattern_counter on decoded values, with tags::frame as their numbers.
 *
 * The message port "status" gives a dictionary of the counts whenever values have come.
 * Each run counts from 0. Any thread may call the methods.
 */
class TFCI_API pattern_checker_s : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pattern_checker_s>;
    static sptr make(int bits = 10);

    virtual bool in_step() const = 0;
    virtual std::uint64_t right() const = 0;
    virtual std::uint64_t wrong() const = 0;
    virtual std::uint64_t lost() const = 0;
    //! Counts from 0 again, and keeps its place.
    virtual void reset() = 0;
};

} // namespace gr::tfci
