// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

namespace gr::tfci {

//! The most items that a TTI may have.
constexpr int max_tti_items = 1 << 22;

//! The code of one hard-split field: "split", or "split-draft" for the first proposal.
TFCI_API code hard_split_code(int bits, bool draft = false);

/*!
 * \brief Punctures two mother words and merges them into 32 bits, or 30 for the draft.
 *
 * The input is the DCH's 32-bit mother word followed by the DSCH's. The DCH has
 * \p dch_bits of the 10 information bits, from 1 to 9.
 */
TFCI_API position_map hard_split_map(int dch_bits, bool draft = false);

//! The hard split's whole word as one code. The DCH's value is its low \p dch_bits bits.
TFCI_API code hard_split_word(int dch_bits, bool draft = false);

//! The 8PSK code of a mode: "tdd-8psk" for "puncture", "tdd-8psk-repeat" for "repeat".
TFCI_API code psk8_code(int bits, const std::string& mode = "puncture");

/*!
 * \brief Maps a 32-bit word to the TFCI fields of an FDD frame (TS 25.212 4.3.5).
 *
 * \param length 30, or 120 on a downlink with a spreading factor under 128
 * \param link "uplink" or "downlink"; they differ in compressed frames
 * \param gap_start the first slot of this frame that is not sent
 * \param gap_slots how many slots of this frame are not sent, from 0 to 7
 */
TFCI_API position_map frame_map(int length,
                                const std::string& link = "downlink",
                                int gap_start = 0,
                                int gap_slots = 0);

//! The first interleaver for one TTI.
struct interleaving {
    //! Kept prune bits are gaps.
    position_map map;
    //! The items of each radio frame in the output.
    std::vector<int> frames;
};

/*!
 * \brief The first interleaver (TS 25.212 4.2.5) with prune bits.
 *
 * \param segments the size of each of 1, 2, 4 or 8 radio frames
 * \param prune which cells of a short column are barred: "top", "bottom" or "spread".
 *        "none" cuts the output of the unchanged interleaver into the segments.
 * \param keep_pruned leave the barred cells in the output, so that frames are equal
 */
TFCI_API interleaving first_interleaving(const std::vector<int>& segments,
                                         const std::string& prune = "top",
                                         bool keep_pruned = false);

} // namespace gr::tfci
