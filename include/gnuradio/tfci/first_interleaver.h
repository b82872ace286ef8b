// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/api.h>
#include <gnuradio/tfci/tags.h>

#include <type_traits>

namespace gr::tfci {

/*!
 * \brief The first interleaver with prune bits, one TTI at a time.
 *
 * See first_interleaving() for the parameters. With \p keep_pruned, barred cells come out
 * as \p marker. The first item of each radio frame is tagged tags::frame_len. A
 * tags::segments or tags::prune tag holds from its TTI on. Other tags follow their items.
 */
template <typename T>
class TFCI_API first_interleaver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<first_interleaver>;

    //! DTX among bits, and an erasure among soft bits or symbols.
    static constexpr T default_marker = T(std::is_integral_v<T> ? 2 : 0);

    static sptr make(const std::vector<int>& segments,
                     const std::string& prune = "top",
                     bool keep_pruned = false,
                     T marker = default_marker,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Acts at the next TTI, and tags it tags::segments.
    virtual void set_segments(const std::vector<int>& segments) = 0;
    //! Acts at the next TTI, and tags it tags::prune.
    virtual void set_prune(const std::string& prune) = 0;
};

//! \brief The inverse of first_interleaver. It drops markers and tags::frame_len tags.
template <typename T>
class TFCI_API first_deinterleaver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<first_deinterleaver>;
    static sptr make(const std::vector<int>& segments,
                     const std::string& prune = "top",
                     bool keep_pruned = false,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Each acts at the next TTI; or at its tag, if the interleaver is given the same.
    virtual void set_segments(const std::vector<int>& segments) = 0;
    virtual void set_prune(const std::string& prune) = 0;
};

using first_interleaver_bb = first_interleaver<std::uint8_t>;
using first_interleaver_ff = first_interleaver<float>;
using first_interleaver_cc = first_interleaver<gr_complex>;
using first_deinterleaver_bb = first_deinterleaver<std::uint8_t>;
using first_deinterleaver_ff = first_deinterleaver<float>;
using first_deinterleaver_cc = first_deinterleaver<gr_complex>;

} // namespace gr::tfci
