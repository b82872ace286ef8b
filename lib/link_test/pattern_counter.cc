// SPDX-License-Identifier: GPL-3.0-or-later
#include "pattern_slips.h"

#include <algorithm>
#include <utility>

namespace gr::tfci {
namespace {

using verdict_list = std::vector<pattern_verdict>;
using state = pattern_sequence::state;

// These are log-likelihood ratios in bits, and chance reaches b bits once in 2^b. A place
// is believed with sure_bits for it, and given up with doubt_bits against it.
constexpr double sure_bits = 40;
constexpr double doubt_bits = 12;

constexpr std::size_t most_open_frames = 4096;

//! Adds up verdicts.
struct ledger {
    pattern_counts counts;
    std::optional<std::int64_t> last_place;

    void add(const verdict_list& verdicts)
    {
        for (const auto& [place, is_right] : verdicts) {
            ++(is_right ? counts.right : counts.wrong);
            counts.lost +=
                std::max<std::int64_t>(0, place - last_place.value_or(place) - 1);
            last_place = place;
        }
    }
};

//! Leaves out what came before the pattern did.
void drop_lead_in(verdict_list& verdicts, const pattern_evidence& evidence)
{
    double since_best = 0;
    auto best = verdicts.rbegin(), frame = best;
    for (; frame != verdicts.rend() && frame->place >= 0; ++frame) {
        since_best = std::min(0.0, since_best + evidence.of(frame->is_right));
        if (since_best < -2 * doubt_bits) {
            frame = best;
            break;
        }
        best = since_best == 0 ? std::next(frame) : best;
    }
    verdicts.erase(verdicts.begin(), frame.base());
}

} // namespace

/*!
 * Any 31 bits in a row are a guess at the place, which the next frames test. A frame
 * stays open until later ones have shown where the pattern is.
 */
class pattern_counter::follower
{
public:
    explicit follower(int bits) : d_sequence(bits), d_evidence(bits) {}

    verdict_list push(int value, std::optional<std::uint64_t> frame_number)
    {
        const std::int64_t lost = lost_before(frame_number);
        d_number += lost + 1;
        d_open.push_back({ value, d_number });
        const std::optional<guess> sure = test_guesses(value, lost);
        verdict_list verdicts = sure ? move_to(*sure) : follow(value, lost);
        add_guess(value, lost);
        if (!d_shift && d_open.size() > most_open_frames)
            d_open.pop_front();
        return verdicts;
    }

    verdict_list finish()
    {
        verdict_list verdicts = provisional();
        d_open.clear();
        d_frames_before_run = 0;
        return entered(std::move(verdicts));
    }

    bool in_step() const { return d_in_step; }
    std::size_t open_frames() const { return d_open.size(); }

    pattern_counts counts() const
    {
        ledger all = d_ledger;
        all.add(provisional());
        return all.counts;
    }

    void reset()
    {
        finish();
        d_ledger = {};
    }

private:
    struct guess {
        state next;
        double bits;
        std::int64_t first_tested; //!< A frame's number.
    };

    std::int64_t lost_before(std::optional<std::uint64_t> frame_number)
    {
        const auto before = std::exchange(d_frame_number, frame_number);
        if (!before || !frame_number || *frame_number <= *before)
            return 0;
        const std::uint64_t lost = *frame_number - *before - 1;
        return lost < pattern_sequence::period / 2 ? static_cast<std::int64_t>(lost) : 0;
    }

    double weigh(state& next, int value, std::int64_t lost) const
    {
        next = d_sequence.skipped(next, lost);
        return d_evidence.of(d_sequence.next(next) == value);
    }

    //! Returns one that has become sure.
    std::optional<guess> test_guesses(int value, std::int64_t lost)
    {
        for (guess& one : d_guesses)
            if ((one.bits += weigh(one.next, value, lost)) >= sure_bits)
                return one;
        const auto has_failed = [](const guess& one) { return one.bits < -doubt_bits; };
        d_guesses.erase(std::remove_if(d_guesses.begin(), d_guesses.end(), has_failed),
                        d_guesses.end());
        return std::nullopt;
    }

    void add_guess(int value, std::int64_t lost)
    {
        const int bits = d_sequence.bits();
        const bool is_a_value = value >= 0 && value < 1 << bits;
        d_recent_bits = (d_recent_bits << bits) | static_cast<std::uint32_t>(value);
        d_recent_count = !is_a_value ? 0 : lost > 0 ? bits : d_recent_count + bits;
        if (d_recent_count < pattern_sequence::state_bits)
            return;
        d_recent_count = pattern_sequence::state_bits;
        const state next = pattern_sequence::after(d_recent_bits);
        const auto is_same = [next](const guess& one) { return one.next == next; };
        if (next != 0 && next != d_next &&
            std::none_of(d_guesses.begin(), d_guesses.end(), is_same))
            d_guesses.push_back({ next, 0, d_number + 1 });
    }

