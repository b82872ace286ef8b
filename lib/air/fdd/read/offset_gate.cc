// SPDX-License-Identifier: GPL-3.0-or-later
#include "offset_gate.h"

#include <utility>

namespace gr::tfci::air::fdd {
namespace {

constexpr int most_held_frames = 50; // Half a second.

bool contains(const std::vector<int>& offsets, int offset)
{
    return std::find(offsets.begin(), offsets.end(), offset) != offsets.end();
}

} // namespace

offset_gate::offset_gate(const channel_layout& channel,
                         const code& tfci_code,
                         const std::vector<frame_shape>& shapes)
    : d_channel(channel),
      d_scores(channel, tfci_code, shapes),
      d_pieces(frame_slots * channel.slot_pieces()),
      d_open(d_scores.open_offsets())
{
}

void offset_gate::reset()
{
    d_scores.reset();
    d_held.clear();
    d_weighed_until.reset();
    d_open = d_scores.open_offsets();
    d_closed_until.clear();
    d_steady_frames = 0;
    d_was_overturned = false;
    d_reported.reset();
}

void offset_gate::weigh(const tracked_frame& frame)
{
    // From the end of the last weighed frame to this one's start. It is negative if they
    // overlap, as they do when frames are cut again.
    const double unseen_samples =
        frame.timing.start - d_weighed_until.value_or(-HUGE_VAL);
    if (unseen_samples < -frame_samples / 2.0)
        return;
    d_weighed_until = frame.timing.start + frame_samples;
    despread(frame, d_channel, 0, static_cast<int>(d_pieces.size()), d_pieces.data());
    const bool follows = std::abs(unseen_samples) < symbol_samples / 2.0;
    d_scores.add(d_pieces, frame.offset, frame.antennas(), follows);
    if (!d_scores.has_evidence())
        return;

    const std::vector<int> before = std::exchange(d_open, d_scores.open_offsets());
    for (int offset = 0; offset < frame_symbols; ++offset)
        if (!contains(d_open, offset))
            d_closed_until[offset] = *d_weighed_until;
    const bool is_steady = std::any_of(d_open.begin(), d_open.end(), [&](int offset) {
        return contains(before, offset);
    });
    d_steady_frames = is_steady ? std::min(d_steady_frames + 1, most_held_frames) : 1;
    d_was_overturned = d_was_overturned || !is_steady;
    if (d_open.size() == 1 && is_believed(false))
        d_reported = d_open;
}

//! Whether the open offsets have lasted long enough to act on. A single frame can
//! mislead, since some offset always fits best, even in a spliced frame or in random
//! bits. So it takes two frames, unless no second will come, and three once they have
//! been overturned.
bool offset_gate::is_believed(bool no_frame_follows) const
{
    if (d_was_overturned)
        return d_steady_frames > 2;
    return d_steady_frames > 1 || no_frame_follows;
}

std::optional<int> offset_gate::better_offset(int offset, bool no_frame_follows) const
{
    const bool must_move =
        !d_open.empty() && !contains(d_open, offset) && is_believed(no_frame_follows);
    return must_move ? std::optional(d_open[0]) : std::nullopt;
}

std::optional<read_frame> offset_gate::release(double position, bool no_frame_follows)
{
    if (d_held.empty())
        return std::nullopt;
    const double start = d_held.front().timing.start;
    const bool is_open = contains(d_open, d_held.front().offset);
    const bool is_settled =
        is_open && d_open.size() == 1 && is_believed(no_frame_follows);
    const bool next_is_weighed = d_weighed_until > start + 1.5 * frame_samples;
    const bool is_confirmed = is_settled && (next_is_weighed || no_frame_follows);
    const bool has_timed_out = position - start > most_held_frames * frame_samples;
    if (!is_confirmed && !has_timed_out)
        return std::nullopt;

    read_frame result = std::move(d_held.front());
    d_held.pop_front();
    // A channel that moves was elsewhere before, and a shifted word can be a codeword
    // too.
    const auto closed = d_closed_until.find(result.offset);
    if (closed != d_closed_until.end() && start < closed->second - symbol_samples / 2.0)
        result.doubt = reason::open_offset;
    if (is_settled) {
        d_reported = d_open;
        return result;
    }
    // The wait has run out. A lone open offset that has not settled may only be the best
    // fit to one frame, so it is neither reported nor asked for its value.
    const bool has_choices = d_open.size() > 1 && d_scores.has_clear_words();
    d_reported = has_choices ? d_open : std::vector<int>();
    const std::optional<int> agreed =
        has_choices ? d_scores.agreed_value() : std::nullopt;
    // A frame without a word may be silent, or only cut at the wrong offset. It is taken
    // as silent if no offset has words, or if its own is open and those agree.
    const bool all_agree = result.value
                               ? is_open && result.value == agreed
                               : !d_scores.has_clear_words() || (is_open && agreed);
    if (!all_agree)
        result.doubt = reason::open_offset;
    return result;
}

} // namespace gr::tfci::air::fdd
