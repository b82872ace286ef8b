// SPDX-License-Identifier: GPL-3.0-or-later
#include "pattern_slips.h"

#include <algorithm>
#include <cmath>

namespace gr::tfci {
namespace {

using shift_list = std::vector<std::int64_t>;

//! This many shifts are tried after the first one, and before the last.
constexpr std::int64_t near_shifts = 512;
//! Fewer are tried if the last shift is unknown, since that case may come at every frame.
constexpr std::int64_t open_shifts = 64;

// What a slip costs a path in bits, beside the log2(shifts) bits that name its size. If
// the shift at one end is unknown, nothing confirms the slip. It then costs more than a
// single frame can gain, so that a wrong frame is not taken for a slip.
constexpr double known_slip_bits = 3;
constexpr double unknown_slip_bits = 13;

//! The shifts to try. Of a long range, only those near its two ends are taken.
shift_list shifts_between(std::int64_t first, std::int64_t last)
{
    if (last < first) // The pattern has started again.
        return { first, last };
    shift_list shifts;
    for (std::int64_t shift = first; shift <= last; ++shift) {
        if (shift > first + near_shifts)
            shift = std::max(shift, last - near_shifts);
        shifts.push_back(shift);
    }
    return shifts;
}

struct path_ends {
    bool is_first_known, is_last_known;
};

//! Viterbi's algorithm over \p shifts, which a path takes in their order.
std::vector<pattern_verdict> best_path(const pattern_sequence& sequence,
                                       const pattern_frames& frames,
                                       const shift_list& shifts,
                                       path_ends ends)
{
    const pattern_evidence evidence(sequence.bits());
    const std::size_t count = shifts.size();
    const bool are_ends_known = ends.is_first_known && ends.is_last_known;
    const double slip_bits =
        std::log2(count) + (are_ends_known ? known_slip_bits : unknown_slip_bits);
    // If the first shift is known, a path that starts at any other has slipped once.
    std::vector<double> scores(count, ends.is_first_known ? -slip_bits : 0);
    scores[0] = 0;
    std::vector<pattern_sequence::state> states;
    for (const std::int64_t shift : shifts)
        states.push_back(sequence.at(frames[0].number + shift));

    struct choice {
        std::uint16_t came_from;
        bool is_right;
    };
    std::vector<choice> choices(frames.size() * count);
    for (std::size_t i = 0; i < frames.size(); ++i) {
        const std::int64_t lost = i > 0 ? frames[i].number - frames[i - 1].number - 1 : 0;
        double slipped = -HUGE_VAL; // The best score of an earlier shift, less a slip.
        for (std::size_t at = 0, earlier = 0; at < count; ++at) {
            states[at] = sequence.skipped(states[at], lost);
            const bool is_right = sequence.next(states[at]) == frames[i].value;
            const double stayed = scores[at];
            const std::size_t came_from = slipped > stayed ? earlier : at;
            choices[i * count + at] = { static_cast<std::uint16_t>(came_from), is_right };
            scores[at] = std::max(stayed, slipped) + evidence.of(is_right);
            if (stayed - slip_bits > slipped) {
                slipped = stayed - slip_bits;
                earlier = at;
            }
        }
    }

    // If the last shift is known, a path that ends at any other needs one more slip.
    if (ends.is_last_known)
        scores.back() += slip_bits;
    std::size_t at = std::max_element(scores.begin(), scores.end()) - scores.begin();
    std::vector<pattern_verdict> verdicts(frames.size());
    for (std::size_t i = frames.size(); i-- > 0;) {
        const choice& chosen = choices[i * count + at];
        verdicts[i] = { frames[i].number + shifts[at], chosen.is_right };
        at = chosen.came_from;
    }
    return verdicts;
}

} // namespace

// A frame in step is taken to be right with the chance 2^(-bits / 4). That is low, so
// that a link with mostly wrong frames still counts as in step. At a wrong place the
// chance is 2^-bits, so a right frame gives log2 of their ratio, which is 0.75 x bits.
pattern_evidence::pattern_evidence(int bits)
    : right(0.75 * bits),
      wrong(std::log2((1 - std::exp2(-bits / 4.0)) / (1 - std::exp2(-bits))))
{
}

std::vector<pattern_verdict> place_frames(const pattern_sequence& sequence,
                                          const pattern_frames& frames,
                                          std::optional<std::int64_t> first_shift,
                                          std::optional<std::int64_t> last_shift)
{
    if (frames.empty())
        return {};
    std::int64_t first = first_shift.value_or(last_shift.value_or(0) - near_shifts);
    std::int64_t last = last_shift.value_or(first + open_shifts);
    // A first run estimates the shift at an unknown end, and a second takes it as known.
    if (!first_shift || !last_shift) {
        const auto rough = best_path(sequence, frames, shifts_between(first, last),
                                     { first_shift.has_value(), last_shift.has_value() });
        first = first_shift.value_or(rough.front().place - frames.front().number);
        last = last_shift.value_or(rough.back().place - frames.back().number);
    }
    return best_path(sequence, frames, shifts_between(first, last), { true, true });
}

} // namespace gr::tfci
