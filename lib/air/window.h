// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "history.h"

// What the searches and trackers of every link work on.
namespace gr::tfci::air {

//! A stretch of the front end's output.
struct window {
    samples x;
    //! The index of x[0].
    std::int64_t first = 0;
    //! The input's frequency that lies at 0 Hz in x. A carrier_hz counts from the input's
    //! centre, so in x that carrier lies at carrier_hz - tuning_hz.
    double tuning_hz = 0;
};

//! Copies the samples that a \p Link's search needs to try the frame starts from
//! \p first_start on.
template <typename Link>
window search_window(const history& input, std::int64_t first_start)
{
    window cut{ samples(Link::search_window_samples), first_start - Link::tracker::margin,
                input.tuning_hz(
                    static_cast<double>(first_start + Link::timing::nominal_samples)) };
    input.read(cut.first, cut.x);
    return cut;
}

//! Where a frame is, at two samples a chip.
template <int FrameSamples>
struct basic_timing {
    static constexpr int nominal_samples = FrameSamples;
    //! The most drift that is followed, in samples a frame. 4.6 in 76800 is 60 ppm.
    static constexpr double most_drift = 4.6 * FrameSamples / 76800;

    double start;
    //! How many more samples than the nominal ones a frame takes.
    double drift;
    double carrier_hz;

    double period() const { return FrameSamples + drift; }

    //! Moves by whole frames to the first that starts in a search's window.
    void move_into(const window& input, int margin)
    {
        // A frame may start with the recording, so a slightly early start counts too.
        constexpr int early_samples = 16;
        const auto first = static_cast<double>(input.first + margin - early_samples);
        start -= period() * std::floor((start - first) / period());
    }
};

//! The scrambling code that stands for whichever cell is strongest.
constexpr int any_cell = -1;

//! Searches try carriers this far to either side, and a little more.
constexpr double search_range_hz = 120e3;

//! A carrier that is further than this from the tuning is taken for another signal's.
constexpr double most_carrier_hz = 150e3;

//! A frame that a search found, and that a tracker could take.
template <typename Target, typename Timing>
struct basic_sighting {
    Target target;
    Timing timing;
    //! The pilot's power on the strongest path, as a share of all received power.
    float ec_io;
};

} // namespace gr::tfci::air
