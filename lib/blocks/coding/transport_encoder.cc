// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/resumable_block.h"
#include "blocks/runtime/tag_values.h"
#include "codes/check.h"

#include <gnuradio/tfci/tags.h>
#include <gnuradio/tfci/transport.h>
#include <gnuradio/tfci/transport_blocks.h>

#include <set>

namespace gr::tfci {
namespace {

class transport_encoder_impl : public transport_encoder, public resumable_block
{
public:
    transport_encoder_impl(const transport_formats& formats,
                           const transport_link& link,
                           bool live,
                           const std::vector<int>& gap,
                           int gap_every)
        : gr::block(
              "transport_encoder",
              ports_of<short>(0, 0),
              gr::io_signature::makev(2, 2, { sizeof(short), sizeof(std::uint8_t) })),
          d_make_sender([=] { return transport_sender(formats, link, gap, gap_every); }),
          d_sender(d_make_sender()),
          d_live(live)
    {
        for (const transport_channel& channel : formats.channels()) {
            add_port("in" + std::to_string(d_names.size()),
                     static_cast<int>(d_names.size()));
            d_names.push_back(channel.name);
        }
        add_port("in", std::nullopt);
        message_port_register_out(d_error_port);
        // GNU Radio would end the block as soon as one of its sources has ended.
        set_msg_handler(pmt::intern("system"), [this](const pmt::pmt_t& message) {
            d_ended_sources +=
                pmt::is_pair(message) && pmt::eq(pmt::car(message), pmt::intern("done"));
        });
        // Empty frames that wait in the buffer delay the next block.
        if (live)
            set_max_output_buffer(data_port, 4096);
    }

    //! GNU Radio asks this of each wired port as it builds a run. Nothing else tells a
    //! block that a source has yet to speak.
    bool has_msg_port(pmt::pmt_t port) override
    {
        if (!pmt::eq(port, d_error_port))
            d_asked_ports.insert(pmt::symbol_to_string(port));
        return gr::block::has_msg_port(port);
    }

    bool check_topology(int inputs, int outputs) override
    {
        d_used_ports = std::exchange(d_asked_ports, {});
        d_ended_sources = 0; // After an unlock(), a source that has ended says so again.
        return resumable_block::check_topology(inputs, outputs);
    }

    int general_work(int noutput_items,
                     gr_vector_int& /*ninput_items*/,
                     gr_vector_const_void_star& /*input_items*/,
                     gr_vector_void_star& output_items) override
    {
        if (d_bits_written == d_frame.bits.size()) {
            const bool may_end =
                d_ended_sources >= std::max<std::size_t>(1, d_used_ports.size());
            if (!d_sender.has_more() && may_end)
                return empty_handled_p() ? finish() : 0;
            if (!d_sender.has_more() && !d_live)
                return 0;
            begin_frame(static_cast<short*>(output_items[tfci_port]));
        }
        const std::size_t count =
            std::min<std::size_t>(noutput_items, d_frame.bits.size() - d_bits_written);
        std::copy_n(&d_frame.bits[d_bits_written], count,
                    static_cast<std::uint8_t*>(output_items[data_port]));
        d_bits_written += count;
        produce(data_port, static_cast<int>(count));
        return WORK_CALLED_PRODUCE;
    }

private:
    static constexpr int tfci_port = 0, data_port = 1;

    void add_port(const std::string& name, std::optional<int> channel)
    {
        const pmt::pmt_t port = pmt::intern(name);
        message_port_register_in(port);
        set_msg_handler(port, [=](const pmt::pmt_t& message) {
            d_used_ports.insert(name);
            take(message, channel);
        });
    }

    void take(const pmt::pmt_t& message, std::optional<int> channel)
    {
        try {
            if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message)))
                throw std::invalid_argument(
                    "it is not a pair of a dictionary and a u8 vector");
            const auto entry = [&](const char* key, const pmt::pmt_t& usual) {
                return pmt::dict_ref(pmt::car(message), pmt::intern(key), usual);
            };
            // Sent again, a decoder's wrong block would get a right CRC.
            if (pmt::is_false(entry("crc", pmt::PMT_T)))
                throw std::invalid_argument("its crc is false");
            d_sender.add(channel ? *channel
                                 : index_of(entry("channel", pmt::from_long(0))),
                         pmt::u8vector_elements(pmt::cdr(message)));
        } catch (const std::exception& error) {
            d_logger->warn("a PDU went to the error port: {:s}", error.what());
            message_port_pub(d_error_port, message);
        }
    }

    int index_of(const pmt::pmt_t& channel) const
    {
        return pmt::is_symbol(channel)
                   ? static_cast<int>(check_choice("channel", name_of(channel), d_names))
                   : integer_of(channel);
    }

    void begin_frame(short* tfci)
    {
        const bool had_stand_ins = d_sender.unchecked_stand_ins() > 0;
        d_frame = d_sender.next();
        if (!had_stand_ins && d_sender.unchecked_stand_ins() > 0)
            d_logger->warn("blocks of zeros stand in on a channel without a CRC, where "
                           "they look like data; give it an empty format");
        d_bits_written = 0;
        const auto tag = [this](int port, const char* key, const pmt::pmt_t& value) {
            add_item_tag(port, nitems_written(port), pmt::intern(key), value);
        };
        for (const int port : { tfci_port, data_port })
            tag(port, tags::frame, pmt::from_uint64(d_frames));
        tag(data_port, tags::frame_len,
            pmt::from_long(static_cast<long>(d_frame.bits.size())));
        if (!d_frame.gap.empty())
            tag(tfci_port, tags::gap,
                pmt::make_tuple(pmt::from_long(d_frame.gap[0]),
                                pmt::from_long(d_frame.gap[1])));
        ++d_frames;
        *tfci = static_cast<short>(d_frame.tfci);
        produce(tfci_port, 1);
    }

    int finish()
    {
        if (d_sender.waiting() > 0)
            d_logger->warn("{:d} blocks were not sent: their channel has no CRC, and "
                           "every TFCI needs more of the oldest one's size",
                           d_sender.waiting());
        return WORK_DONE;
    }

    void begin_run() override
    {
        d_sender = d_make_sender();
        d_frame = {};
        d_bits_written = d_frames = 0;
    }

    const std::function<transport_sender()> d_make_sender;
    transport_sender d_sender;
    const bool d_live;
    const pmt::pmt_t d_error_port = pmt::intern("error");
    std::vector<std::string> d_names;
    std::set<std::string> d_asked_ports;
    std::set<std::string> d_used_ports; // Those that are wired, or have had a message.
    std::size_t d_ended_sources = 0;
    transport_frame d_frame{};
    std::size_t d_bits_written = 0;
    std::uint64_t d_frames = 0;
};

} // namespace

transport_encoder::sptr transport_encoder::make(const transport_formats& formats,
                                                const transport_link& link,
                                                bool live,
                                                const std::vector<int>& gap,
                                                int gap_every)
{
    return gnuradio::make_block_sptr<transport_encoder_impl>(formats, link, live, gap,
                                                             gap_every);
}

} // namespace gr::tfci
