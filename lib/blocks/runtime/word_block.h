// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_follower.h"
#include "resumable_block.h"
#include "wiring.h"
#include "word_tags.h"

#include <cstdint>
#include <string>
#include <vector>

namespace gr::tfci {

/*!
 * The one general_work of every block that turns words into words. A subclass states
 * the word sizes and implements process(). This class holds partial words itself, so
 * that a word may be larger than the scheduler's buffers and none waits for a batch.
 * It leaves the tags to word_tags.
 */
class word_block : public resumable_block, public wired_block, protected word_tags::shape
{
public:
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    using word_kind = word_tags::word_kind;

    struct input_port {
        const char* next = nullptr; // The unread part of this call's items.
        int left = 0;
        std::uint64_t position = 0;  // Of the next item, since the run began.
        std::vector<gr::tag_t> tags; // Of this call's items, by position.
        int filled = 0;              // The items that it holds of the next word.

        std::size_t item_size = 0;
        int taken = 0;
        std::vector<char> partial;
        const void* words = nullptr;
        frame_follower frames;
        bool has_met_frame = false; // Or found that none starts at the next item.
        long erased = 0;            // The zeros that come before that item.

        void advance(int items);
    };

    word_block(int input_size,
               int output_size,
               const std::string& start_tag,
               const std::string& length_tag);

    //! Turns \p words words at input() into words at output(). Must not throw.
    virtual void process(int words) = 0;

    template <typename T>
    const T* input(std::size_t port = 0) const
    {
        return port < d_inputs.size() ? static_cast<const T*>(d_inputs[port].words)
                                      : nullptr;
    }

    //! Null for a port that is not connected.
    template <typename T>
    T* output(std::size_t port = 0) const
    {
        return port < d_outputs.size() ? static_cast<T*>(d_outputs[port].words) : nullptr;
    }

    int input_size() const final { return d_input_size; }
    int output_size() const final { return d_output_size; }
    word_tags& tagger() { return d_tags; }

    int connected_inputs() const { return detail()->ninputs(); }

    input_port& input_at(std::size_t port)
    {
        return port < d_inputs.size() ? d_inputs[port]
                                      : d_side_inputs[port - d_inputs.size()];
    }

    //! From process(): reports each word in which a port has a byte above 2 (DTX).
    void report_packed_bytes(int words);

    void meet_input(int port) override;

    //! False has each word reported, as a control tag may have been lost.
    virtual bool knows_settings() const { return true; }

    //! Goes back to the block's parameters, for a new run.
    virtual void reset_run() {}

    //! Called before a word's controls. Returning true has it processed on its own.
    virtual bool prepare_word() { return false; }

    /*!
     * Obeys a tag of word_tags::add_control(), before the word that it starts. Throws a
     * std::exception, having changed nothing, if the value is malformed.
     */
    virtual void control(const gr::tag_t& /*tag*/) {}

    //! Undoes a control() of one word. Returns true to be called after the next word too.
    virtual bool end_control() { return false; }

    //! How many inputs, from the first, carry words. The others are side inputs.
    virtual int word_inputs() const { return connected_inputs(); }

    //! Called after a word's controls, until it has taken all that the word needs of
    //! those.
    virtual bool read_side_inputs() { return true; }

    //! How many zeros keep the words in step before a frame of a receiver's data, if that
    //! is known. The next word has \p filled items so far.
    virtual std::optional<long> items_lost_before(const data_frame& frame,
                                                  int /*filled*/) const
    {
        return frame.lost_before == 0 ? frame.lost_before : std::nullopt;
    }

    //! The tags::mapping of the output's compressed frames.
    virtual pmt::pmt_t output_mapping() const { return pmt::PMT_NIL; }

    //! From reset_run(), prepare_word(), control() or end_control(): the items in a word
    //! from now on.
    void set_word_sizes(int input_size, int output_size);

private:
    struct output_port {
        std::size_t item_size = 0;
        char* next = nullptr;
        std::vector<char> queue; // Finished words that wait for space, or for a length.
        void* words = nullptr;
    };

    void begin_run() final;
    word_grid output_grid() const final;
    std::optional<int> word_to_find(bool has_joined) const final;

    void offer(int port, const char* items, int count);
    void meet_frame(int port);
    void write_tags(std::uint64_t first_output);
    bool next_words();
    void open_word();
    int whole_words() const;
    bool fill(int port);
    void process_words(int words);
    void close_word();
    int queued_items() const { return d_queue_items - d_queue_sent; }
    int ready_items() const;
    bool drain();
    void advance_outputs(int items);

    int d_input_size;
    int d_output_size;
    word_tags d_tags;

    std::vector<input_port> d_inputs, d_side_inputs;
    std::vector<output_port> d_outputs;
    std::optional<std::string> d_parameter_warning; // It waits for the first word's tags.
    std::uint64_t d_written = 0;                    // Output items since the run began.
    std::int64_t d_regular_items = 0; // Output items since the word size last changed.
    int d_space_items = 0;
    int d_queue_items = 0;
    int d_queue_sent = 0;
    bool d_open = false;           // The current word's control tags have been read.
    bool d_controlled = false;     // It had one.
    bool d_alone = false;          // prepare_word() wants it processed on its own.
    bool d_waits_for_side = false; // read_side_inputs() needs more.
    bool d_has_logged_end = false;
};

} // namespace gr::tfci
