// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/read/despread.h"
#include "code_activity.h"

#include <map>
#include <set>

namespace gr::tfci::air {

//! Whether the bits in a TFCI's place are words of the standard's code.
struct word_evidence {
    int words = 0; //!< Those that were on.
    int codewords = 0;
    double score =
        0; //!< The sum of the codewords' log-likelihoods against random bits, in nats.
    std::set<int> values; //!< Of the codewords.

    //! The others may be compressed frames, or accidents.
    bool shows_tfci() const
    {
        constexpr double least_score = 12; // Random bits pass it once in 10^6.
        constexpr int all_ones = 32;       // What a pilot field reads as.
        return 2 * codewords >= words && score > least_score &&
               values != std::set{ all_ones };
    }

    bool shows_none() const { return 8 * codewords <= words; }
};

//! One code's symbols through a batch, with silence where frames were lost.
class channel_symbols
{
public:
    channel_symbols(const frame_batch& frames, const tree_code& code);

    //! Reads the TFCI fields of an "s-ccpch" or a "dpch".
    word_evidence words_at(const std::string& type, int offset) const;

    //! The offsets at which an S-CCPCH's TFCI fits about as well as at any, with its
    //! words.
    std::map<int, word_evidence> fitting_offsets() const;

    //! A DPCH's power control bits are all equal in a slot, and other bits are not.
    bool has_power_control(int offset) const;

    //! The mean bit in each 256 chips of the P-CPICH's frame. Zeros are positive.
    std::vector<float> mean_levels() const;

    //! Those of the frame in which it is strongest. One as strong as the pilot has a
    //! magnitude of 1.
    std::vector<sample> strongest_symbols(int offset) const;

private:
    fdd::channel_layout layout_as(const std::string& type) const;
    std::vector<fdd::diversity> modes() const;
    fdd::weighted_bits
    field(const fdd::channel_layout& layout, int offset, fdd::diversity mode) const;

    tree_code d_code;
    fdd::channel_layout d_layout;
    int d_frame_pieces;
    int d_antennas = 1;
    std::vector<fdd::piece> d_pieces;
};

} // namespace gr::tfci::air
