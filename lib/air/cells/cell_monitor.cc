// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/receiver.h"
#include "channel_list.h"
#include "codes/check.h"
#include "survey.h"

namespace gr::tfci {

using namespace air;

//! With a scrambling code, one synchroniser searches for itself. Without one, a survey of
//! the same samples points a synchroniser at each cell that it sees.
class cell_monitor::state
{
public:
    state(const input_format& format,
          std::optional<int> scrambling_code,
          bool lists_channels)
        : d_survey(format),
          d_input_rate(format.true_rate()),
          d_has_code(scrambling_code.has_value()),
          d_lists_channels(lists_channels)
    {
        if (scrambling_code)
            follower_of(check_range("scrambling_code", *scrambling_code, any_cell,
                                    fdd::primary_codes - 1));
    }

    front_end& input() { return d_survey.input; }

    void read_what_came(std::vector<cell_frame>& frames)
    {
        std::int64_t needed = std::numeric_limits<std::int64_t>::max();
        if (!d_has_code) // A cell that turns up later is followed back through the
                         // history.
            for (const fdd::sighting& seen : d_survey.search_what_came())
                follower_of(seen.target.scrambling_code).point_at(seen);
        for (auto& [code, follower] : d_followers) {
            while (follower.has_work())
                if (const std::optional<fdd::tracked_frame> frame = follower.step())
                    frames.push_back(read(*frame));
            needed = std::min(needed, follower.oldest_needed());
        }
        if (d_has_code)
            input().forget_before(needed);
    }

    std::vector<code_channel> channels()
    {
        std::vector<int> codes;
        for (const tfci::cell& seen : d_survey.cells())
            codes.push_back(seen.scrambling_code);
        for (auto own = d_cells.begin(); d_has_code && own != d_cells.end(); ++own)
            codes.push_back(own->first);
        std::vector<code_channel> all;
        for (const int code : codes)
            for (code_channel& channel : d_cells[code].channels.channels(code))
                all.push_back(std::move(channel));
        return all;
    }

    std::optional<double> measured_rate() const
    {
        if (!d_has_code)
            return d_survey.measured_rate();
        const std::optional<double> ratio = d_followers.begin()->second.rate_ratio();
        return ratio ? std::optional(*ratio * d_input_rate) : std::nullopt;
    }

private:
    using cell_follower = synchroniser<fdd::link_parts>;

    struct cell_readers {
        fdd::broadcast_reader broadcast;
        channel_list channels;
        double last_start = -HUGE_VAL;
    };

    cell_follower& follower_of(int code)
    {
        return d_followers
            .try_emplace(code, input().output(), fdd::link_target{ false, code },
                         input().resolution_samples(),
                         d_has_code ? make_inline_executor() : nullptr, false)
            .first->second;
    }

    cell_frame read(const fdd::tracked_frame& frame)
    {
        const int code = frame.scrambling_code;
        const fdd::frame_timing& timing = frame.timing;
        cell_readers& cell = d_cells[code];
        cell_frame out{ code,
                        d_counter.number(code, timing.start, timing.period()),
                        frame.snr_db(),
                        fdd::relative_to_pilot(cell.broadcast.read(frame)),
                        {},
                        {} };
        const bool follows = std::abs(timing.start - cell.last_start - timing.period()) <
                             fdd::symbol_chips;
        cell.last_start = timing.start;
        if (d_lists_channels)
            out.code_power_db = cell.channels.add(frame, follows);
        constexpr int reach_samples = 48;
        const int last = static_cast<int>(frame.delay_profile.size()) - 1;
        for (int delay = -reach_samples; delay <= reach_samples; ++delay)
            out.delay_profile.push_back(
                frame.delay_profile[std::clamp(frame.main_delay + delay, 0, last)]);
        return out;
    }

    survey<fdd::link_parts> d_survey;
    const double d_input_rate;
    const bool d_has_code, d_lists_channels;
    std::map<int, cell_follower> d_followers;
    std::map<int, cell_readers> d_cells;
    frame_counter d_counter;
};

cell_monitor::cell_monitor(double sample_rate,
                           std::optional<int> scrambling_code,
                           double freq_offset,
                           double ppm,
                           bool lists_channels)
    : d_state(std::make_unique<state>(
          fdd::receiver::checked_input({ sample_rate, freq_offset, ppm }),
          scrambling_code,
          lists_channels))
{
}

cell_monitor::~cell_monitor() = default;

std::vector<cell_frame> cell_monitor::push(const std::complex<float>* baseband,
                                           std::size_t count)
{
    if (d_state->input().output().is_finished())
        throw std::invalid_argument("this cell_monitor has finished; make a new one");
    constexpr std::size_t chunk_samples = 1U << 16; // The front end keeps only a second.
    std::vector<cell_frame> frames;
    for (std::size_t done = 0; done < count; done += chunk_samples) {
        d_state->input().push(baseband + done, std::min(chunk_samples, count - done));
        d_state->read_what_came(frames);
    }
    return frames;
}

void cell_monitor::declare_gap(double seconds)
{
    d_state->input().declare_discontinuity(seconds);
}

std::vector<cell_frame> cell_monitor::finish()
{
    std::vector<cell_frame> frames;
    d_state->input().finish();
    d_state->read_what_came(frames);
    return frames;
}

std::vector<code_channel> cell_monitor::channels() { return d_state->channels(); }
std::optional<double> cell_monitor::measured_rate() const
{
    return d_state->measured_rate();
}

} // namespace gr::tfci
