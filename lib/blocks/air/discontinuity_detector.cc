// SPDX-License-Identifier: GPL-3.0-or-later
#include "discontinuity_detector.h"

#include <cmath>
#include <utility>

namespace gr::tfci {
namespace {

std::optional<double> number_of(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value))
        return static_cast<double>(pmt::to_uint64(value));
    if (pmt::is_integer(value) || pmt::is_real(value))
        return pmt::to_double(value);
    return std::nullopt;
}

//! Whole seconds and a fraction, as a tuple or a pair; or one number.
std::optional<std::pair<double, double>> time_of(const pmt::pmt_t& value)
{
    std::optional<double> whole = number_of(value), fraction = 0;
    if (pmt::is_tuple(value) && pmt::length(value) == 2) {
        whole = number_of(pmt::tuple_ref(value, 0));
        fraction = number_of(pmt::tuple_ref(value, 1));
    } else if (pmt::is_pair(value)) {
        whole = number_of(pmt::car(value));
        fraction = number_of(pmt::cdr(value));
    }
    if (!whole || !fraction || !std::isfinite(*whole + *fraction))
        return std::nullopt;
    return std::pair(*whole, *fraction);
}

//! Declares a discontinuity of unknown length, unless the tag is on the stream's first
//! sample, before which nothing can be lost.
std::optional<double> unless_first(const gr::tag_t& tag)
{
    return tag.offset == 0 ? std::nullopt : std::optional(0.0);
}

} // namespace

std::optional<double> discontinuity_detector::seconds_lost_at(const gr::tag_t& tag)
{
    static const pmt::pmt_t time = pmt::intern("rx_time"),
                            frequency = pmt::intern("rx_freq");
    static const pmt::pmt_t rate = pmt::intern("rx_rate");
    if (pmt::eq(tag.key, rate))
        return on_rate();
    if (pmt::eq(tag.key, time))
        return on_time(tag);
    if (pmt::eq(tag.key, frequency))
        return on_frequency(tag);
    return std::nullopt;
}

std::optional<double> discontinuity_detector::on_time(const gr::tag_t& tag)
{
    const std::optional<time_mark> before = std::exchange(d_time, std::nullopt);
    const auto now = time_of(tag.value);
    if (now)
        d_time = time_mark{ tag.offset, now->first, now->second };
    if (!before || !now)
        return unless_first(tag);
    const double lost = (now->first - before->whole_seconds) +
                        (now->second - before->fraction) -
                        static_cast<double>(tag.offset - before->sample) / d_sample_rate;
    const double lost_samples = std::abs(lost) * d_sample_rate;
    if (lost_samples < 0.5)
        return std::nullopt;
    // A time that goes back gives 0, which stands for an unknown length.
    return std::max(0.0, lost);
}

//! For a radio without a clock, gr-soapy marks an overflow only by repeating its tags.
std::optional<double> discontinuity_detector::on_rate()
{
    const bool is_repeated = d_has_had_rate;
    d_has_had_rate = true;
    if (is_repeated && !d_time)
        return 0.0;
    return std::nullopt;
}

std::optional<double> discontinuity_detector::on_frequency(const gr::tag_t& tag)
{
    const pmt::pmt_t before = std::exchange(d_frequency, tag.value);
    if (before && pmt::equal(before, tag.value))
        return std::nullopt;
    return unless_first(tag);
}

} // namespace gr::tfci
