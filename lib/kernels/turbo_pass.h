// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "short_vectors.h"
#include "trellis.h"

namespace gr::tfci::kernel {
namespace {

/*!
 * One vector of windows of a turbo_work.
 *
 * A state is the last three bits after the feedback, with the newest as its lowest bit.
 * A branch's metric is the sum of the soft values of those of its two bits that are 1.
 */
class turbo_lanes
{
public:
    struct metrics {
        shorts of[turbo_states];
    };

    turbo_lanes(const turbo_work& work, int first_window)
        : d_work(work),
          d_first(first_window)
    {
    }

    //! The states lie \p stride apart.
    TFCI_INLINE metrics load_metrics(const std::int16_t* from, int stride)
    {
        metrics found;
        TFCI_UNROLL
        for (int state = 0; state < turbo_states; ++state)
            found.of[state] = load(from + state * stride);
        return found;
    }

    TFCI_INLINE void store_metrics(std::int16_t* to, int stride, const metrics& values)
    {
        TFCI_UNROLL
        for (int state = 0; state < turbo_states; ++state)
            store(to + state * stride, values.of[state]);
    }

    //! The metrics after a step, from those before it.
    __attribute__((always_inline)) metrics forward(const metrics& before, int step) const
    {
        const shorts input = at(d_work.inputs, step), parity = at(d_work.parities, step);
        metrics after;
        TFCI_UNROLL
        for (int state = 0; state < turbo_states; ++state) {
            const int fed = state & 1, low = state >> 1, high = low + 4;
            after.of[state] = max(before.of[low] + branch(low, fed, input, parity),
                                  before.of[high] + branch(high, fed, input, parity));
        }
        return levelled(after);
    }

    __attribute__((always_inline)) metrics backward(const metrics& after, int step) const
    {
        const shorts input = at(d_work.inputs, step), parity = at(d_work.parities, step);
        metrics before;
        TFCI_UNROLL
        for (int state = 0; state < turbo_states; ++state)
            before.of[state] =
                max(after.of[next(state, 0)] + branch(state, 0, input, parity),
                    after.of[next(state, 1)] + branch(state, 1, input, parity));
        return levelled(before);
    }

    //! What the other bits say of a step's input. Max-log-MAP overrates that, so it is
    //! scaled by 3/4.
    __attribute__((always_inline)) void
    write_extrinsic(const metrics& before, const metrics& after, int step) const
    {
        const shorts parity = at(d_work.parities, step);
        shorts best[2] = { filled(-32768), filled(-32768) };
        TFCI_UNROLL
        for (int way = 0; way < 2 * turbo_states; ++way) {
            const int state = way / 2, fed = way % 2;
            shorts& own = best[input_of(state, fed)];
            own = max(own, before.of[state] + after.of[next(state, fed)] +
                               branch(state, fed, shorts{}, parity));
        }
        const shorts lead = best[1] - best[0];
        const auto scaled = lead - (shorts)((signed_shorts)(lead + 2) >> 2);
        store(d_work.extrinsics + step * d_work.stride + d_first,
              max(min(scaled, filled(most_extrinsic)), filled(-most_extrinsic)));
    }

private:
    // fed is the bit that enters the register.
    static constexpr int next(int state, int fed) { return (2 * state + fed) & 7; }
    static constexpr int input_of(int state, int fed)
    {
        return fed ^ __builtin_parity(state & 6);
    }
    static constexpr int parity_of(int state, int fed)
    {
        return fed ^ __builtin_parity(state & 5);
    }

    TFCI_INLINE shorts branch(int state, int fed, shorts input, shorts parity)
    {
        return (input_of(state, fed) ? input : shorts{}) +
               (parity_of(state, fed) ? parity : shorts{});
    }

    TFCI_INLINE metrics levelled(metrics values)
    {
        TFCI_UNROLL
        for (int state = turbo_states - 1; state >= 0; --state)
            values.of[state] -= values.of[0];
        return values;
    }

    shorts at(const std::int16_t* table, int step) const
    {
        return load(table + step * d_work.stride + d_first);
    }

    const turbo_work d_work;
    const int d_first;
};

//! Finds the metrics at each window's start and end, from its neighbours. Window w has
//! its start in column w of \p starts, and its end in column w + 1 of \p ends.
void find_window_ends(const turbo_work& work, std::int16_t* starts, std::int16_t* ends)
{
    const int columns = work.stride + 1;
    for (int first = 0; first < work.stride && work.windows > 1; first += short_lanes) {
        const turbo_lanes some(work, first);
        auto ahead = turbo_lanes::load_metrics(work.edges + first, work.stride);
        auto behind = turbo_lanes::load_metrics(
            work.edges + turbo_states * work.stride + first, work.stride);
        for (int left = turbo_overlap; left > 0; --left) {
            ahead = some.forward(ahead, work.steps - left);
            behind = some.backward(behind, left - 1);
        }
        turbo_lanes::store_metrics(starts + first + 1, columns, ahead);
        turbo_lanes::store_metrics(ends + first, columns, behind);
    }
    for (int state = 0; state < turbo_states; ++state) {
        starts[state * columns] = state == 0 ? 0 : impossible_metric;
        ends[state * columns + work.windows] = work.tail_metrics[state];
    }
}

void turbo_pass(const turbo_work& work)
{
    const int columns = work.stride + 1, steps = work.steps;
    constexpr int step_room = turbo_states * short_lanes;
    std::int16_t* const starts = work.scratch + steps * step_room;
    std::int16_t* const ends = starts + turbo_states * columns;
    find_window_ends(work, starts, ends);
    for (int first = 0; first < work.stride; first += short_lanes) {
        const turbo_lanes some(work, first);
        auto ahead = turbo_lanes::load_metrics(starts + first, columns);
        for (int step = 0; step < steps; ++step) {
            turbo_lanes::store_metrics(work.scratch + step * step_room, short_lanes,
                                       ahead);
            if (step == steps - turbo_overlap)
                turbo_lanes::store_metrics(work.edges + first, work.stride, ahead);
            ahead = some.forward(ahead, step);
        }
        auto behind = turbo_lanes::load_metrics(ends + first + 1, columns);
        for (int step = steps - 1; step >= 0; --step) {
            if (step == turbo_overlap - 1)
                turbo_lanes::store_metrics(
                    work.edges + turbo_states * work.stride + first, work.stride, behind);
            some.write_extrinsic(
                turbo_lanes::load_metrics(work.scratch + step * step_room, short_lanes),
                behind, step);
            behind = some.backward(behind, step);
        }
    }
}

} // namespace
} // namespace gr::tfci::kernel
