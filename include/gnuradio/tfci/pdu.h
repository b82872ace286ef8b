// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/decoder.h>

namespace gr::tfci {

/*!
 * \brief Encodes PDUs of s16 values into PDUs of u8 bits.
 *
 * The metadata is kept, and gains the values under "tfci". The ports are "in", "out" and
 * "error"; a malformed message is logged and goes to "error" unchanged.
 */
class TFCI_API pdu_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_encoder>;
    static sptr make(const code& code);
};

/*!
 * \brief Decodes PDUs of f32 soft bits into PDUs of s16 values.
 *
 * The metadata is kept, and gains the vectors "tfci", "confidence" and "valid". The ports
 * are those of pdu_encoder, and the parameters those of gr::tfci::decoder.
 */
class TFCI_API pdu_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;
    static sptr make(const code& code,
                     const std::vector<int>& allowed = {},
                     std::optional<double> false_alarm = std::nullopt,
                     bool invert = false,
                     const std::string& kernel = "auto");

    //! Each setter acts between two messages. A bad value throws, and the old one stays.
    virtual void set_allowed(const std::vector<int>& allowed) = 0;
    virtual void set_false_alarm(std::optional<double> false_alarm) = 0;
    virtual void set_invert(bool invert) = 0;
};

} // namespace gr::tfci
