// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_shape.h"

#include <gnuradio/tfci/decoder.h>

namespace gr::tfci::air::fdd {

/*!
 * Weighs all 150 frame offsets of a downlink channel, frame after frame.
 *
 * Each offset cuts the same bits into other words. Its score is how much likelier those
 * are as codewords than as random bits. Offsets that stay near the best are open: TFCI 0
 * looks the same from any slot, so 15 stay open until another value comes. An offset's
 * lag behind the best is capped, so a channel that moves is found again within a frame or
 * two.
 */
class offset_scores
{
public:
    //! A word may have any of \p shapes, and may always be a normal frame's.
    offset_scores(channel_layout channel,
                  const code& tfci_code,
                  const std::vector<frame_shape>& shapes = {});

    /*!
     * Adds a frame's pieces, cut at \p frame_offset. \p follows says that it comes right
     * after the last one.
     */
    void
    add(const std::vector<piece>& pieces, int frame_offset, int antennas, bool follows);

    //! Whether any offset has given a valid word.
    bool has_evidence() const { return d_has_evidence; }

    //! Whether any offset has given a word too good to be noise.
    bool has_clear_words() const { return d_has_clear_words; }

    //! The offsets that fit about as well as the best, lowest first. There may be none.
    std::vector<int> open_offsets() const;

    //! The value that the open offsets last gave, if they agree.
    std::optional<int> agreed_value() const;

    void reset();

private:
    struct word_score {
        float score = 0;
        int bits = 0;          // How many of its bits were received.
        bool is_whole = false; // Enough were received to leave only one value.
        bool is_valid = false;
        bool is_clear = false;    // It is too good to be a false alarm.
        std::optional<int> value; // Of a whole, valid word.
        bool is_all_ones = false;
    };

    //! What is known of one offset.
    struct hypothesis {
        //! How far it is behind the best offset, as a log-likelihood.
        float behind = 0;
        float partial_score = 0; // Of the word that the last frame began.
        std::optional<int> last_value;
        bool saw_ones = false;  // It has given a valid word of all ones, as pilots do.
        bool saw_other = false; // It has given some other valid word.
        int misfits = 0;        // Its latest whole words in a row that were no codewords.

        //! Notes a word, and returns whether it is evidence of a TFCI to be weighed.
        bool take(const word_score& word);
    };

    //! Where a kind of frame has the bits of a normal one, among its TFCI fields.
    struct word_layout {
        channel_layout channel;
        std::vector<int> places;
    };

    std::vector<word_score>
    score_words(const word_layout& layout, diversity mode, int antennas) const;
    std::vector<word_score> best_scores(int antennas) const;

    std::vector<word_layout> d_layouts; // The normal frame's is the first.
    decoder d_decoder;
    //! The last frame, this frame, and then zeros, into which unfinished words run.
    std::vector<piece> d_pieces;
    std::array<hypothesis, frame_symbols> d_offsets;
    bool d_has_evidence = false;
    bool d_has_clear_words = false;
};

} // namespace gr::tfci::air::fdd
