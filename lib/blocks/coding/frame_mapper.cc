// SPDX-License-Identifier: GPL-3.0-or-later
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

//! The bits in a frame of \p block, or 0 if it is no transmitter or receiver.
int frame_bits_of(const gr::block_sptr& block)
{
    if (const auto transmitter = std::dynamic_pointer_cast<air_transmitter>(block))
        return transmitter->frame_bits();
    const auto receiver = std::dynamic_pointer_cast<air_receiver>(block);
    return receiver ? receiver->frame_bits() : 0;
}

//! The link of \p block, or "" if it is no transmitter or receiver.
std::string link_of(const gr::block_sptr& block)
{
    if (frame_bits_of(block) == 0)
        return "";
    const bool is_uplink = std::dynamic_pointer_cast<uplink_transmitter_bc>(block) ||
                           std::dynamic_pointer_cast<uplink_receiver_cf>(block);
    return is_uplink ? "uplink" : "downlink";
}

//! The frame mapper or the demapper. A gap tag switches to a compressed frame's map for
//! one word, or for two if the gap goes on in the next frame. With a length of 0, the
//! block takes the length of its air block: the transmitter after it, or the receiver
//! before it.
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
          d_link(link),
          d_follows_air_block(length == 0),
          d_length(length ? length : short_frame_bits)
    {
        this->tagger().add_control(tags::gap, word_tags::scope::one_word);
    }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return this->sends ? word_bits : d_length;
    }

    std::optional<word_format> gives(int /*port*/) const override
    {
        return this->sends ? d_length : word_bits;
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
        return matters ? std::optional(shared_parameters{ "link", d_link })
                       : std::nullopt;
    }

    gr::block_sptr air_block() const
    {
        if (!this->sends)
            return neighbour_before(*this, 0);
        return neighbour_after(*this, [](gr::block& block) {
            return dynamic_cast<air_transmitter*>(&block) != nullptr;
        });
    }

    void reset_run() override
    {
        const gr::block_sptr air = air_block();
        if (d_follows_air_block) {
            const bool is_long =
                d_link == "downlink" && frame_bits_of(air) == long_frame_bits;
            d_length = is_long ? long_frame_bits : short_frame_bits;
        }
        d_air_link = frame_bits_of(air) == d_length ? link_of(air) : d_link;
        d_has_warned = false;
        d_gap_slots_to_come = 0;
        end_control();
    }

    void control(const gr::tag_t& tag) override
    {
        const auto [here, next] = parts_of_gap(integers_of(tag.value));
        this->set_map(frame_map(d_length, d_air_link, here.first, here.slots));
        d_gap_slots_to_come = next.slots;
        if (d_air_link != d_link && !std::exchange(d_has_warned, true))
            this->d_logger->warn("link is {:s}, but compressed frames are mapped for the "
                                 "{:s} block beside this one",
                                 d_link, d_air_link);
    }

    //! Maps the next frame with the rest of the gap, or else as a normal frame.
    bool end_control() override
    {
        const int slots = std::exchange(d_gap_slots_to_come, 0);
        this->set_map(frame_map(d_length, d_air_link, 0, slots));
        return slots > 0;
    }

    std::optional<long> output_items_of(long /*words*/) const override
    {
        return std::nullopt; // Any later frame may be compressed.
    }

    const std::string d_link;
    // The link whose maps are used: that of an air block of this length, or d_link.
    std::string d_air_link;
    bool d_has_warned = false;
    const bool d_follows_air_block;
    int d_length;
    int d_gap_slots_to_come = 0; // In the next frame.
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
