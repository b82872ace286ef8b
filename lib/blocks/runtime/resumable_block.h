// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/buffer_reader.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace gr::tfci {

//! The signature of ports that all carry T.
template <typename T>
gr::io_signature::sptr ports_of(int least = 1, int most = 1)
{
    return gr::io_signature::make(least, most, sizeof(T));
}

/*!
 * A block whose streams go on across unlock().
 *
 * GNU Radio 3.10 empties every buffer at unlock(), and counts items from 0 again. This
 * class saves what the buffers beside it held, and counts from the start of the run.
 * Items that stock blocks lose before it come as zeros, under inner_tags::lost.
 */
class resumable_block : virtual public gr::block
{
public:
    //! GNU Radio calls this after the threads have stopped, and before it empties.
    bool check_topology(int inputs, int outputs) override;
    bool start() final;

protected:
    struct unread_items {
        const char* items;
        int count;
        std::uint64_t position;
    };

    //! From start(), unless that follows an unlock().
    virtual void begin_run() = 0;

    //! From start(), after an unlock().
    virtual void resume() {}

    //! Whether the last start() began a run, or found this input wired anew.
    bool is_new_stream(int port) const { return d_inputs[port].is_new_stream; }

    //! How many items the last start() wrote to this output again.
    int resent_items(int port) const { return d_outputs[port].resent_items; }

    //! The saved items if there are any, and otherwise up to half of the buffer.
    unread_items unread(int port) const;

    //! The tags of the next \p count items of unread(), in order and by position.
    std::vector<gr::tag_t> unread_tags(int port, int count);

    //! In place of consume().
    void take(int port, int count);

    //! Tells the blocks before this one of the space that take() has made.
    void wake_writers();

    //! Tags the item that is \p ahead of the first that the scheduler will offer.
    void tag_input(int port, int ahead, const pmt::pmt_t& key, const pmt::pmt_t& value);

    //! Whether unread() has items though the scheduler has none.
    bool has_saved_items(int port) const;

    //! From forecast(), which alone can learn of the end before a block is stopped.
    bool input_has_ended(int port) const;

private:
    //! Items of one stream, with tags that count from the first.
    struct excerpt {
        std::vector<char> bytes;
        std::vector<gr::tag_t> tags;
    };

    struct input_port {
        std::size_t item_size = 0;
        std::uint64_t position = 0; // Of the next unread item.
        std::vector<char> saved;    // Its last item comes before the scheduler's first.
        std::size_t saved_bytes_read = 0;
        std::vector<gr::tag_t> tags; // Of saved items, and from tag_input().
        bool is_new_stream = true;

        excerpt at_pause;
        std::vector<std::weak_ptr<gr::buffer_reader>> path_at_pause;

        int saved_items() const;
    };

    struct output_port {
        int resent_items = 0;
        excerpt at_pause;
        bool loses_items = false;
    };

    static void save_input(input_port& port, const gr::buffer_reader_sptr& reader);
    static void save_output(output_port& port, gr::buffer& buffer);
    void restore_input(int port);
    void restore_output(int port);

    std::weak_ptr<gr::block_detail> d_run; // A new run has a new one.
    std::vector<input_port> d_inputs;
    std::vector<output_port> d_outputs;
};

} // namespace gr::tfci
