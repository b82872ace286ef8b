// SPDX-License-Identifier: GPL-3.0-or-later
#include "pattern_slips.h"

#include <algorithm>
#include <utility>

namespace gr::tfci {
namespace {

using verdict_list = std::vector<pattern_verdict>;
using state = pattern_sequence::state;

// Evidence is a log-likelihood ratio in bits, and chance reaches b bits once in 2^b. A
// place is believed once the evidence for it reaches sure_bits, and is given up once the
// evidence against it reaches doubt_bits.
constexpr double sure_bits = 40;
constexpr double doubt_bits = 12;

constexpr std::size_t most_open_frames = 4096;

//! Drops the frames that came before the pattern began. It walks back from the newest
//! frame, and sums the evidence. If the sum falls far under its peak, it cuts at the
//! peak. It also cuts before place 0.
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

//! Adds up verdicts. The places that are skipped between two verdicts count as lost.
struct pattern_ledger {
    pattern_counts counts;
    std::optional<std::int64_t> last_place;

    void add(const verdict_list& verdicts)
    {
        for (const auto& [place, is_right] : verdicts) {
            if (is_right)
                ++counts.right;
            else
                ++counts.wrong;
            if (last_place && place > *last_place)
                counts.lost += place - *last_place - 1;
            last_place = place;
        }
    }
};

/*!
 * Finds the place in the pattern, and follows it.
 *
 * Any 31 received bits in a row give a state of the shift register. That is a guess at
 * the place, which the next frames test. Guessing goes on while a place is followed, so a
 * slip shows as another guess that becomes sure.
 *
 * A frame stays open, without a verdict, until later frames have shown that nothing
 * slipped, or place_frames() has found where the slip was.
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
        pattern_ledger all = d_ledger;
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
        double evidence_bits;
        std::int64_t first_tested; //!< The number of the first frame that tests it.
    };

    //! How many frames the frame numbers say were lost before this one. A number that
    //! goes back, or jumps by half the period or more, is not believed.
    std::int64_t lost_before(std::optional<std::uint64_t> frame_number)
    {
        const auto before = std::exchange(d_frame_number, frame_number);
        if (!before || !frame_number || *frame_number <= *before)
            return 0;
        const std::uint64_t lost = *frame_number - *before - 1;
        return lost < pattern_sequence::period / 2 ? static_cast<std::int64_t>(lost) : 0;
    }

    //! Moves \p next past the lost frames and this one, and returns this one's evidence.
    double weigh(state& next, int value, std::int64_t lost) const
    {
        next = d_sequence.skipped(next, lost);
        return d_evidence.of(d_sequence.next(next) == value);
    }

    //! Adds a frame's evidence to each guess. Returns the first guess that has become
    //! sure, or else drops those that have failed.
    std::optional<guess> test_guesses(int value, std::int64_t lost)
    {
        for (guess& tested : d_guesses) {
            tested.evidence_bits += weigh(tested.next, value, lost);
            if (tested.evidence_bits >= sure_bits)
                return tested;
        }
        const auto has_failed = [](const guess& one) {
            return one.evidence_bits < -doubt_bits;
        };
        d_guesses.erase(std::remove_if(d_guesses.begin(), d_guesses.end(), has_failed),
                        d_guesses.end());
        return std::nullopt;
    }

    void add_guess(int value, std::int64_t lost)
    {
        const int bits = d_sequence.bits();
        const bool is_a_value = value >= 0 && value < 1 << bits;
        d_recent_bits = (d_recent_bits << bits) | static_cast<std::uint32_t>(value);
        if (!is_a_value)
            d_recent_count = 0;
        else if (lost > 0)
            d_recent_count = bits;
        else
            d_recent_count += bits;
        if (d_recent_count < pattern_sequence::state_bits)
            return;
        d_recent_count = pattern_sequence::state_bits;
        const state next = pattern_sequence::after(d_recent_bits);
        const auto is_same = [next](const guess& one) { return one.next == next; };
        // 0 is no state of the pattern, and d_next is the place that is already followed.
        if (next != 0 && next != d_next &&
            std::none_of(d_guesses.begin(), d_guesses.end(), is_same))
            d_guesses.push_back({ next, 0, d_number + 1 });
    }

    //! Follows a guess that has become sure, and gives the frames before it their
    //! verdicts. The frames that tested the guess stay open, since the last of them may
    //! have slipped again.
    verdict_list move_to(const guess& sure)
    {
        constexpr std::int64_t period = pattern_sequence::period;
        std::int64_t shift = d_sequence.place_of(sure.next) - 1 - d_number;
        // A place is known only modulo the period, so take the shift nearest the old one.
        if (d_shift)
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

    //! Tests a frame against the place that is followed. A run is the frames since the
    //! evidence for that place last stood at 0. Once a run's evidence is sure, nothing
    //! can have slipped before it, so the frames before it get their verdicts.
    verdict_list follow(int value, std::int64_t lost)
    {
        if (!d_shift)
            return {};
        const double evidence_bits = weigh(d_next, value, lost);
        d_bits_against = std::max(0.0, d_bits_against - evidence_bits);
        d_in_step = d_in_step && d_bits_against < doubt_bits;
        d_bits_for = std::max(0.0, d_bits_for + evidence_bits);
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

    //! The verdicts that the oldest \p count open frames have if nothing has slipped.
    verdict_list unslipped(std::size_t count) const
    {
        verdict_list verdicts;
        if (count == 0 || !d_shift)
            return verdicts;
        std::int64_t next_place = d_number + *d_shift + 1;
        state next = d_next;
        for (std::size_t i = 0; i < count; ++i) {
            const std::int64_t place = d_open[i].number + *d_shift;
            next = d_sequence.skipped(next, place - next_place);
            next_place = place + 1;
            verdicts.push_back({ place, d_sequence.next(next) == d_open[i].value });
        }
        return verdicts;
    }

    //! Gives the oldest \p count open frames their final verdicts.
    verdict_list close(std::size_t count)
    {
        verdict_list verdicts = unslipped(count);
        d_open.erase(d_open.begin(), d_open.begin() + static_cast<std::ptrdiff_t>(count));
        d_frames_before_run -= std::min(count, d_frames_before_run);
        return entered(std::move(verdicts));
    }

    //! The verdicts that the open frames would get if the input ended now.
    verdict_list provisional() const
    {
        verdict_list verdicts = unslipped(d_open.size());
        const auto is_right = [](const pattern_verdict& one) { return one.is_right; };
        if (std::all_of(verdicts.begin(), verdicts.end(), is_right))
            return verdicts;
        return place_frames(d_sequence, d_open, d_shift, std::nullopt);
    }

    //! Counts the verdicts in the ledger, and passes them on.
    verdict_list entered(verdict_list verdicts)
    {
        d_ledger.add(verdicts);
        return verdicts;
    }

    const pattern_sequence d_sequence;
    const pattern_evidence d_evidence;
    pattern_ledger d_ledger;
    pattern_frames d_open;
    std::int64_t d_number = 0; // The last frame's pattern_frame::number.
    std::optional<std::uint64_t> d_frame_number; // The number that came with that frame.

    std::uint32_t d_recent_bits = 0;
    int d_recent_count = 0; // How many of those bits came without a break.
    std::vector<guess> d_guesses;

    // The place that is followed, as its shift and as the state for the next frame.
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
