// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "chain.h"
#include "tfci_judge.h"

#include <gnuradio/tfci/transport.h>

#include <set>

namespace gr::tfci::transport {

//! A frame that has arrived.
struct stored_frame {
    std::vector<float> bits;
    int gap_slots = 0;
    std::vector<float> metrics; //!< Its word's correlation with each TFCI.
    //! The TFCI that its word clearly is, if it is clearly unlike noise.
    std::optional<int> clear_tfci;
};

//! Holds recent frames, and reads their blocks under a guess of where TTIs start.
class frame_store
{
public:
    struct reading {
        std::vector<transport_block> blocks;
        //! How much speaks for the guess. A frame gives up to 1 for each channel.
        double evidence = 0;
        //! Whether a TTI has passed no CRC, or a clear TFCI was overruled.
        bool has_doubt = false;
    };

    explicit frame_store(chain& coding) : d_chain(coding), d_judge(coding.formats()) {}

    //! Numbers must rise.
    void add(long number, stored_frame frame);

    //! After the last frame.
    long end() const { return d_frames.rbegin()->first + 1; }
    //! The first frame from \p number on that has arrived, or end().
    long first_from(long number) const;

    //! The blocks of the TTIs that start from \p first and before \p last, if the longest
    //! ones start \p phase frames after a multiple of their length. The evidence is that
    //! of the frames in the same range.
    reading read(int phase, long first, long last);

    void forget_before(long number);

private:
    struct checked_tti {
        chain::decoded_tti decoded;
        //! chain::agreements(), but zeros if no block has passed or is a stand-in.
        std::vector<chain::agreement> agreements;
    };

    const stored_frame* find(long number) const;
    void read_tti(
        int channel, long start, const int* tfcis, long first, long last, reading& found);
    checked_tti decode(int channel, long start, int tfci, const int* tfcis);

    chain& d_chain;
    const tfci_judge d_judge;
    std::map<long, stored_frame> d_frames;
    std::set<int> d_gap_slots; // Of all frames so far.
    //! By the first frame, the channel and the TFCIs. Several guesses share most TTIs.
    std::map<std::tuple<long, int, std::vector<int>>, checked_tti> d_decoded;
};

} // namespace gr::tfci::transport
