// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/inner_tags.h"
#include "blocks/runtime/resumable_block.h"
#include "blocks/runtime/tag_values.h"
#include "codes/frame_gap.h"

#include <gnuradio/tfci/transport.h>
#include <gnuradio/tfci/transport_blocks.h>

#include <array>
#include <set>

namespace gr::tfci {
namespace {

/*!
 * On each input, a frame runs from its tags::frame to the next. The two inputs are paired
 * by those numbers.
 *
 * The scheduler ends a block without outputs as soon as one input is empty and has ended,
 * and calls it no more. So each input's last item stays unconsumed until the end.
 */
class transport_decoder_impl : public transport_decoder, public resumable_block
{
public:
    transport_decoder_impl(const transport_formats& formats, const transport_link& link)
        : gr::block("transport_decoder", ports_of<float>(2, 2), ports_of<float>(0, 0)),
          d_receiver(formats, link)
    {
        message_port_register_out(d_all_port);
        for (const transport_channel& channel : formats.channels()) {
            d_ports.push_back(pmt::intern("out" + std::to_string(d_ports.size())));
            d_names.push_back(pmt::intern(channel.name));
            message_port_register_out(d_ports.back());
        }
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const int port = wanted_port();
        d_has_ended = input_has_ended(port, d_inputs[port].held);
        required[port] = d_has_ended ? 0 : d_inputs[port].held + 1;
        required[1 - port] = 0;
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        if (d_has_ended) {
            publish(d_receiver.finish());
            return WORK_DONE;
        }
        const int port = wanted_port();
        take(port, static_cast<const float*>(input_items[port]), ninput_items[port]);
        // Without frames on the first input, the second would fill up and stop the
        // receiver.
        if (!d_inputs[word_port].current && ninput_items[data_port] > 1)
            consume(data_port, ninput_items[data_port] - 1);
        if (d_inputs[word_port].is_whole() && d_inputs[data_port].is_whole())
            pair_frames();
        return 0;
    }

private:
    static constexpr int word_port = 0, data_port = 1;
    static constexpr long most_frame_bits = 1 << 15;
    static constexpr int broadcast_bits = 270;

    struct frame {
        long number = 0;
        std::size_t size = 0;
        std::vector<float> bits;
        std::vector<int> gap;
        double snr_db = 0;
        std::optional<long> cell;
        bool is_miscounted = false;
    };

    struct input {
        std::optional<frame> current;
        int held = 0; // 1 if the first item that is offered has been read already.

        bool is_whole() const { return current && current->bits.size() == current->size; }
    };

    //! A P-CCPCH has no TFCI, so its receiver gives the data on both ports.
    bool is_broadcast() const { return d_receiver.word_bits() == 0; }

    int wanted_port() const
    {
        return d_inputs[word_port].is_whole() ? data_port : word_port;
    }

    void warn_once(const std::string& text)
    {
        if (d_warnings.size() < 16 && d_warnings.insert(text).second)
            d_logger->warn("{:s}; such frames count as lost", text);
    }

    //! Reads up to the end of a frame, or the start of another.
    void take(int port, const float* items, int count)
    {
        input& in = d_inputs[port];
        const std::vector<gr::tag_t> tags = input_tags(port, count, 0);
        const auto first = static_cast<std::uint64_t>(in.held);
        std::uint64_t end = count;
        std::map<std::string, pmt::pmt_t> head;
        for (const gr::tag_t& tag : tags) {
            const std::string key = pmt::symbol_to_string(tag.key);
            if (tag.offset == first)
                head[key] = tag.value;
            else if (tag.offset > first && (key == tags::frame || key == tags::lost))
                end = std::min(end, tag.offset);
        }
        if (head.count(tags::frame) > 0 || head.count(tags::lost) > 0) {
            if (in.current)
                warn_once("a frame has fewer bits than its link or its tag says");
            in.current = frame_of(port, head);
        }
        if (in.current) {
            std::vector<float>& bits = in.current->bits;
            end = std::min<std::uint64_t>(end, first + in.current->size - bits.size());
            bits.insert(bits.end(), items + first, items + end);
        } else {
            warn_once("input " + std::to_string(port) +
                      " has bits outside any frame: it must come straight from a "
                      "receiver with this link and sf");
        }
        consume(port, static_cast<int>(end) - 1);
        in.held = 1;
    }

