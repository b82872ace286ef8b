// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver.h"
#include "air/fdd/read/code_rows.h"
#include "codes/check.h"

#include <tuple>
#include <utility>

namespace gr::tfci::air::fdd {
namespace {

//! Even if the offset is given, this many frames of each signal are weighed, so that the
//! status can say which offsets fit.
constexpr int checked_frames = 20;
//! The code-domain power is measured in one frame of so many, which is enough for a
//! display.
constexpr unsigned code_power_frames = 5;

//! The user's code, or else the standard one at the length of the frame's TFCI fields.
code frame_code(const receiver_settings& settings)
{
    const int length = settings.shapes().empty() ? 0 : settings.layout().frame_bits();
    return settings.tfci_code.value_or(code("fdd", 10, length));
}

link_target target_after_check(const receiver_settings& settings)
{
    settings.check();
    return settings.target();
}

} // namespace

input_format receiver::checked_input(const input_format& format)
{
    return checked(format, 2e6, 61.44e6);
}

bool receiver_settings::operator==(const receiver_settings& other) const
{
    const auto parts = [](const receiver_settings& s) {
        return std::tuple(s.is_uplink, s.scrambling_code, s.uplink_slot_format,
                          s.channel.type, s.channel.sf, s.channel.ovsf, s.channel.offset,
                          s.tfci_code, s.dpdch_sf, s.downlink_slot_format, s.gap,
                          s.withholds);
    };
    return parts(*this) == parts(other);
}

void receiver_settings::check() const
{
    check_range("scrambling_code", scrambling_code, is_uplink ? 0 : any_cell,
                is_uplink ? (1 << 24) - 1 : primary_codes - 1);
    const int frame_bits = layout().frame_bits();
    // shapes() and dpdch_format() are called only for the errors that they throw.
    shapes();
    if (dpdch_sf != 0)
        dpdch_format(dpdch_sf);
    if (tfci_code && tfci_code->n() != frame_bits)
        refuse("the length of tfci_code", tfci_code->n(),
               "the frame's " + std::to_string(frame_bits));
}

void receiver_settings::check_has_data() const
{
    if (is_uplink && dpdch_sf == 0)
        refuse("dpdch_sf", 0, "a spreading factor, since the data output is connected");
    if (shapes().empty() && !is_broadcast())
        refuse("channel", "'all'", "s-ccpch or dpch, since the data output is connected");
}

link_target receiver_settings::target() const
{
    return { is_uplink, scrambling_code, uplink_slot_format,
             is_uplink ? 0 : std::max(0, channel.offset),
             is_uplink ? gap : std::vector<int>() };
}

channel_layout receiver_settings::layout() const
{
    return is_uplink ? uplink_channel_layout(uplink_slot_format)
                     : downlink_channel_layout(channel);
}

std::vector<frame_shape> receiver_settings::shapes() const
{
    if (is_uplink)
        return uplink_shapes(uplink_slot_format, gap);
    if (is_broadcast() && !gap.empty())
        throw std::invalid_argument("gap is given, but a P-CCPCH is never compressed");
    if (is_broadcast() || (channel.type == "all" && gap.empty()))
        return {};
    return downlink_shapes(channel, downlink_slot_format, gap);
}

receiver::readers::readers(const receiver_settings& settings)
    : bits(settings.layout(), settings.shapes(), settings.dpdch_sf, frame_code(settings))
{
    if (bits.shapes().empty())
        return;
    const bool is_sure_of_code =
        settings.tfci_code.has_value() || settings.searches_offset();
    check.emplace(frame_code(settings), is_sure_of_code);
    if (!settings.is_uplink)
        offsets.emplace(bits.channel(), frame_code(settings), bits.shapes());
}

receiver::receiver(const receiver_settings& settings,
                   const input_format& format,
                   std::unique_ptr<search_executor> executor,
                   bool live)
    : receiver_core(
          checked_input(format), target_after_check(settings), std::move(executor), live),
      d_settings(settings),
      d_readers(settings)
{
    reset();
}

void receiver::reset()
{
    restart(d_settings.target());
    d_readers = readers(d_settings);
    d_signal_number = -1;
    d_earliest_start = d_tried_until = 0;
}

void receiver::change(const receiver_settings& settings)
{
    release_all_held();
    const receiver_settings before = std::exchange(d_settings, settings);
    d_readers = readers(settings);
    d_signal_frames = 0;
    const bool has_other_pilots =
        settings.scrambling_code != before.scrambling_code ||
        settings.uplink_slot_format != before.uplink_slot_format ||
        (settings.is_uplink && settings.gap != before.gap);
    if (has_other_pilots)
        d_synchroniser.set_target(settings.target());
    else if (!settings.searches_offset() &&
             settings.channel.offset != before.channel.offset)
        set_offset(settings.channel.offset);
    if (d_synchroniser.state() == lock_state::searching)
        d_status.state = lock_state::searching;
    report_with_offsets();
}

void receiver::set_offset(int offset)
{
    link_target wanted = d_settings.target();
    wanted.offset = offset;
    d_synchroniser.recut(wanted, d_earliest_start);
}

//! Whether the signal or the input has ended, so that a held frame need not wait for the
//! next one.
bool receiver::no_frame_follows() const
{
    const lock_state state = d_synchroniser.state();
    return state == lock_state::coasting || state == lock_state::searching ||
           input_is_spent();
}

//! Whether the synchroniser is still on the signal that the last frame came from.
bool receiver::follows_same_signal() const
{
    return d_synchroniser.signal_number() == d_signal_number &&
           d_synchroniser.state() != lock_state::searching;
}

bool receiver::has_work() const
{
    return d_synchroniser.has_work() ||
           (input_is_spent() && d_readers.offsets && d_readers.offsets->holds_frames());
}

void receiver::step()
{
    const double tried_start = d_synchroniser.position();
    if (const std::optional<tracked_frame> frame = d_synchroniser.step())
        read(*frame);
    if (d_settings.searches_offset()) {
        steer_offset();
        release_held(input_is_spent() ? HUGE_VAL : d_synchroniser.position(),
                     no_frame_follows());
    }
    if (input_is_spent())
        d_synchroniser.ledger.close();
    note_new_state(tried_start);
    report_with_offsets();

    std::int64_t needed = d_synchroniser.oldest_needed();
    // Held frames may have to be cut again at another offset, so their samples are kept.
    if (d_settings.searches_offset())
        needed =
            std::min(needed, static_cast<std::int64_t>(d_earliest_start) - slot_samples);
    d_input.forget_before(needed);
}

void receiver::read(const tracked_frame& frame)
{
    if (frame.signal_number != d_signal_number)
        begin_signal(frame);
    received_frame out = note_frame(frame);
    if (d_wants_code_power && d_frames_read++ % code_power_frames == 0)
        code_powers.push_back(code_power_of(frame));
    if (d_settings.is_broadcast()) {
        out.data = out.soft = relative_to_pilot(d_readers.broadcast.read(frame));
        return pass_on({ std::move(out), frame.timing, frame.offset, {}, {} });
    }

    std::optional<offset_gate>& offsets = d_readers.offsets;
    if (offsets && (d_settings.searches_offset() || d_signal_frames < checked_frames)) {
        offsets->weigh(frame);
        d_signal_frames = std::min(d_signal_frames + 1, checked_frames);
    }
    frame_reader::contents bits = d_readers.bits.read(frame, d_wants_data);
    const auto verdict = d_readers.check ? d_readers.check->judge(bits.normal_tfci)
                                         : word_check::verdict{};
    out.soft = relative_to_pilot(std::move(bits.tfci));
    out.gap = bits.gap;
    out.data = relative_to_pilot(std::move(bits.data));
    read_frame result{ std::move(out), frame.timing, frame.offset, verdict.value,
                       bits.has_unknown_gap ? reason::other_gap : verdict.doubt };
    if (offsets && d_settings.searches_offset())
        offsets->hold(std::move(result));
    else
        pass_on(std::move(result));
}

void receiver::begin_signal(const tracked_frame& frame)
{
    release_all_held();
    report_with_offsets();
    d_tried_until = frame.timing.start - frame_samples;
    d_signal_number = frame.signal_number;
    d_signal_frames = 0;
    d_readers.bits.reset();
    d_readers.broadcast.reset();
    if (d_readers.offsets)
        d_readers.offsets->reset();
    if (d_readers.check && frame.scrambling_code != d_status.cell)
        d_readers.check->reset();
}

//! If the gate has ruled out the offset in use, this drops the held frames and sends the
//! synchroniser back to cut them at a better one.
void receiver::steer_offset()
{
    offset_gate& offsets = d_readers.offsets.value();
    const auto better =
        offsets.better_offset(d_synchroniser.target().offset, no_frame_follows());
    if (!better || !follows_same_signal())
        return;
    offsets.drop_held();
    // What was read at the wrong offset says nothing of the channel.
    d_readers.bits.reset();
    d_readers.check.value().reset();
    set_offset(*better);
}

void receiver::release_held(double position, bool no_frame_follows)
{
    while (d_readers.offsets && d_readers.offsets->holds_frames()) {
        std::optional<read_frame> frame =
            d_readers.offsets->release(position, no_frame_follows);
        if (!frame)
            break;
        pass_on(std::move(*frame));
    }
}

//! No frame can wait for a position of infinity, so the gate lets them all go.
void receiver::release_all_held() { release_held(HUGE_VAL, true); }

void receiver::pass_on(read_frame frame)
{
    d_earliest_start = frame.timing.start + frame_samples / 2.0;
    deliver(std::move(frame.out), frame.timing, frame.doubt, d_settings.withholds);
}

void receiver::note_new_state(double tried_start)
{
    // Going over old frames at a new offset is no change of state.
    const bool is_rereading =
        follows_same_signal() &&
        (d_synchroniser.state() == lock_state::confirming || tried_start < d_tried_until);
    if (!is_rereading)
        note_state(tried_start);
    d_tried_until = std::max(d_tried_until, tried_start);
}

void receiver::report_with_offsets()
{
    d_status.fitting_offsets =
        d_readers.offsets ? d_readers.offsets->fitting_offsets() : std::nullopt;
    d_status.offset.reset();
    const bool has_offset_to_report =
        !d_settings.searches_offset() || d_status.fitting_offsets.has_value();
    if (!d_settings.is_uplink && has_offset_to_report)
        d_status.offset = d_synchroniser.target().offset;
    report();
}

} // namespace gr::tfci::air::fdd
