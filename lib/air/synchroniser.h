// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_ledger.h"
#include "lock_state.h"
#include "search_executor.h"
#include "search_schedule.h"
#include "window.h"

namespace gr::tfci::air {

/*!
 * Finds a signal in the history and yields its frames, in order.
 *
 * Each step() does one thing: it collects a search that has ended, tracks the frame that
 * is due, or starts a search. Once a search has seen a signal, the tracker goes back for
 * the frames that the search passed over. \p Link names the search, the tracker and the
 * other parts that know an air interface.
 */
template <typename Link>
class synchroniser
{
public:
    using link_target = typename Link::target;
    using frame_timing = typename Link::timing;
    using tracked_frame = typename Link::frame;
    using sighting = basic_sighting<link_target, frame_timing>;

    //! A \p live synchroniser skips searches to keep up with its input. One without an
    //! \p executor never searches, and waits for point_at().
    synchroniser(const history& input,
                 const link_target& target,
                 double resolution_samples,
                 std::unique_ptr<search_executor> executor,
                 bool live);

    lock_state state() const { return d_lock.state(); }

    //! The signal that is being tracked, or that was tracked last.
    const link_target& target() const { return d_tracker.target(); }

    //! Goes up by one whenever a search finds a signal. Each tracked frame carries it.
    int signal_number() const { return d_signal_number; }

    //! The index up to which frames have been tried.
    double position() const;

    //! The true sample rate over the stated one, if that is why searches fail.
    std::optional<double> rate_ratio() const { return d_rate_ratio; }

    //! Whether step() has something to do before more input comes.
    bool has_work() const { return must_collect() || can_track() || can_search(); }

    //! Tries one frame, or starts or collects a search.
    std::optional<tracked_frame> step();

    //! It has the missed frames. Whoever reads the tracked ones adds those.
    frame_ledger ledger;

    //! The samples of the frame that step() last gave.
    const window& frame_window() const { return d_frame_window; }

    //! See search_executor::on_input().
    void on_input(double seconds) { d_executor->on_input(seconds); }

    //! Follows a signal that another search has seen, unless frames are coming already.
    void point_at(const sighting& seen);

    //! Looks for another signal on the same link.
    void set_target(const link_target& target);

    //! Keeps the signal, but moves its frames' edges to the frame offset of \p wanted.
    //! Tracking goes on with the first frame after \p earliest_start.
    void recut(const link_target& wanted, double earliest_start);

    //! Starts again, with a history that is new.
    void reset();

    //! The history before this index will not be read again.
    std::int64_t oldest_needed() const;

private:
    static constexpr int frame_samples = frame_timing::nominal_samples;
    static constexpr int margin = Link::tracker::margin;
    //! A frame that lacks this much at either end still counts as whole.
    static constexpr int spared_samples = 96;
    //! A search for any cell tries this many of the likeliest.
    static constexpr std::size_t cells_tried = 3;

    static search_schedule new_schedule(bool live)
    {
        return { frame_samples, Link::search_window_samples - margin, live };
    }

    bool must_collect() const;
    bool can_track() const;
    bool can_search() const;
    std::optional<tracked_frame> track();
    void start_search(std::int64_t first_start);
    void collect_search();
    void follow(const sighting& seen, double earliest_start);

    const history& d_input;
    const bool d_live;
    link_target d_wanted;
    lock_machine d_lock;
    typename Link::tracker d_tracker;
    window d_frame_window;
    double d_earliest_start = 0; // The next frame does not start before it.
    double d_signal_began = 0;   // No frame of this signal starts before it.
    int d_signal_number = 0;
    std::optional<double> d_rate_ratio;

