// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "resumable_block.h"
#include "wiring.h"
#include "word_tags.h"

#include <gnuradio/block_detail.h>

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
class word_block : public resumable_block, public wired_block, private word_tags::shape
{
public:
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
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

    //! Whether this run has had an unlock().
    bool has_resumed() const { return d_has_resumed; }

    //! From process(): reports each word in which a port has a byte above 2 (DTX).
    void report_packed_bytes(int words);

    //! Goes back to the block's parameters, for a new run.
    virtual void reset_run() {}

    //! Called when the neighbours may have changed, before any word.
    virtual void meet_neighbours() {}

    //! Called before a word's controls. Returning true has it processed on its own.
    virtual bool prepare_word() { return false; }

    /*!
     * Obeys a tag of word_tags::add_control(), before the word that it starts. Throws a
     * std::exception, having changed nothing, if the value is malformed.
     */
    virtual void control(const gr::tag_t& /*tag*/) {}

    //! Undoes a control() of one word. Returns true to be called after the next word too.
    virtual bool end_control() { return false; }

    //! How many inputs, from the first, carry words. The subclass reads any others.
    virtual int word_inputs() const { return connected_inputs(); }

    //! Called after a word's controls, until it has all that the word needs of those.
    virtual bool read_other_inputs() { return true; }

    //! From reset_run(), prepare_word(), control() or end_control(): the items in a word
    //! from now on.
    void set_word_sizes(int input_size, int output_size);

private:
    struct input_port {
        std::size_t item_size = 0;
        const char* next = nullptr; // The unread part of this call's items.
        int left = 0;
        int taken = 0;
        std::vector<char> partial;
        int filled = 0;
        const void* words = nullptr;

        void advance(int items);
    };

    struct output_port {
        std::size_t item_size = 0;
        char* next = nullptr;
        std::vector<char> queue; // Finished words that wait for space, or for a length.
        void* words = nullptr;
    };

    //! Where the words of an output began after the last start(), for a new reader.
    struct word_phase {
        int word_items = 1;
        int items_before_a_word = 0;
    };

    void begin_run() final;
    void resume() final;
    void check_inputs();
    void align_new_stream(int port);

    bool work_on_unread();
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

    std::vector<input_port> d_inputs;
    std::vector<output_port> d_outputs;
    std::vector<word_phase> d_phases;
    bool d_has_resumed = false;
    bool d_has_checked_inputs = false;
    std::uint64_t d_written = 0; // Output items since the run began.
    int d_space_items = 0;
    int d_queue_items = 0;
    int d_queue_sent = 0;
    bool d_open = false;             // The current word's control tags have been read.
    bool d_controlled = false;       // It had one.
    bool d_alone = false;            // prepare_word() wants it processed on its own.
    bool d_waits_for_others = false; // read_other_inputs() needs more.
};

} // namespace gr::tfci
