// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver.h"

#include <cmath>

namespace gr::tfci::air {
namespace {

constexpr int backlog = 50 * frame_samples;
//! What a rake may read on either side of where it expects a frame.
constexpr int room = 2 * slot_correlator::margin;
//! A frame that lacks this little at the end of a recording still counts as whole.
constexpr int slack = 96;
//! For how many frames a lost signal is looked for where it was.
constexpr int patience = 200;

} // namespace

receiver::receiver(receiver_target target, double sample_rate, bool live)
    : d_target(std::move(target)),
      d_live(live),
      d_input(sample_rate)
{
    d_input.reserve(backlog * 3 / 2);
}

void receiver::push(const sample* in, std::size_t count)
{
    d_input.push(in, count);
    if (!d_search.valid())
        return;
    // Input that comes faster than real time is no radio's, so it can wait.
    const std::chrono::duration<double> arrived(
        static_cast<double>(d_input.end() - d_end_when_began) / working_rate - 0.1);
    if (arrived > std::chrono::steady_clock::now() - d_search_began)
        d_search.wait_until(d_search_began + arrived);
}

void receiver::finish()
{
    if (!std::exchange(d_finished, true))
        d_input.finish(window_samples);
}

bool receiver::can_receive() const
{
    if (!d_rake)
        return false;
    const double end = d_rake->next_start() + frame_samples;
    return d_finished ? end <= d_input.input_end() + slack
                      : end + room <= static_cast<double>(d_input.end());
}

bool receiver::can_search() const
{
    // The rake goes first: where the signal was is the cheapest place to look.
    if (d_search.valid() || (d_rake && (d_misses == 0 || can_receive())))
        return false;
    return d_finished ? static_cast<double>(d_search_at + frame_samples) <=
                            d_input.input_end() + slack
                      : d_search_at + window_samples <= d_input.end();
}

bool receiver::must_collect() const
{
    return d_search.valid() &&
           (d_finished ||
            d_search.wait_for(std::chrono::seconds(0)) != std::future_status::timeout);
}

std::optional<frame> receiver::step()
{
    std::optional<frame> received;
    if (must_collect())
        collect_search();
    else if (can_receive())
        received = receive();
    else if (can_search())
        start_search();

    auto needed =
        std::max(static_cast<std::int64_t>(d_done_until), d_input.end() - backlog);
    if (d_rake)
        needed = std::min(needed, static_cast<std::int64_t>(d_rake->next_start()));
    d_input.forget_before((d_live ? needed : std::min(needed, d_search_at)) -
                          front_end::lead_in);
    return received;
}

std::optional<frame> receiver::receive()
{
    std::optional<frame> received =
        d_rake->receive(d_input.at(d_input.begin()), d_input.begin());
    if (received) {
        d_misses = d_failed_searches = 0;
        // Dropped samples can bring the next frame forward.
        d_done_until = received->start + frame_samples / 2.0;
        if (!d_search.valid())
            d_search_at = static_cast<std::int64_t>(d_done_until);
    } else if (++d_misses > patience) {
        d_rake.reset();
    }
    return received;
}

void receiver::start_search()
{
    if (d_live) // Skip to the newest input.
        d_search_at =
            std::max(d_search_at, d_input.end() - window_samples * (d_finished ? 2 : 1));
    const sample* first = d_input.at(d_search_at - window_lead);
    d_search = std::async(d_live ? std::launch::async : std::launch::deferred,
                          [this, window = samples(first, first + window_samples)] {
                              return d_target.any_cell
                                         ? search_cells(window)
                                         : find_signal(window, d_target.layout);
                          });
    d_search_began = std::chrono::steady_clock::now();
    d_end_when_began = d_input.end();
}

void receiver::collect_search()
{
    const std::vector<acquired> found = d_search.get();
    const auto window_first = static_cast<double>(d_search_at - window_lead);
    // A search takes several times as long as its input lasts, so a long one thins out.
    d_search_at += frame_samples * (found.empty() && ++d_failed_searches > 20 ? 4 : 1);
    if (d_rake && d_misses == 0) { // The rake found the signal again by itself.
        d_search_at = static_cast<std::int64_t>(d_done_until);
        return;
    }
    if (found.empty())
        return;

    frame_timing timing = found[0].seen.timing;
    const double period = frame_samples + timing.drift;
    timing.start += window_first;
    if (d_target.any_cell) {
        timing.start += period * d_target.any_cell->offset * symbol_chips / frame_chips;
        d_rake = std::make_unique<rake>(
            downlink_layout(found[0].scrambling_code, *d_target.any_cell));
    } else if (!d_rake) {
        d_rake = std::make_unique<rake>(d_target.layout);
    }
    // Go back to the first frame that is still to be had.
    const double earliest =
        std::max(d_done_until - slack, static_cast<double>(d_input.begin() + room));
    timing.start -= period * std::floor((timing.start - earliest) / period);
    d_rake->expect(timing);
    d_misses = 0;
}

std::uint64_t receiver::sample_of(const frame& received) const
{
    return std::llround(std::max(0.0, d_input.input_sample(received.start)));
}

} // namespace gr::tfci::air
