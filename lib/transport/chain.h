// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "multiplex.h"

namespace gr::tfci::transport {

//! The whole of TS 25.212 4.2 for one TTI of one channel, both ways. It serves one
//! thread.
class chain : public multiplex
{
public:
    //! A frame of a TTI as it was received.
    struct soft_frame {
        int tfci = 0;
        const float* bits = nullptr; //!< Null if the frame is erased.
    };

    struct decoded_tti {
        std::vector<tti_code::decoded_block> blocks;
        //! Whether enough bits arrived to tell the blocks from all others.
        bool is_determined = true;
    };

    chain(const transport_formats& formats,
          const transport_link& link,
          const std::string& kernel = "auto");

    int format_of(int channel, int tfci) const
    {
        return formats().combination(tfci)[channel];
    }

    //! Throws std::invalid_argument unless every format fits with these gaps in a TTI of
    //! the longest length, and can be decoded without noise. The constructor checks with
    //! none.
    void check_decodable(const tti_gaps& gaps);

    bit_list encode(int channel, int tfci, const std::vector<bit_list>& blocks);

    //! Writes a channel's share of one \p frame of its TTI into the frame's \p bits.
    void place(int channel,
               int tfci,
               int frame,
               const tti_gaps& gaps,
               const bit_list& coded,
               bit_list& bits);

    //! The \p frames that are not erased must give the channel one format, that of \p
    //! tfci.
    decoded_tti decode(int channel,
                       int tfci,
                       const std::vector<soft_frame>& frames,
                       const tti_gaps& gaps);

    //! From -1 to 1, with all the bits that were sent, and with the ones among them.
    struct agreement {
        float of_all = 0, of_ones = 0;
    };

    //! How well each frame's soft bits agree with what these blocks would have sent. An
    //! erased frame gets 0.
    std::vector<agreement> agreements(int channel,
                                      int tfci,
                                      const std::vector<soft_frame>& frames,
                                      const tti_gaps& gaps,
                                      const decoded_tti& tti);

private:
    void check_tti(int channel, int tfci, const tti_gaps& gaps);
    tti_code& code_of(int channel, int tfci);

    const kernel::trellis_kernel& d_kernel;
    std::map<std::pair<int, int>, tti_code> d_codes; // By channel and format.
    std::vector<float> d_soft;
};

} // namespace gr::tfci::transport