    //! The frames that tested the guess stay open, since the last may have slipped again.
    verdict_list move_to(const guess& sure)
    {
        constexpr std::int64_t period = pattern_sequence::period;
        std::int64_t shift = d_sequence.place_of(sure.next) - 1 - d_number;
        if (d_shift) // The nearer way round the period.
            shift = *d_shift + ((shift - *d_shift) % period + period * 3 / 2) % period -
                    period / 2;
        pattern_frames earlier;
        for (; d_open.front().number < sure.first_tested; d_open.pop_front())
            earlier.push_back(d_open.front());
        verdict_list verdicts = place_frames(d_sequence, earlier, d_shift, shift);
        if (!d_shift)
            drop_lead_in(verdicts, d_evidence);
        d_shift = shift;
        d_next = sure.next;
        d_guesses.clear();
        begin_run();
        return entered(std::move(verdicts));
    }

    //! Once a run of frames fits the place, nothing can have slipped before that run.
    verdict_list follow(int value, std::int64_t lost)
    {
        if (!d_shift)
            return {};
        const double bits = weigh(d_next, value, lost);
        d_bits_against = std::max(0.0, d_bits_against - bits);
        d_in_step = d_in_step && d_bits_against < doubt_bits;
        d_bits_for = std::max(0.0, d_bits_for + bits);
        if (d_bits_for == 0)
            d_frames_before_run = d_open.size();
        if (d_bits_for < sure_bits)
            return close(d_open.size() > most_open_frames ? most_open_frames / 2 : 0);
        verdict_list verdicts = close(d_frames_before_run);
        begin_run();
        return verdicts;
    }

    void begin_run()
    {
        d_in_step = true;
        d_bits_for = d_bits_against = 0;
        d_frames_before_run = d_open.size();
    }

    //! The oldest open frames, if nothing has slipped.
    verdict_list unslipped(std::size_t count) const
    {
        verdict_list verdicts;
        if (count == 0 || !d_shift)
            return verdicts;
        std::int64_t next_place = d_number + *d_shift + 1;
        state next = d_next;
        for (std::size_t i = 0; i < count; ++i) {
            const std::int64_t place = d_open[i].number + *d_shift;
            next = d_sequence.skipped(next, place - std::exchange(next_place, place + 1));
            verdicts.push_back({ place, d_sequence.next(next) == d_open[i].value });
        }
        return verdicts;
    }

    verdict_list close(std::size_t count)
    {
        verdict_list verdicts = unslipped(count);
        d_open.erase(d_open.begin(), d_open.begin() + static_cast<std::ptrdiff_t>(count));
        d_frames_before_run -= std::min(count, d_frames_before_run);
        return entered(std::move(verdicts));
    }

    verdict_list provisional() const
    {
        verdict_list verdicts = unslipped(d_open.size());
        const auto is_right = [](const pattern_verdict& one) { return one.is_right; };
        if (std::all_of(verdicts.begin(), verdicts.end(), is_right))
            return verdicts;
        return place_frames(d_sequence, d_open, d_shift, std::nullopt);
    }

    verdict_list entered(verdict_list verdicts)
    {
        d_ledger.add(verdicts);
        return verdicts;
    }

    const pattern_sequence d_sequence;
    const pattern_evidence d_evidence;
    ledger d_ledger;
    pattern_frames d_open;
    std::int64_t d_number = 0; // Of the last frame.
    std::optional<std::uint64_t> d_frame_number;

    std::uint32_t d_recent_bits = 0;
    int d_recent_count = 0; // How many of those came in a row.
    std::vector<guess> d_guesses;

    // The place that is followed.
    std::optional<std::int64_t> d_shift;
    state d_next = 0;
    bool d_in_step = false;
    double d_bits_for = 0, d_bits_against = 0;
    std::size_t d_frames_before_run = 0;
};

pattern_counter::pattern_counter(int bits) : d_follower(std::make_unique<follower>(bits))
{
}

pattern_counter::~pattern_counter() = default;

verdict_list pattern_counter::push(int value, std::optional<std::uint64_t> frame_number)
{
    return d_follower->push(value, frame_number);
}

verdict_list pattern_counter::finish() { return d_follower->finish(); }

bool pattern_counter::in_step() const { return d_follower->in_step(); }

std::size_t pattern_counter::open_frames() const { return d_follower->open_frames(); }

pattern_counts pattern_counter::counts() const { return d_follower->counts(); }

void pattern_counter::reset() { d_follower->reset(); }

} // namespace gr::tfci
