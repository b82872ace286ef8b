// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <optional>

namespace gr::tfci {

/*!
 * Finds discontinuities in the tags that gr-uhd, gr-soapy and the File Meta Source set.
 * These declare one: an rx_time that does not follow from the last rx_time and the
 * samples since, an rx_freq with a new value, and a repeated rx_rate in a stream without
 * rx_time.
 */
class discontinuity_detector
{
public:
    //! \p sample_rate is the nominal rate, since rx_time comes from the radio's own
    //! clock.
    explicit discontinuity_detector(double sample_rate) : d_sample_rate(sample_rate) {}

    //! The seconds lost before this tag's sample, if it declares a discontinuity; 0 if
    //! unknown.
    std::optional<double> seconds_lost_at(const gr::tag_t& tag);

private:
    struct time_mark {
        std::uint64_t sample;
        double whole_seconds;
        double fraction;
    };

    std::optional<double> on_time(const gr::tag_t& tag);
    std::optional<double> on_rate();
    std::optional<double> on_frequency(const gr::tag_t& tag);

    double d_sample_rate;
    std::optional<time_mark> d_time;
    pmt::pmt_t d_frequency;
    bool d_has_had_rate = false;
};

} // namespace gr::tfci
