// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/front_end.h"
#include "air/window.h"

#include <gnuradio/tfci/air.h>

#include <map>

namespace gr::tfci::air {

/*!
 * Searches a whole recording for every cell of a link.
 *
 * It runs the link's search on one window after another, and averages each cell's level
 * and carrier over its sightings. The windows lie close together while new cells turn up,
 * and further apart after that.
 */
template <typename Link>
class survey
{
public:
    using sighting = basic_sighting<typename Link::target, typename Link::timing>;

    explicit survey(const input_format& format)
        : input(format, Link::chip_rate, Link::block_seconds),
          d_input_rate(format.true_rate()),
          d_search(Link::every_cell(), input.resolution_samples())
    {
    }

    //! Returns what it saw.
    std::vector<sighting> search_what_came()
    {
        std::vector<sighting> seen;
        const history& x = input.output();
        // Once the input has ended, a window need only hold nearly one frame.
        const int needed = x.is_finished()
                               ? frame_samples * 99 / 100
                               : Link::search_window_samples - Link::tracker::margin;
        d_next = x.skip_lost(d_next);
        while (d_next + needed <= x.end()) {
            for (const auto& [code, one] : search_at(d_next))
                seen.push_back(one);
            d_last = d_next;
            d_next += take_stride();
            d_next = x.skip_lost(d_next);
        }
        return seen;
    }

    //! The survey itself will not read the history before this index again.
    std::int64_t oldest_needed() const { return d_last - early_stride_samples; }

    std::vector<cell> cells() const
    {
        std::vector<cell> found;
        found.reserve(d_cells.size());
        for (const auto& [code, known] : d_cells)
            found.push_back({ code, static_cast<std::int64_t>(known.first_sample),
                              known.carrier_hz / known.sightings,
                              10 * std::log10(known.power / known.sightings) });
        std::sort(found.begin(), found.end(),
                  [](const cell& a, const cell& b) { return a.ec_io_db > b.ec_io_db; });
        while (!found.empty() &&
               found.back().ec_io_db <
                   std::min(least_ec_io_db, found[0].ec_io_db - drowned_db))
            found.pop_back();
        return found;
    }

    std::optional<double> measured_rate() const { return d_measured_rate; }

    front_end input;

private:
    static constexpr int frame_samples = Link::timing::nominal_samples;
    //! After the start, and after each new cell, this many windows lie close together.
    //! Each meets other interference, which may uncover another cell.
    static constexpr int close_windows = 6;
    static constexpr int close_stride_samples = 3 * frame_samples / 2;
    //! For the first two seconds, the other windows still meet every burst of six frames.
    //! After that they lie half a second apart.
    static constexpr int early_stride_samples = 4 * frame_samples;
    static constexpr double early_samples = 200 * frame_samples;
    static constexpr int late_stride_samples = 50 * frame_samples;
    static constexpr std::size_t most_cells_a_window = 24;
    //! A cell is left out if it is under this level and also drowned_db under the
    //! strongest. Such a cell is seen only by chance.
    static constexpr double least_ec_io_db = -20;
    static constexpr double drowned_db = 9;

    struct known_cell {
        sighting last;
        std::uint64_t first_sample;
        // Sums over the sightings.
        int sightings = 0;
        double power = 0;
        double carrier_hz = 0;
    };

    //! The distance to the next window. It uses up a close window, if any is left.
    int take_stride()
    {
        if (d_close_left > 0) {
            --d_close_left;
            return close_stride_samples;
        }
        return input.output().position_of(static_cast<double>(d_next)) < early_samples
                   ? early_stride_samples
                   : late_stride_samples;
    }

    std::map<int, sighting> search_at(std::int64_t first_start)
    {
        const window cut = search_window<Link>(input.output(), first_start);
        std::vector<sighting> seen =
            d_search.find(cut, Link::every_cell(), most_cells_a_window);
        // A recording of 10 ms may hold no whole frame, but only parts of two.
        if (seen.empty() && d_cells.empty() && input.output().is_finished())
            seen = d_search.find_in_halves(cut);
        if (const auto ratio = d_search.rate_ratio())
            d_measured_rate = *ratio * d_input_rate;

        const auto fresh =
            std::find_if(seen.begin(), seen.end(), [&](const sighting& one) {
                return d_cells.count(one.target.scrambling_code) == 0;
            });
        if (fresh != seen.end()) {
            d_close_left = close_windows;
            for (const sighting& neighbour : d_search.find_neighbours(cut, *fresh))
                seen.push_back(neighbour);
        }
        // Keep each cell's first sighting, which is its strongest.
        std::map<int, sighting> by_code;
        for (const sighting& one : seen)
            by_code.emplace(one.target.scrambling_code, one);
        // Measuring a cell only where a search finds it would favour its best moments. So
        // in close windows, the known cells that the search missed are measured too.
        for (const auto& [code, known] : d_cells)
            if (d_close_left > 0 && by_code.count(code) == 0)
                if (const auto again = d_search.find_again(cut, known.last))
                    by_code.emplace(code, *again);
        for (const auto& [code, one] : by_code)
            note(one);
        return by_code;
    }

    //! Adds a sighting to its cell's sums. A frame that runs past the input's end counts
    //! only if the cell is new.
    void note(const sighting& seen)
    {
        const int code = seen.target.scrambling_code;
        const bool is_cut_off =
            seen.timing.start + frame_samples > static_cast<double>(input.output().end());
        if (d_cells.count(code) == 0)
            d_cells.emplace(code, known_cell{ seen, first_sample_of(seen) });
        else if (is_cut_off)
            return;
        known_cell& known = d_cells.at(code);
        known.last = seen;
        ++known.sightings;
        known.power += seen.ec_io;
        known.carrier_hz += seen.timing.carrier_hz;
    }

    //! The input sample of a cell's first frame. Windows skip frames, so this goes back
    //! from the sighting one frame at a time, for as long as the cell is there.
    std::uint64_t first_sample_of(sighting seen)
    {
        // A frame that starts with the recording may be measured a little before it.
        constexpr int spared_samples = 2;
        const history& x = input.output();
        const double earliest =
            std::max(0.0, static_cast<double>(x.begin())) - spared_samples;
        while (seen.timing.start - seen.timing.period() >= earliest) {
            const auto middle =
                std::llround(seen.timing.start - 1.5 * seen.timing.period());
            const auto before = d_search.find_again(search_window<Link>(x, middle), seen);
            if (!before)
                break;
            seen = *before;
        }
        // The search may have cut its frames from their middle.
        double start = Link::recut(seen, Link::every_cell()).timing.start;
        if (start < earliest)
            start += frame_samples;
        return input.input_sample(start);
    }

    double d_input_rate;
    typename Link::search d_search;
    std::map<int, known_cell> d_cells;
    std::optional<double> d_measured_rate;
    std::int64_t d_next = 0; // The first frame start that the next window tries.
    std::int64_t d_last = 0; // That of the last window.
    int d_close_left = close_windows;
};

} // namespace gr::tfci::air