    std::optional<frame> frame_of(int port, std::map<std::string, pmt::pmt_t>& head)
    {
        const auto count = [&](const char* key) {
            return head[key] ? count_of(head[key]) : std::nullopt;
        };
        frame made;
        made.number = count(tags::frame).value_or(-1);
        made.cell = count(tags::cell);
        made.is_miscounted = head[tags::error] || head[tags::lost];
        try {
            made.snr_db = head[tags::snr_db]
                              ? std::clamp(real_of(head[tags::snr_db]), -100.0, 100.0)
                              : 0;
            if (port == data_port) {
                made.size = std::min(count(tags::frame_len).value_or(0), most_frame_bits);
            } else {
                // A receiver tags each frame's part of a gap, but an encoder only its
                // start.
                const gap_parts parts =
                    head[tags::gap] ? parts_of_gap(integers_of(head[tags::gap]))
                                    : gap_parts{ d_rest_of_gap.first == made.number
                                                     ? d_rest_of_gap.second
                                                     : frame_gap(),
                                                 {} };
                d_rest_of_gap = { made.number + 1, parts.in_next_frame };
                made.gap = { parts.in_this_frame.first, parts.in_this_frame.slots };
                made.size = is_broadcast()
                                ? broadcast_bits
                                : d_receiver.word_bits(parts.in_this_frame.slots);
            }
        } catch (const std::exception& error) {
            warn_once(std::string("a frame has a malformed tag: ") + error.what());
        }
        return made.number >= 0 && made.size > 0 ? std::optional(made) : std::nullopt;
    }

    void pair_frames()
    {
        frame word = std::exchange(d_inputs[word_port].current, {}).value();
        frame data = std::exchange(d_inputs[data_port].current, {}).value();
        if (word.number != data.number) { // The later one waits for its other half.
            const bool word_is_later = word.number > data.number;
            d_inputs[word_is_later ? word_port : data_port].current =
                word_is_later ? word : data;
            return;
        }
        if (data.is_miscounted || data.cell != d_cell)
            publish(d_receiver.finish());
        d_cell = data.cell;
        if (is_broadcast())
            word.bits.clear();
        try {
            publish(d_receiver.push(data.number, word.bits, std::move(data.bits),
                                    word.gap, data.snr_db));
        } catch (const std::invalid_argument& error) {
            warn_once(error.what());
        }
    }

    void publish(const std::vector<transport_block>& blocks)
    {
        if (d_receiver.guessed_blocks() > 0 && d_warnings.insert("guess").second)
            d_logger->warn("the blocks do not show where TTIs start, so their frames are "
                           "a guess, and so are their bits if they have no CRC");
        for (const transport_block& block : blocks) {
            pmt::pmt_t meta = pmt::make_dict();
            const auto add = [&meta](const char* key, const pmt::pmt_t& value) {
                meta = pmt::dict_add(meta, pmt::intern(key), value);
            };
            if (d_cell)
                add("cell", pmt::from_long(*d_cell));
            add("lost_frames", pmt::from_long(block.lost_frames));
            if (block.crc)
                add("crc", pmt::from_bool(*block.crc));
            add("block", pmt::from_long(block.block));
            add("tfci", pmt::from_long(block.tfci));
            add("frame", pmt::from_long(block.frame));
            add("channel", d_names[block.channel]);
            const pmt::pmt_t pdu =
                pmt::cons(meta, pmt::init_u8vector(block.bits.size(), block.bits));
            message_port_pub(d_all_port, pdu);
            message_port_pub(d_ports[block.channel], pdu);
        }
    }

    void begin_run() override
    {
        d_receiver.finish();
        d_inputs = {};
        d_cell.reset();
        d_rest_of_gap = {};
        d_warnings.clear();
    }

    transport_receiver d_receiver;
    const pmt::pmt_t d_all_port = pmt::intern("out");
    std::vector<pmt::pmt_t> d_ports, d_names;
    std::array<input, 2> d_inputs;
    std::optional<long> d_cell;
    std::pair<long, frame_gap> d_rest_of_gap; // With the frame that has it.
    bool d_has_ended = false;
    std::set<std::string> d_warnings;
};

} // namespace

transport_decoder::sptr transport_decoder::make(const transport_formats& formats,
                                                const transport_link& link)
{
    return gnuradio::make_block_sptr<transport_decoder_impl>(formats, link);
}

} // namespace gr::tfci
