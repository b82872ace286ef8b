// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/tfci/code.h>

namespace gr::tfci {

/*!
 * \brief A code as a FECAPI encoder: k unpacked bits a word, a_0 first.
 *
 * A frame is one word until gr-fec sets another size. Bits after a frame's last whole
 * word are dropped, with a warning.
 */
class TFCI_API fec_encoder
{
public:
    static gr::fec::generic_encoder::sptr make(const code& code);
};

/*!
 * \brief The FECAPI decoder for fec_encoder. See gr::tfci::decoder for the parameters.
 *
 * gr-fec's async decoder sizes its own output, so there a part of a word gives zeros.
 */
class TFCI_API fec_decoder
{
public:
    static gr::fec::generic_decoder::sptr
    make(const code& code, const std::vector<int>& allowed = {}, bool invert = false);
};

} // namespace gr::tfci
