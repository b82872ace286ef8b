// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_counter.h"
#include "front_end.h"
#include "reception.h"
#include "synchroniser.h"

#include <tuple>

namespace gr::tfci::air {

//! The part that all links' receivers share: the front end, the synchroniser, and the
//! queues of frames and status reports. A link's receiver adds step(), which reads a
//! frame.
template <typename Link>
class receiver_core
{
public:
    void push(const sample* in, std::size_t count)
    {
        d_input.push(in, count);
        d_synchroniser.on_input(static_cast<double>(count) / d_input_rate);
    }

    void declare_discontinuity(double seconds)
    {
        d_input.declare_discontinuity(seconds);
        ++d_status.breaks;
        report();
    }

    void read_data(bool is_wanted) { d_wants_data = is_wanted; }
    //! Only the FDD downlink has it.
    void measure_code_power(bool is_wanted) { d_wants_code_power = is_wanted; }
    void tune(double freq_offset_hz) { d_input.tune(freq_offset_hz); }
    //! There is no more input.
    void finish() { d_input.finish(); }

    lock_state state() const { return d_status.state; }

    // The results of step(), the oldest first. The caller empties these queues.
    std::deque<received_frame> frames;
    std::deque<receiver_status> reports;
    std::deque<std::vector<float>> code_powers;

protected:
    receiver_core(const input_format& format,
                  const typename Link::target& target,
                  std::unique_ptr<search_executor> executor,
                  bool live)
        : d_input(format, Link::chip_rate, Link::block_seconds),
          d_synchroniser(d_input.output(),
                         target,
                         d_input.resolution_samples(),
                         std::move(executor),
                         live),
          d_input_rate(format.true_rate())
    {
    }

    //! Starts again at input 0.
    void restart(const typename Link::target& target)
    {
        d_synchroniser.reset();
        d_synchroniser.set_target(target);
        d_input.reset();
        d_counter = {};
        d_status = {};
        d_reported = {};
        frames.clear();
        reports = { d_status };
    }

    bool input_is_spent() const
    {
        return d_input.output().is_finished() && !d_synchroniser.has_work();
    }

    //! Puts a tracked frame into the status, and returns it without its bits.
    received_frame note_frame(const typename Link::frame& frame)
    {
        d_status.cell = frame.scrambling_code;
        d_status.carrier_hz = frame.timing.carrier_hz;
        d_status.snr_db = frame.snr_db();
        ++d_frames_since_report;
        return { {},
                 d_input.input_sample(frame.timing.start),
                 0,
                 d_status.cell,
                 d_status.carrier_hz,
                 d_status.snr_db };
    }

    //! Puts the synchroniser's state into the status.
    void note_state(double tried_start)
    {
        d_status.state = d_synchroniser.state();
        d_status.sample = d_input.input_sample(tried_start);
    }

    //! Numbers a frame and hands it on, or counts it as withheld.
    void deliver(received_frame frame,
                 const typename Link::timing& timing,
                 std::optional<reason> doubt,
                 bool withholds)
    {
        if (!d_synchroniser.ledger.note_frame(frame.cell, timing.start, timing.period(),
                                              doubt, withholds))
            return;
        frame.number = d_counter.number(frame.cell, timing.start, timing.period());
        frames.push_back(std::move(frame));
    }

    //! Queues the status if it has changed in a way that matters, and every ten frames.
    void report()
    {
        constexpr int frames_per_report = 10;
        d_status.counts = d_synchroniser.ledger.counts();
        d_status.measured_rate = d_synchroniser.rate_ratio();
        if (d_status.measured_rate)
            *d_status.measured_rate *= d_input_rate;

        const auto news = [](const receiver_status& s) {
            return std::tie(s.state, s.cell, s.counts.withheld, s.counts.lost,
                            s.counts.doubtful, s.fitting_offsets, s.measured_rate,
                            s.breaks);
        };
        if (news(d_status) == news(d_reported) &&
            d_frames_since_report < frames_per_report)
            return;
        d_reported = d_status;
        reports.push_back(d_status);
        d_frames_since_report = 0;
    }

    front_end d_input;
    synchroniser<Link> d_synchroniser;
    receiver_status d_status;
    bool d_wants_data = false;
    bool d_wants_code_power = false;

private:
    const double d_input_rate;
    frame_counter d_counter;
    receiver_status d_reported;
    int d_frames_since_report = 0;
};

} // namespace gr::tfci::air
