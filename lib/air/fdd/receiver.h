// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/read/broadcast_reader.h"
#include "air/fdd/read/frame_reader.h"
#include "air/fdd/read/offset_gate.h"
#include "air/fdd/read/word_check.h"
#include "air/fdd/search/search.h"
#include "air/receiver_core.h"

namespace gr::tfci::air::fdd {

//! What to receive.
struct receiver_settings {
    bool is_uplink = false;
    //! On the downlink it may be any_cell.
    int scrambling_code = any_cell;
    int uplink_slot_format = 0;
    int dpdch_sf = 0;
    downlink_channel channel;
    int downlink_slot_format = -1;
    //! Empty, or the first slot and the length of the gap that compressed frames have.
    std::vector<int> gap;
    //! Whether a word that is in doubt is kept back.
    bool withholds = true;
    //! The code of the words, if the user has named it.
    std::optional<code> tfci_code;

    bool operator==(const receiver_settings& other) const;

    //! Refuses settings that cannot be received.
    void check() const;
    //! Refuses settings that have no data bits to give.
    void check_has_data() const;
    int frame_bits() const { return layout().frame_bits(); }
    channel_layout layout() const;
    //! The shapes that a frame may have. The types "all" and "p-ccpch" have no fields,
    //! and so no shapes.
    std::vector<frame_shape> shapes() const;
    bool searches_offset() const { return !is_uplink && channel.offset < 0; }
    bool is_broadcast() const { return !is_uplink && channel.type == "p-ccpch"; }
    link_target target() const;
};

/*!
 * Baseband in, frames and status out: the front end, a synchroniser and its readers.
 *
 * A frame_reader takes the bits from each tracked frame, and a word_check says whether
 * to trust its TFCI. If the frame offset is not given, frames then wait in an
 * offset_gate. When that rules out the offset in use, the synchroniser goes back and cuts
 * the waiting frames again at a better one.
 */
class receiver : public receiver_core<link_parts>
{
public:
    using settings_type = receiver_settings;

    //! Returns \p format, or refuses one that no FDD receiver takes.
    static input_format checked_input(const input_format& format);

    receiver(const receiver_settings& settings,
             const input_format& format,
             std::unique_ptr<search_executor> executor,
             bool live);

    //! Takes other settings for the same link.
    void change(const receiver_settings& settings);

    //! Starts again at input 0.
    void reset();

    //! Whether step() has something to do before more input comes.
    bool has_work() const;

    //! Tries one frame, or starts or collects a search.
    void step();

private:
    //! Everything that depends on the channel and the code.
    struct readers {
        explicit readers(const receiver_settings& settings);

        frame_reader bits;
        broadcast_reader broadcast;
        std::optional<word_check> check;
        std::optional<offset_gate> offsets;
    };

    void read(const tracked_frame& frame);
    void begin_signal(const tracked_frame& frame);
    bool no_frame_follows() const;
    bool follows_same_signal() const;
    void steer_offset();
    void release_held(double position, bool no_frame_follows);
    void release_all_held();
    void set_offset(int offset);
    void pass_on(read_frame frame);
    void note_new_state(double tried_start);
    void report_with_offsets();

    receiver_settings d_settings;
    readers d_readers;
    unsigned d_frames_read = 0;
    int d_signal_number = -1;
    //! How many frames of this signal the gate has been given to weigh, up to a limit.
    int d_signal_frames = 0;
    //! Frames that start before this sample have been passed on or given up.
    double d_earliest_start = 0;
    //! A frame that starts before this sample is being read for a second time.
    double d_tried_until = 0;
};

} // namespace gr::tfci::air::fdd
