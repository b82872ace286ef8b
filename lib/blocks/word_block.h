// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace gr::tfci {

//! The signature of ports that all carry T.
template <typename T>
gr::io_signature::sptr ports_of(int least = 1, int most = 1)
{
    return gr::io_signature::make(least, most, sizeof(T));
}

/*!
 * The one general_work of every block that turns words into words. A subclass states
 * the word sizes and implements process(). This class moves the tags, realigns on a
 * start tag, and holds partial words itself, so that a word may be larger than the
 * scheduler's buffers and none waits for a batch.
 */
class word_block : virtual public gr::block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    //! How long a control tag holds.
    enum class scope { one_word, until_next };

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

    int input_size() const { return d_input_size; }
    int output_size() const { return d_output_size; }

    //! From process(): tags an item of one of its words, on every output.
    void add_word_tag(int word, int item, const pmt::pmt_t& key, const pmt::pmt_t& value);

    //! From process(): tags a word as made from bad input, and logs the cause once.
    void report(int word, const char* cause);

    //! From process(): reports each word in which a port has a byte above 2 (DTX).
    void report_packed_bytes(int words);

    //! Has tags of this key passed to control() before the word that they start.
    void set_control_tag(const char* key, scope lasts);

    //! Throws a std::exception, having changed nothing, if the value is malformed.
    virtual void control(const pmt::pmt_t& /*value*/) {}

    //! Undoes a control() of one word. Returns true to be called after the next word too.
    virtual bool end_control() { return false; }

    //! Called before a word. Returning true has that word processed on its own.
    virtual bool size_next_word() { return false; }

    //! From any of the three above: the items in a word from now on.
    void set_word_sizes(int input_size, int output_size);

    //! Where in its word a user's tag goes, or -1 to drop it.
    virtual int place_tag(const gr::tag_t& /*tag*/, int /*item*/) const { return 0; }

private:
    struct input_port {
        std::size_t item_size = 0;
        const char* next = nullptr; // The unread part of this call's items.
        std::uint64_t offset = 0;
        int left = 0;
        std::vector<gr::tag_t> tags;
        std::size_t next_tag = 0;
        std::vector<char> partial;
        int filled = 0;
        bool aligned = false; // Has seen a start tag.
        const void* words = nullptr;

        void advance(int items);
    };

    struct output_port {
        std::size_t item_size = 0;
        char* next = nullptr;
        std::vector<char> partial;
        void* words = nullptr;
    };

    struct held_tag {
        gr::tag_t tag;
        int item; // In the input word; -1 for a tag that belongs to the whole word.
    };

    bool next_words();
    void open_word();
    void apply_control(const pmt::pmt_t& value);
    int whole_words() const;
    void process_in_place(int words);
    bool fill(input_port& port);
    void cut_word(input_port& port);
    void process_partial();
    void close_word();
    bool drain();
    void advance_outputs(int items);

    bool is_mark(const gr::tag_t& tag) const;
    void hold_tags(input_port& port, int items);
    void hold_error(const char* cause, const std::string& detail = "");
    void release_tags();
    void move_tag(gr::tag_t tag, int word, int item);
    pmt::pmt_t error_value(const char* cause, const std::string& detail);

    int d_input_size;
    int d_output_size;
    const pmt::pmt_t d_start_key;
    const pmt::pmt_t d_length_key;
    const pmt::pmt_t d_error_key;
    pmt::pmt_t d_control_key = pmt::PMT_NIL;
    scope d_control_scope = scope::until_next;

    std::vector<input_port> d_inputs;
    std::vector<output_port> d_outputs;
    std::uint64_t d_output_offset = 0;
    int d_space = 0;
    int d_pending = 0; // Items of a finished word that still wait for space.
    int d_drained = 0;
    bool d_open = false;       // The current word's control tags have been read.
    bool d_controlled = false; // It had one.
    bool d_alone = false;
    std::vector<held_tag> d_held;
    std::vector<held_tag> d_late; // Control tags from inside the current word.
    std::set<const char*> d_logged;
};

} // namespace gr::tfci
