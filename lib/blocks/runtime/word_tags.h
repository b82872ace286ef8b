// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace gr::tfci {

/*!
 * Moves tags from input words to output words, and tags the words that were made from
 * bad input. It sees no items and no scheduler. Offsets count from the start of the run.
 *
 * A mark is a tag that describes its word rather than its item: a start, a length or a
 * control tag. Words pass in batches, of which only the first word may have a mark.
 */
class word_tags
{
public:
    //! How long a control tag holds.
    enum class scope { one_word, until_next };

    //! What an output word is to the blocks after it.
    enum class word_kind { one_word, part_of_a_word, several_words };

    static constexpr auto until_a_start_tag = std::numeric_limits<std::uint64_t>::max();

    //! What a block does to a word.
    class shape
    {
    public:
        virtual ~shape() = default;
        virtual int input_size() const = 0;
        virtual int output_size() const = 0;

        //! Where in its output word the tag of an item goes, or -1 to drop it.
        virtual int place_tag(const gr::tag_t& /*tag*/, int /*item*/) const { return 0; }

        virtual word_kind output_kind() const { return word_kind::one_word; }

        //! The output items of the next words, unless later tags can change that.
        virtual std::optional<long> output_items_of(long words) const
        {
            return words * output_size();
        }
    };

    using logger = std::function<void(const std::string&)>;

    //! An empty name turns that tag off. \p log hears of each kind of fault once a run.
    word_tags(const shape& words,
              const std::string& start_tag,
              const std::string& length_tag,
              logger log);

    void add_control(const char* key, scope lasts);

    //! Forgets every tag and position.
    void restart(int inputs);

    //! Gives an input's tags from \p position on, in order. They replace earlier ones.
    void arrive(int input, std::uint64_t position, const std::vector<gr::tag_t>& tags);

    //! The control tags that act on the next word, and have not been taken yet.
    std::vector<gr::tag_t> take_controls();

    //! The first item of the next word, from \p first on, at which another word starts.
    std::optional<int> cut(int input, int first) const;

    //! Whether this input has had a start tag, up to the next word's first item.
    bool is_aligned(int input) const;

    //! The next word ends after these items, and is not passed. The one after inherits.
    void drop(int input, int items);

    //! The next word ends after these items, and is passed with zeros for the rest.
    void pad(int input, int items);

    //! How many words may pass as a batch: from 1 to \p most.
    int batch_size(int most) const;

    //! Moves the tags of the next \p words words.
    void pass(int words);

    //! Tags the word that will pass next.
    void tag_next_word(const pmt::pmt_t& key, const pmt::pmt_t& value);
    void report_next_word(const std::string& cause, const std::string& detail = "");

    //! Reports the next word, and each later one that has an item of \p input before \p
    //! end.
    void report_until(int input, std::uint64_t end, const std::string& cause);

    //! Tags a word of the last batch.
    void tag_word(int word, int item, const pmt::pmt_t& key, const pmt::pmt_t& value);
    void report(int word, const std::string& cause);

    //! Where output must wait, because a length tag there lacks its value.
    std::optional<std::uint64_t> waits_at() const;

    //! The input has ended, so a length tag takes the count that it has.
    void end_input();

    //! Hands over the output's tags before \p end.
    std::vector<gr::tag_t> take_output(std::uint64_t end);

private:
    using tag_queue = std::multimap<std::uint64_t, gr::tag_t>;

    struct input_port {
        std::deque<gr::tag_t> tags; // From word_start on.
        std::uint64_t word_start = 0;
        bool has_given_controls = false;
        std::optional<int> cut_size; // Of a next word that was padded.
        std::optional<std::uint64_t> last_start_tag;
        std::map<std::string, std::uint64_t> damage; // Each cause, and where it ends.
    };

    //! One whose length tag waits for the last word.
    struct packet {
        tag_queue::iterator length_tag;
        std::uint64_t input_end;
        long output_items = 0;
    };

    bool is_start(const gr::tag_t& tag) const;
    bool is_mark(const gr::tag_t& tag) const;
    bool is_control(const gr::tag_t& tag) const;

    void read_mark(input_port& port, const gr::tag_t& tag);
    void carry(const gr::tag_t& tag);
    void log_spacing(const input_port& port, std::uint64_t start);
    void shorten_length_tag(std::uint64_t word_start);
    void limit_carried();
    void report_damage(int words);
    void pass_item_tags(input_port& port, int words);
    void pass_length_tag(gr::tag_t tag, std::uint64_t word_start);
    void count_packet(std::uint64_t word_start, int words);
    void end_packet(bool is_whole);
    tag_queue::iterator emit(gr::tag_t tag, int word, int item);
    pmt::pmt_t error_value(const std::string& cause, const std::string& detail = "");

    const shape& d_shape;
    const pmt::pmt_t d_start_key, d_length_key, d_error_key;
    const logger d_log;
    std::map<pmt::pmt_t, scope> d_controls;

    std::vector<input_port> d_inputs;
    std::vector<gr::tag_t> d_due;     // Control tags from inside an earlier word.
    std::vector<gr::tag_t> d_carried; // For the first item of the next word.
    std::optional<packet> d_packet;
    tag_queue d_output;
    std::uint64_t d_batch_start = 0, d_batch_end = 0; // In the output.
    std::set<std::string> d_logged;
};

} // namespace gr::tfci
