// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/frame_mapping.h"
#include "blocks/runtime/neighbours.h"
#include "blocks/runtime/tag_values.h"
#include "codes/frame_gap.h"
#include "map_block.h"

#include <gnuradio/tfci/frame_mapper.h>
#include <gnuradio/tfci/maps.h>
#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/transmitters.h>

namespace gr::tfci {
namespace {

constexpr int word_bits = 32, short_frame_bits = 30, long_frame_bits = 120;

//! The mapping of the nearest transmitter after \p mapper, past any stock blocks. No tag
//! could tell it, since tags go only forward.
std::optional<frame_mapping> mapping_after(gr::block* mapper)
{
    const block_list after = reached_from(mapper, [&](gr::block* one) {
        return one == mapper || !is_own(one) ? blocks_after(one) : block_list();
    });
    const auto* found = first_of<air_transmitter>(after);
    if (!found || dynamic_cast<const tdd_transmitter_bc*>(found))
        return std::nullopt;
    const bool is_uplink = dynamic_cast<const uplink_transmitter_bc*>(found) != nullptr;
    return frame_mapping{ is_uplink ? "uplink" : "downlink", found->frame_bits() };
}

//! The mapping of a receiver that is the neighbour of \p demapper. Its tags say the same,
//! but a stock block may drop those.
std::optional<frame_mapping> mapping_before(gr::block* demapper)
{
    const auto* found =
        dynamic_cast<fdd_receiver*>(wire_from_neighbour({ demapper, 0 }).writer());
    if (!found)
        return std::nullopt;
    const bool is_uplink = dynamic_cast<const uplink_receiver_cf*>(found) != nullptr;
    return frame_mapping{ is_uplink ? "uplink" : "downlink", found->frame_bits() };
}

//! The frame mapper or the demapper. A gap tag switches to a compressed frame's map for
//! one word, or for two if the gap goes on in the next frame. The demapper follows the
//! mapping that tags name.
template <typename Interface, typename T>
class frame_block : public Interface, public map_block<T>
{
public:
    frame_block(const char* name,
                int length,
                const std::string& link,
                const std::string& start_tag,
                const std::string& length_tag)
        : gr::block(name, ports_of<T>(), ports_of<T>()),
          map_block<T>(
              frame_map(length ? length : short_frame_bits, link), start_tag, length_tag),
          d_given{ link, length },
          d_mapping{ link, length ? length : short_frame_bits }
    {
        this->tagger().add_control(tags::gap, word_tags::scope::one_word);
        if (!this->sends)
            this->tagger().add_control(tags::mapping, word_tags::scope::until_next);
    }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return this->sends ? word_bits : d_mapping.length;
    }

    std::optional<word_format> gives(int /*port*/) const override
    {
        return this->sends ? d_mapping.length : word_bits;
    }

    std::optional<shared_parameters> applies() const override
    {
        return link_if(this->sends);
    }
    std::optional<shared_parameters> undoes() const override
    {
        return link_if(!this->sends);
    }

private:
    std::optional<shared_parameters> link_if(bool matters) const
    {
        return matters ? std::optional(shared_parameters{ "link", d_given.link })
                       : std::nullopt;
    }

    void reset_run() override
    {
        d_mapping = { d_given.link, d_given.length ? d_given.length : short_frame_bits };
        const auto air = this->sends ? mapping_after(this) : mapping_before(this);
        // A receiver of all bits has frames of other lengths.
        const bool takes_long_frames = d_given.length == 0 && d_given.link == "downlink";
        if (air && (air->length == d_mapping.length ||
                    (air->length == long_frame_bits && takes_long_frames)))
            d_mapping = *air;
        d_has_warned = false;
        d_gaps = {};
        use_map();
    }

    void control(const gr::tag_t& tag) override
    {
        if (pmt::symbol_to_string(tag.key) == tags::gap)
            d_gaps = parts_of_gap(integers_of(tag.value));
        else if (!pmt::is_null(tag.value))
            d_mapping = frame_mapping::of(tag.value);
        use_map();
        if (d_gaps.in_this_frame.slots > 0 && d_mapping.link != d_given.link &&
            !std::exchange(d_has_warned, true))
            this->d_logger->warn("link is {:s}, but compressed frames are mapped for the "
                                 "{:s} block beside this one",
                                 d_given.link, d_mapping.link);
    }

    //! Maps the next frame with the rest of the gap, or else as a normal frame.
    bool end_control() override
    {
        d_gaps = { d_gaps.in_next_frame, {} };
        use_map();
        return d_gaps.in_this_frame.slots > 0;
    }

    void use_map()
    {
        const frame_gap& gap = d_gaps.in_this_frame;
        this->set_map(frame_map(d_mapping.length, d_mapping.link, gap.first, gap.slots));
    }

    pmt::pmt_t output_mapping() const override { return d_mapping.value(); }

    std::optional<long> output_items_of(long /*words*/) const override
    {
        return std::nullopt; // Any later frame may be compressed.
    }

    const frame_mapping d_given; // A length of 0 is left to the air block.
    frame_mapping d_mapping;
    gap_parts d_gaps;
    bool d_has_warned = false;
};

} // namespace

frame_mapper_bb::sptr frame_mapper_bb::make(int length,
                                            const std::string& link,
                                            const std::string& start_tag,
                                            const std::string& length_tag)
{
    return gnuradio::make_block_sptr<frame_block<frame_mapper_bb, std::uint8_t>>(
        "frame_mapper_bb", length, link, start_tag, length_tag);
}

frame_demapper_ff::sptr frame_demapper_ff::make(int length,
                                                const std::string& link,
                                                const std::string& start_tag,
                                                const std::string& length_tag)
{
    return gnuradio::make_block_sptr<frame_block<frame_demapper_ff, float>>(
        "frame_demapper_ff", length, link, start_tag, length_tag);
}

} // namespace gr::tfci
