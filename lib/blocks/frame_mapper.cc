// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"
#include "map_block.h"
#include "neighbours.h"
#include "tag_values.h"

#include <gnuradio/tfci/frame_mapper.h>
#include <gnuradio/tfci/maps.h>
#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/transmitters.h>

namespace gr::tfci {
namespace {

constexpr int word_bits = 32, short_frame_bits = 30, long_frame_bits = 120;

//! The bits a frame of the transmitter or receiver \p block, or 0.
int frame_bits_of(const gr::block_sptr& block)
{
    if (const auto transmitter = std::dynamic_pointer_cast<air_transmitter>(block))
        return transmitter->frame_bits();
    const auto receiver = std::dynamic_pointer_cast<air_receiver>(block);
    return receiver ? receiver->frame_bits() : 0;
}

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
            return writer_of(*path_upstream(this->detail()->input(0)).back());
        return find_downstream(*this->detail()->output(0), [](gr::block& block) {
            return dynamic_cast<air_transmitter*>(&block) != nullptr;
        });
    }

    void reset_run() override
    {
        if (d_follows_air_block)
            d_length =
                d_link == "downlink" && frame_bits_of(air_block()) == long_frame_bits
                    ? long_frame_bits
                    : short_frame_bits;
        d_gap_slots_to_come = 0;
        end_control();
    }

    void control(const gr::tag_t& tag) override
    {
        const std::vector<int> gap = integers_of(tag.value);
        if (gap.size() != 2)
            throw std::invalid_argument(
                "tfci_gap must hold a first slot and a count of slots");
        const int first = check_range("the gap's first slot", gap[0], 0, 14);
        const int slots = check_range("the gap's slots", gap[1], 0, 14);
        const int here = std::min(slots, 15 - first);
        check_range("the gap's slots in one frame", slots - here, 0, 7);
        this->set_map(frame_map(d_length, d_link, first, here));
        d_gap_slots_to_come = slots - here;
    }

    bool end_control() override
    {
        const int slots = std::exchange(d_gap_slots_to_come, 0);
        this->set_map(frame_map(d_length, d_link, 0, slots));
        return slots > 0;
    }

    std::optional<long> output_items_of(long /*words*/) const override
    {
        return std::nullopt; // Any later frame may be compressed.
    }

    const std::string d_link;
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