    search_schedule d_schedule;
    bool d_is_searching = false;
    bool d_search_is_stale = false; // The target has changed since the search began.
    // A running search may use these three on another thread, so nothing else does then.
    std::optional<typename Link::search> d_search;
    window d_search_window;
    std::vector<sighting> d_sightings;
    // This is declared last, so that a search ends before what it uses is destroyed.
    std::unique_ptr<search_executor> d_executor;
};

template <typename Link>
synchroniser<Link>::synchroniser(const history& input,
                                 const link_target& target,
                                 double resolution_samples,
                                 std::unique_ptr<search_executor> executor,
                                 bool live)
    : d_input(input),
      d_live(live),
      d_wanted(target),
      d_tracker(target, resolution_samples),
      d_frame_window{ samples(frame_samples + 2 * margin) },
      d_schedule(new_schedule(live)),
      d_executor(std::move(executor))
{
    if (d_executor)
        d_search.emplace(target, resolution_samples);
}

template <typename Link>
void synchroniser<Link>::reset()
{
    d_executor->finish();
    d_is_searching = false;
    d_search.value().forget_rate();
    d_rate_ratio.reset();
    d_earliest_start = 0;
    ledger = {};
    d_schedule = new_schedule(d_live);
    d_lock.on_new_target();
}

template <typename Link>
void synchroniser<Link>::set_target(const link_target& target)
{
    d_wanted = target;
    d_search_is_stale = true;
    d_lock.on_new_target();
}

template <typename Link>
void synchroniser<Link>::recut(const link_target& wanted, double earliest_start)
{
    d_wanted = wanted;
    if (d_lock.expects_frames())
        follow({ d_tracker.target(), d_tracker.expected(), 0 },
               std::max(earliest_start, d_signal_began));
}

template <typename Link>
double synchroniser<Link>::position() const
{
    return d_lock.expects_frames() ? d_tracker.expected().start
                                   : static_cast<double>(d_schedule.oldest_needed());
}

template <typename Link>
std::int64_t synchroniser<Link>::oldest_needed() const
{
    return static_cast<std::int64_t>(d_earliest_start) - spared_samples - margin;
}

template <typename Link>
bool synchroniser<Link>::must_collect() const
{
    return d_is_searching && (d_input.is_finished() || d_executor->is_done());
}

template <typename Link>
bool synchroniser<Link>::can_track() const
{
    // The tracker reads a margin past the frame. If no more input will come, the frame's
    // own end may be missing instead.
    const int needed_after = d_input.is_finished() ? -spared_samples : margin;
    return d_lock.expects_frames() &&
           d_tracker.expected().start + frame_samples + needed_after <=
               static_cast<double>(d_input.end());
}

template <typename Link>
bool synchroniser<Link>::can_search() const
{
    return d_search && !d_is_searching && d_lock.wants_search(d_input.is_finished()) &&
           d_schedule.next(d_input).has_value();
}

template <typename Link>
std::optional<typename Link::frame> synchroniser<Link>::step()
{
    // Tracking goes before a search, since the old place is the cheapest to try.
    if (must_collect())
        collect_search();
    else if (can_track())
        return track();
    else if (can_search())
        start_search(d_schedule.next(d_input).value());
    return std::nullopt;
}

template <typename Link>
std::optional<typename Link::frame> synchroniser<Link>::track()
{
    const frame_timing expected = d_tracker.expected();
    const double first = expected.start + spared_samples;
    const auto resumed_at =
        d_input.end_of_discontinuities(first, first + frame_samples - 2 * spared_samples);
    const auto usable_from = static_cast<double>(resumed_at.value_or(d_input.begin()));
    ledger.note_try(expected.start);
    if (first < usable_from) {
        // The frame spans a discontinuity or has left the history. Go on to the first
        // frame that is whole.
        const double frames = std::ceil((usable_from - first) / expected.period());
        ledger.note_miss({ expected.start, expected.period(), frames,
                           resumed_at ? reason::discontinuity : reason::overrun });
        d_tracker.coast(frames);
        d_lock.on_miss();
        return std::nullopt;
    }

    d_frame_window.first = static_cast<std::int64_t>(expected.start) - margin;
    d_frame_window.tuning_hz = d_input.tuning_hz(first);
    d_input.read(d_frame_window.first, d_frame_window.x);
    std::optional<tracked_frame> frame = d_tracker.track(d_frame_window);
    if (!frame) {
        ledger.note_miss(
            { expected.start, expected.period(), 1, d_tracker.why_missed() });
        d_lock.on_miss();
        return std::nullopt;
    }
    d_lock.on_frame();
    d_rate_ratio.reset();
    // An undeclared discontinuity can bring the next frame forward, so that frame may
    // start as early as the middle of this one.
    d_earliest_start = frame->timing.start + frame_samples / 2.0;
    d_schedule.skip_to(static_cast<std::int64_t>(d_earliest_start));
    frame->signal_number = d_signal_number;
    return frame;
}

template <typename Link>
void synchroniser<Link>::start_search(std::int64_t first_start)
{
    d_schedule.begin(first_start);
    d_search_window = search_window<Link>(d_input, first_start);
    d_is_searching = true;
    d_search_is_stale = false;
    std::optional<sighting> last;
    if (d_lock.expects_frames())
        last = sighting{ d_tracker.target(), d_tracker.expected(), 0 };
    d_executor->start([this, target = d_wanted, last] {
        // Look for the signal that went missing first, and only then for any other.
        std::optional<sighting> moved;
        if (last)
            moved = d_search.value().find_moved(d_search_window, *last);
        d_sightings = moved ? std::vector{ *moved }
                            : d_search.value().find(d_search_window, target, cells_tried);
    });
}

template <typename Link>
void synchroniser<Link>::collect_search()
{
    d_is_searching = false;
    d_executor->finish();
    // Meanwhile the tracker may have found the signal again, and gone past this window.
    const auto window_end =
        static_cast<double>(d_search_window.first + Link::search_window_samples);
    const bool has_signal =
        state() == lock_state::locked || state() == lock_state::confirming;
    if (d_search_is_stale || has_signal || d_earliest_start > window_end)
        return;
    if (d_sightings.empty()) {
        d_schedule.fail();
        if (const auto ratio = d_search.value().rate_ratio())
            d_rate_ratio = ratio;
        return;
    }

    // Stay with the current cell if the search saw it, even if another cell is stronger.
    const auto same =
        std::find_if(d_sightings.begin(), d_sightings.end(), [&](const auto& seen) {
            return d_lock.expects_frames() &&
                   seen.target.scrambling_code == target().scrambling_code;
        });
    point_at(same == d_sightings.end() ? d_sightings[0] : *same);
}

template <typename Link>
void synchroniser<Link>::point_at(const sighting& seen)
{
    if (state() == lock_state::locked || state() == lock_state::confirming)
        return;
    ++d_signal_number;
    d_signal_began = d_earliest_start;
    follow(seen, d_earliest_start);
}

//! Points the tracker at the signal's first frame that is still in the history and does
//! not start before \p earliest_start.
template <typename Link>
void synchroniser<Link>::follow(const sighting& seen, double earliest_start)
{
    const sighting wanted = Link::recut(seen, d_wanted);
    frame_timing timing = wanted.timing;
    d_earliest_start = earliest_start;

    const double earliest =
        std::max(earliest_start, static_cast<double>(d_input.begin())) - spared_samples;
    // The way back is limited, since the timing after a long discontinuity says nothing
    // about the timing before it.
    constexpr double most_frames_back = 200;
    const double frames_back = std::min(
        most_frames_back, std::floor((timing.start - earliest) / timing.period()));
    timing.start -= frames_back * timing.period();
    d_tracker.set_target(wanted.target);
    d_tracker.expect(timing);
    d_lock.on_sighting(static_cast<int>(std::max(0.0, frames_back)));
}

} // namespace gr::tfci::air
