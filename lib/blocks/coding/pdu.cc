// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/wiring.h"
#include "codes/check.h"

#include <gnuradio/tfci/pdu.h>

namespace gr::tfci {
namespace {

//! The ports and the error handling that both blocks share.
class pdu_block : virtual public gr::block
{
protected:
    pdu_block()
    {
        message_port_register_in(d_in);
        message_port_register_out(d_out);
        message_port_register_out(d_error);
        set_msg_handler(d_in, [this](const pmt::pmt_t& message) { handle(message); });
    }

    //! Returns the new data and adds to \p meta, or throws.
    virtual pmt::pmt_t convert(pmt::pmt_t& meta, const pmt::pmt_t& data) const = 0;

private:
    void handle(const pmt::pmt_t& message)
    {
        try {
            const bool has_metadata =
                pmt::is_pair(message) &&
                (pmt::is_null(pmt::car(message)) || pmt::is_dict(pmt::car(message)));
            if (!has_metadata)
                throw std::invalid_argument(
                    "it is not a pair of a dictionary and a vector");
            pmt::pmt_t meta = pmt::car(message);
            const pmt::pmt_t data = convert(meta, pmt::cdr(message));
            message_port_pub(d_out, pmt::cons(meta, data));
        } catch (const std::exception& error) {
            d_logger->warn("a malformed PDU went to the error port: {:s}", error.what());
            message_port_pub(d_error, message);
        }
    }

    const pmt::pmt_t d_in = pmt::intern("in");
    const pmt::pmt_t d_out = pmt::intern("out");
    const pmt::pmt_t d_error = pmt::intern("error");
};

gr::io_signature::sptr no_streams() { return gr::io_signature::make(0, 0, 0); }

class pdu_encoder_impl : public pdu_encoder, public pdu_block
{
public:
    explicit pdu_encoder_impl(const code& code)
        : gr::block("pdu_encoder", no_streams(), no_streams()),
          d_code(code)
    {
        check_distance(*d_logger, code);
    }

private:
    pmt::pmt_t convert(pmt::pmt_t& meta, const pmt::pmt_t& data) const override
    {
        constexpr std::size_t most_bits = 1 << 26;
        if (!pmt::is_s16vector(data))
            throw std::invalid_argument("its values must be an s16 vector");
        check_range("the number of values", pmt::length(data), 0, most_bits / d_code.n());
        const auto bits = d_code.encode(pmt::s16vector_elements(data));
        meta = pmt::dict_add(meta, pmt::intern("tfci"), data);
        return pmt::init_u8vector(bits.size(), bits);
    }

    const code d_code;
};

class pdu_decoder_impl : public pdu_decoder, public pdu_block
{
public:
    explicit pdu_decoder_impl(decoder decoder)
        : gr::block("pdu_decoder", no_streams(), no_streams()),
          d_decoder(std::move(decoder))
    {
        check_distance(*d_logger, d_decoder.code());
    }

    void set_allowed(const std::vector<int>& allowed) override
    {
        d_decoder.set_allowed(allowed);
    }

    void set_false_alarm(std::optional<double> false_alarm) override
    {
        d_decoder.set_false_alarm(false_alarm);
    }

    void set_invert(bool invert) override { d_decoder.set_invert(invert); }

private:
    pmt::pmt_t convert(pmt::pmt_t& meta, const pmt::pmt_t& data) const override
    {
        if (!pmt::is_f32vector(data))
            throw std::invalid_argument("its soft bits must be an f32 vector");
        const decoded found = d_decoder.decode(pmt::f32vector_elements(data));
        const std::size_t words = found.value.size();
        pmt::pmt_t values = pmt::init_s16vector(words, found.value);
        meta = pmt::dict_add(meta, pmt::intern("tfci"), values);
        meta = pmt::dict_add(meta, pmt::intern("confidence"),
                             pmt::init_f32vector(words, found.confidence));
        meta = pmt::dict_add(meta, pmt::intern("valid"),
                             pmt::init_u8vector(words, found.valid));
        return values;
    }

    decoder d_decoder;
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(const code& code)
{
    return gnuradio::make_block_sptr<pdu_encoder_impl>(code);
}

pdu_decoder::sptr pdu_decoder::make(const code& code,
                                    const std::vector<int>& allowed,
                                    std::optional<double> false_alarm,
                                    bool invert,
                                    const std::string& kernel)
{
    return gnuradio::make_block_sptr<pdu_decoder_impl>(
        decoder(code, allowed, false_alarm, invert, kernel));
}

} // namespace gr::tfci
