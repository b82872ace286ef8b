// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/live_setting.h"
#include "blocks/runtime/tag_values.h"
#include "blocks/runtime/word_block.h"

#include <gnuradio/tfci/first_interleaver.h>
#include <gnuradio/tfci/maps.h>

namespace gr::tfci {
namespace {

struct tti_settings {
    std::vector<int> segments;
    std::string prune;
    bool keep_pruned;
};

struct tti_tables {
    explicit tti_tables(tti_settings wanted)
        : settings(std::move(wanted)),
          forward(first_interleaving(
              settings.segments, settings.prune, settings.keep_pruned)),
          backward(forward.map.inverse())
    {
    }

    tti_settings settings;
    interleaving forward;
    // Both blocks use this inverse map, which lists the items in the order before
    // interleaving. That order touches each cache line once, in the input and the output.
    position_map backward;
};

/*!
 * How many items of a TTI with these \p segments are missing before a received frame,
 * if \p filled have come. Frames that are not the segments can only be counted on.
 */
std::optional<long>
items_to_erase(std::vector<int> segments, int filled, const data_frame& frame)
{
    segments.erase(std::remove(segments.begin(), segments.end(), 0), segments.end());
    std::size_t next = 0;
    while (filled > 0)
        filled -= segments[next++];
    const bool is_a_segment =
        filled == 0 && std::count(segments.begin(), segments.end(), frame.items) > 0;
    if (!is_a_segment || !frame.lost_before)
        return frame.lost_before == 0 ? std::optional(0) : std::nullopt;

    // A frame of the wrong size shows that the receiver did not begin with a TTI.
    long items = 0;
    for (long lost = 0;
         lost < *frame.lost_before || segments[next % segments.size()] != frame.items;
         ++lost)
        items += segments[next++ % segments.size()];
    return items;
}

using segments_setting = live_setting<std::vector<int>>;
using prune_setting = live_setting<std::string>;

//! The interleaver or the deinterleaver. Its word is one transmission time interval
//! (TTI). The interleaver announces new settings in tags, which the deinterleaver obeys.
template <typename Interface, typename T, bool Interleaves>
class tti_block : public Interface,
                  public word_block,
                  public segments_setting::sender,
                  public prune_setting::sender
{
public:
    tti_block(tti_tables tables,
              T marker,
              const std::string& start_tag,
              const std::string& length_tag)
        : gr::block(Interleaves ? "first_interleaver" : "first_deinterleaver",
                    ports_of<T>(),
                    ports_of<T>()),
          word_block(map_of(tables).input_size(),
                     map_of(tables).output_size(),
                     start_tag,
                     length_tag),
          d_segments(std::make_shared<segments_setting>(tables.settings.segments)),
          d_prune(std::make_shared<prune_setting>(tables.settings.prune)),
          d_keep_pruned(tables.settings.keep_pruned),
          d_tables(std::move(tables)),
          d_marker(marker)
    {
        tagger().add_control(tags::segments, word_tags::scope::until_next);
        tagger().add_control(tags::prune, word_tags::scope::until_next);
        if (Interleaves) {
            segments_setting::sender::announced = d_segments;
            prune_setting::sender::announced = d_prune;
        }
    }

    void set_segments(const std::vector<int>& segments) override
    {
        // The result is not needed, but the call throws if the segments are wrong.
        first_interleaving(segments, d_prune->latest(), d_keep_pruned);
        d_segments->set(segments);
    }

    void set_prune(const std::string& prune) override
    {
        first_interleaving(d_segments->latest(), prune, d_keep_pruned);
        d_prune->set(prune);
    }

    std::optional<shared_parameters> applies() const override
    {
        return Interleaves ? parameters() : std::nullopt;
    }

    std::optional<shared_parameters> undoes() const override
    {
        return Interleaves ? std::nullopt : parameters();
    }

private:
    std::optional<shared_parameters> parameters() const
    {
        std::string text;
        for (const int segment : d_segments->latest())
            text += std::to_string(segment) + ", ";
        return shared_parameters{ "segments", text + "prune " + d_prune->latest() +
                                                  (d_keep_pruned ? ", kept" : "") };
    }

    word_kind output_kind() const override { return word_kind::several_words; }

    std::optional<long> items_lost_before(const data_frame& frame,
                                          int filled) const override
    {
        return Interleaves ? word_block::items_lost_before(frame, filled)
                           : items_to_erase(d_tables.forward.frames, filled, frame);
    }

    static const position_map& map_of(const tti_tables& tables)
    {
        return Interleaves ? tables.forward.map : tables.backward;
    }

    //! Switches to these settings. If they are wrong, it throws and changes nothing.
    void use(const std::vector<int>& segments, const std::string& prune)
    {
        if (segments != d_tables.settings.segments || prune != d_tables.settings.prune)
            d_tables = tti_tables({ segments, prune, d_keep_pruned });
        set_word_sizes(map_of(d_tables).input_size(), map_of(d_tables).output_size());
    }

    //! Switches to what the setters asked for. An interleaver tags what is new.
    void use_settings(bool new_segments, bool new_prune)
    {
        try {
            use(d_segments->current(), d_prune->current());
        } catch (const std::invalid_argument& error) {
            // Each setter checks against the other's old value, so the pair can be wrong.
            tagger().report_next_word("a new setting was ignored", error.what());
            keep_settings();
            return;
        }
        const std::vector<int>& segments = d_segments->current();
        if (Interleaves && new_segments)
            tagger().tag_next_word(d_segments_key,
                                   pmt::init_s32vector(segments.size(), segments));
        if (Interleaves && new_prune)
            tagger().tag_next_word(pmt::intern(tags::prune),
                                   pmt::intern(d_prune->current()));
    }

    //! Sets d_segments and d_prune to the values that the tables in use were built from.
    void keep_settings()
    {
        d_segments->keep(d_tables.settings.segments);
        d_prune->keep(d_tables.settings.prune);
    }

    void reset_run() override { use_settings(d_segments->reset(), d_prune->reset()); }

    void meet_neighbours() override
    {
        if (!Interleaves) {
            d_segments->find_sender(this);
            d_prune->find_sender(this);
        }
    }

    void meet_input(int port) override
    {
        d_segments->note_loss();
        d_prune->note_loss();
        word_block::meet_input(port);
    }

    bool knows_settings() const override
    {
        return !d_segments->is_in_doubt() && !d_prune->is_in_doubt();
    }

    bool prepare_word() override
    {
        const bool new_segments = d_segments->update(), new_prune = d_prune->update();
        if (new_segments || new_prune)
            use_settings(new_segments, new_prune);
        return false;
    }

    void control(const gr::tag_t& tag) override
    {
        if (tag.key == d_segments_key) {
            use(integers_of(tag.value), d_prune->current());
            d_segments->obey_tag(d_tables.settings.segments);
        } else {
            use(d_segments->current(), name_of(tag.value));
            d_prune->obey_tag(d_tables.settings.prune);
        }
    }

    std::optional<long> output_items_of(long words) const override
    {
        // A later TTI may have another number of prune bits.
        return d_keep_pruned ? std::nullopt : std::optional(words * output_size());
    }

    int place_tag(const gr::tag_t& tag, int item) const override
    {
        if (tag.key == d_frame_key)
            return -1; // The input's frames are not those of the output.
        // A tag follows its item, whose output place is in the opposite direction's map.
        // A marker of a pruned bit has no such place, so its tag goes to the first item.
        const position_map& opposite =
            Interleaves ? d_tables.backward : d_tables.forward.map;
        return std::max(0, opposite.sources()[item]);
    }

    void process(int words) override
    {
        if constexpr (Interleaves) {
            if (d_keep_pruned)
                std::fill_n(output<T>(), words * output_size(), d_marker);
            d_tables.backward.scatter(input<T>(), output<T>(), words);
            tag_frames(words);
        } else {
            d_tables.backward.gather(input<T>(), output<T>(), words);
        }
    }

    //! Tags the first item of each frame with the frame's length.
    void tag_frames(int words)
    {
        int first = 0;
        for (const int length : d_tables.forward.frames) {
            const pmt::pmt_t value = pmt::from_long(length);
            for (int word = 0; word < words && length > 0; ++word)
                tagger().tag_word(word, first, d_frame_key, value);
            first += length;
        }
    }

    const std::shared_ptr<segments_setting> d_segments;
    const std::shared_ptr<prune_setting> d_prune;
    const bool d_keep_pruned;
    tti_tables d_tables;
    const T d_marker;
    const pmt::pmt_t d_segments_key = pmt::intern(tags::segments);
    const pmt::pmt_t d_frame_key = pmt::intern(tags::frame_len);
};

} // namespace

template <typename T>
typename first_interleaver<T>::sptr
first_interleaver<T>::make(const std::vector<int>& segments,
                           const std::string& prune,
                           bool keep_pruned,
                           T marker,
                           const std::string& start_tag,
                           const std::string& length_tag)
{
    return gnuradio::make_block_sptr<tti_block<first_interleaver, T, true>>(
        tti_tables({ segments, prune, keep_pruned }), marker, start_tag, length_tag);
}

template <typename T>
typename first_deinterleaver<T>::sptr
first_deinterleaver<T>::make(const std::vector<int>& segments,
                             const std::string& prune,
                             bool keep_pruned,
                             const std::string& start_tag,
                             const std::string& length_tag)
{
    return gnuradio::make_block_sptr<tti_block<first_deinterleaver, T, false>>(
        tti_tables({ segments, prune, keep_pruned }), T{}, start_tag, length_tag);
}

template class first_interleaver<std::uint8_t>;
template class first_interleaver<float>;
template class first_interleaver<gr_complex>;
template class first_deinterleaver<std::uint8_t>;
template class first_deinterleaver<float>;
template class first_deinterleaver<gr_complex>;

} // namespace gr::tfci
