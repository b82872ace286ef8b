// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/frame_counter.h"
#include "air/front_end.h"
#include "frame_reader.h"
#include "offset_search.h"
#include "synchroniser.h"
#include "word_check.h"

namespace gr::tfci::air::fdd {

//! Returns \p format, or refuses one that no FDD receiver takes.
input_format checked_input(const input_format& format);

//! What to receive.
struct receiver_settings {
    bool is_uplink = false;
    //! On the downlink it may be any_cell.
    int scrambling_code = any_cell;
    int uplink_slot_format = 0;
    int dpdch_sf = 0;
    downlink_channel channel;
    int downlink_slot_format = -1;
    //! Empty, or the first slot and the slots of the gap that some frames have.
    std::vector<int> gap;
    //! Whether a word that is in doubt is kept back.
    bool withholds = true;
    //! The code of the words, if the user has named it.
    std::optional<code> tfci_code;

    bool operator==(const receiver_settings& other) const;

    //! Refuses settings that cannot be received.
    void check() const;
    channel_layout layout() const;
    //! None for a channel of all bits.
    std::vector<frame_shape> shapes() const;
    bool searches_offset() const { return !is_uplink && channel.offset < 0; }
};

//! Baseband in, frames and status out: the front end, a synchroniser and its readers.
class receiver
{
public:
    receiver(const receiver_settings& settings,
             const input_format& format,
             std::unique_ptr<search_executor> executor,
             bool live);

    void push(const sample* in, std::size_t count);
    void declare_gap(double seconds);
    void read_data(bool is_wanted) { d_wants_data = is_wanted; }
    void tune(double freq_offset_hz) { d_input.tune(freq_offset_hz); }
    //! There is no more input.
    void finish() { d_input.finish(); }

    //! Takes other settings for the same link.
    void change(const receiver_settings& settings);

    //! Starts again at input 0.
    void reset();

    //! Whether step() has something to do before more input comes.
    bool has_work() const;

    //! Tries one frame, or starts or collects a search.
    void step();

    lock_state state() const { return d_status.state; }

    // What the steps have given, the oldest first. The caller empties them.
    std::deque<received_frame> frames;
    std::deque<receiver_status> reports;

private:
    //! Everything that depends on the channel and the code.
    struct readers {
        explicit readers(const receiver_settings& settings);

        frame_reader bits;
        std::optional<word_check> check;
        std::optional<offset_search> offsets;
    };

    link_target target() const;
    void read(const tracked_frame& frame);
    void begin_signal(const tracked_frame& frame);
    bool is_at_break() const;
    bool input_is_spent() const;
    void steer_offset();
    void release_held(double position, bool is_at_break);
    void deliver(read_frame frame);
    void note_state(double tried_start);
    void report();

    receiver_settings d_settings;
    const double d_input_rate;
    front_end d_input;
    synchroniser d_synchroniser;
    readers d_readers;
    frame_counter d_counter;
    bool d_wants_data = false;
    int d_signal_number = -1;
    int d_signal_frames = 0;
    double d_earliest_start = 0; // Frames before it are passed on or given up.
    double d_tried_until = 0;    // Frames before it are being read for a second time.
    receiver_status d_status;
    receiver_status d_reported;
    int d_frames_since_report = 0;
};

} // namespace gr::tfci::air::fdd
