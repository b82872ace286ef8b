// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"
#include "map_block.h"
#include "tag_values.h"

#include <gnuradio/tfci/frame_mapper.h>
#include <gnuradio/tfci/maps.h>

namespace gr::tfci {
namespace {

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
          map_block<T>(frame_map(length, link), start_tag, length_tag),
          d_link(link),
          d_normal(frame_map(length, link)),
          d_next(d_normal)
    {
        this->set_control_tag(tags::gap, word_block::scope::one_word);
    }

private:
    void control(const pmt::pmt_t& value) override
    {
        const std::vector<int> gap = integers_of(value);
        if (gap.size() != 2)
            throw std::invalid_argument(
                "tfci_gap must hold a first slot and a count of slots");
        const int first = check_range("the gap's first slot", gap[0], 0, 14);
        const int slots = check_range("the gap's slots", gap[1], 0, 14);
        const int here = std::min(slots, 15 - first), length = d_normal.output_size();
        position_map next = frame_map(length, d_link, 0, slots - here);
        this->set_map(frame_map(length, d_link, first, here));
        d_next = std::move(next);
        d_runs_on = slots > here;
    }

    bool end_control() override
    {
        this->set_map(d_runs_on ? d_next : d_normal);
        return std::exchange(d_runs_on, false);
    }

    const std::string d_link;
    const position_map d_normal;
    position_map d_next;
    bool d_runs_on = false;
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
