// SPDX-License-Identifier: GPL-3.0-or-later
#include "synchroniser.h"

namespace gr::tfci::air::fdd {
namespace {

//! A frame that lacks this much at either end still counts as whole.
constexpr int spared_samples = 96;
constexpr std::size_t cells_tried = 3;

search_schedule new_schedule(bool live)
{
    return { frame_samples, search_window_samples - rake::margin, live };
}

} // namespace

synchroniser::synchroniser(const history& input,
                           const link_target& target,
                           double resolution_samples,
                           std::unique_ptr<search_executor> executor,
                           bool live)
    : d_input(input),
      d_live(live),
      d_wanted(target),
      d_rake(target, resolution_samples),
      d_frame_window{ samples(frame_samples + 2 * rake::margin) },
      d_schedule(new_schedule(live)),
      d_search(target, resolution_samples),
      d_executor(std::move(executor))
{
}

void synchroniser::reset()
{
    d_executor->finish();
    d_is_searching = false;
    d_search.forget_rate();
    d_rate_ratio.reset();
    d_earliest_start = 0;
    d_schedule = new_schedule(d_live);
    d_lock.on_new_target();
}

void synchroniser::set_target(const link_target& target)
{
    d_wanted = target;
    d_search_is_stale = true;
    d_lock.on_new_target();
}

void synchroniser::set_offset(int offset, double earliest_start)
{
    d_wanted.offset = offset;
    if (d_lock.expects_frames())
        follow(d_rake.target(), d_rake.expected(),
               std::max(earliest_start, d_signal_began));
}

double synchroniser::position() const
{
    return d_lock.expects_frames() ? d_rake.expected().start
                                   : static_cast<double>(d_schedule.oldest_needed());
}

std::int64_t synchroniser::oldest_needed() const
{
    return static_cast<std::int64_t>(d_earliest_start) - spared_samples - rake::margin;
}

bool synchroniser::must_collect() const
{
    return d_is_searching && (d_input.is_finished() || d_executor->is_done());
}

bool synchroniser::can_track() const
{
    const int needed_after = d_input.is_finished() ? -spared_samples : rake::margin;
    return d_lock.expects_frames() &&
           d_rake.expected().start + frame_samples + needed_after <=
               static_cast<double>(d_input.end());
}

bool synchroniser::can_search() const
{
    return !d_is_searching && d_lock.wants_search(d_input.is_finished()) &&
           d_schedule.next(d_input).has_value();
}

std::optional<tracked_frame> synchroniser::step()
{
    // The rake goes before a search: where the signal was is the cheapest place to look.
    if (must_collect())
        collect_search();
    else if (can_track())
        return track();
    else if (can_search())
        start_search(d_schedule.next(d_input).value());
    return std::nullopt;
}

std::optional<tracked_frame> synchroniser::track()
{
    const frame_timing expected = d_rake.expected();
    const double first = expected.start + spared_samples;
    const auto gap_end =
        d_input.end_of_gaps(first, first + frame_samples - 2 * spared_samples);
    const auto usable_from = static_cast<double>(gap_end.value_or(d_input.begin()));
    if (first < usable_from) {
        d_rake.coast(std::ceil((usable_from - first) / expected.period()));
        d_lock.on_miss();
        return std::nullopt;
    }

    d_frame_window.first = static_cast<std::int64_t>(expected.start) - rake::margin;
    d_frame_window.tuning_hz = d_input.tuning_hz(first);
    d_input.read(d_frame_window.first, d_frame_window.x);
    std::optional<tracked_frame> frame = d_rake.track(d_frame_window);
    if (!frame) {
        d_lock.on_miss();
        return std::nullopt;
    }
    d_lock.on_frame();
    d_rate_ratio.reset();
    // Samples that are dropped without a word can bring the next frame forward.
    d_earliest_start = frame->timing.start + frame_samples / 2.0;
    d_schedule.skip_to(static_cast<std::int64_t>(d_earliest_start));
    frame->signal_number = d_signal_number;
    return frame;
}

void synchroniser::start_search(std::int64_t first_start)
{
    d_schedule.begin(first_start);
    d_search_window = search_window(d_input, first_start);
    d_is_searching = true;
    d_search_is_stale = false;
    std::optional<sighting> last;
    if (d_lock.expects_frames())
        last = sighting{ d_rake.target(), d_rake.expected(), 0 };
    d_executor->start([this, target = d_wanted, last] {
        const auto moved = last ? d_search.find_moved(d_search_window, *last) : last;
        d_sightings = moved ? std::vector{ *moved }
                            : d_search.find(d_search_window, target, cells_tried);
    });
}

void synchroniser::collect_search()
{
    d_is_searching = false;
    d_executor->finish();
    // Meanwhile the rake may have found the signal again, and gone past this window.
    const auto window_end =
        static_cast<double>(d_search_window.first + search_window_samples);
    if (d_search_is_stale || state() == lock_state::locked ||
        state() == lock_state::confirming || d_earliest_start > window_end)
        return;
    if (d_sightings.empty()) {
        d_schedule.fail();
        if (const auto ratio = d_search.rate_ratio())
            d_rate_ratio = ratio;
        return;
    }

    // A cell that is still there is not left for a stronger one.
    const auto same =
        std::find_if(d_sightings.begin(), d_sightings.end(), [&](const auto& seen) {
            return d_lock.expects_frames() &&
                   seen.target.scrambling_code == target().scrambling_code;
        });
    const sighting& chosen = same == d_sightings.end() ? d_sightings[0] : *same;
    ++d_signal_number;
    d_signal_began = d_earliest_start;
    follow(chosen.target, chosen.timing, d_earliest_start);
}

//! Expects the first frame of a signal that is still to be had.
void synchroniser::follow(const link_target& seen,
                          frame_timing timing,
                          double earliest_start)
{
    link_target target = seen;
    target.offset = d_wanted.offset;
    timing.start += timing.period() * (target.offset - seen.offset) / frame_symbols;
    d_earliest_start = earliest_start;

    const double earliest =
        std::max(earliest_start, static_cast<double>(d_input.begin())) - spared_samples;
    // Over a long gap, the timing that was seen after it says nothing of that before.
    constexpr double most_frames_back = 200;
    const double frames_back = std::min(
        most_frames_back, std::floor((timing.start - earliest) / timing.period()));
    timing.start -= frames_back * timing.period();
    d_rake.set_target(target);
    d_rake.expect(timing);
    d_lock.on_sighting(static_cast<int>(std::max(0.0, frames_back)));
}

} // namespace gr::tfci::air::fdd
