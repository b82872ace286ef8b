// SPDX-License-Identifier: GPL-3.0-or-later
#include "tag_values.h"
#include "word_block.h"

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
    // Walking the plain side in order touches each cache line once, on both sides.
    position_map backward;
};

template <typename Interface, typename T, bool Interleaves>
class tti_block : public Interface, public word_block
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
          d_tables(std::move(tables)),
          d_marker(marker)
    {
        set_control_tag(tags::segments, scope::until_next);
    }

private:
    static const position_map& map_of(const tti_tables& tables)
    {
        return Interleaves ? tables.forward.map : tables.backward;
    }

    void control(const pmt::pmt_t& value) override
    {
        tti_settings wanted = d_tables.settings;
        wanted.segments = integers_of(value);
        if (wanted.segments != d_tables.settings.segments)
            d_tables = tti_tables(std::move(wanted));
        set_word_sizes(map_of(d_tables).input_size(), map_of(d_tables).output_size());
    }

    int place_tag(const gr::tag_t& tag, int item) const override
    {
        if (tag.key == d_frame_key)
            return -1;
        // A tag on a marker goes to the first item.
        return std::max(
            0, (Interleaves ? d_tables.backward : d_tables.forward.map).sources()[item]);
    }

    void process(int words) override
    {
        if constexpr (Interleaves) {
            if (d_tables.settings.keep_pruned)
                std::fill_n(output<T>(), words * output_size(), d_marker);
            d_tables.backward.scatter(input<T>(), output<T>(), words);
            tag_frames(words);
        } else {
            d_tables.backward.gather(input<T>(), output<T>(), words);
        }
    }

    void tag_frames(int words)
    {
        int first = 0;
        for (const int length : d_tables.forward.frames) {
            const pmt::pmt_t value = pmt::from_long(length);
            for (int word = 0; word < words && length > 0; ++word)
                add_word_tag(word, first, d_frame_key, value);
            first += length;
        }
    }

    tti_tables d_tables;
    const T d_marker;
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
