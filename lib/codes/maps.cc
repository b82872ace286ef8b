// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalogue.h"
#include "check.h"

#include <gnuradio/tfci/maps.h>

namespace gr::tfci {
namespace {

constexpr int word_bits = 32;
constexpr int frame_slots = 15;

//! TS 25.212 4.3.5. The word goes out in order, and the spare bits are filled from the
//! end of the frame backwards. \p slots counts the slots that are sent.
position_map compressed_uplink(int gap_start, int slots)
{
    const int slot_bits = slots >= 10 ? 3 : 4; // Slot formats A and B.
    const int size = slot_bits * slots, before_gap = slot_bits * gap_start;
    std::vector<int> sources = position_map::cyclic(word_bits, size).sources();
    // The spare fields repeat the bits just after the gap, where power control is worst.
    for (int i = 0; i < size - word_bits; ++i)
        sources[size - 1 - i] = (before_gap + i) % word_bits;
    return { sources, word_bits };
}

//! TS 25.212 4.3.5.2. A slot has twice the usual TFCI bits, so 8 slots hold the word, or
//! four copies of it. The spare bits are DTX. They begin at the gap, or after the word
//! if that ends first.
position_map compressed_downlink(int length, int gap_start, int slots)
{
    const int slot_bits = 2 * length / frame_slots, sent = 8 * slot_bits;
    std::vector<int> sources = position_map::cyclic(word_bits, sent).sources();
    sources.insert(sources.begin() + std::min(slot_bits * gap_start, sent),
                   slot_bits * slots - sent, position_map::gap);
    return { sources, word_bits };
}

} // namespace

code hard_split_code(int bits, bool draft)
{
    return code(draft ? "split-draft" : "split", bits);
}

position_map hard_split_map(int dch_bits, bool draft)
{
    check_range("dch_bits", dch_bits, 1, 9);
    const auto dch = hard_split_code(dch_bits, draft).positions().sources();
    const auto dsch = hard_split_code(10 - dch_bits, draft).positions().sources();

    // The positions are those of US 7,388,856 claim 1. They are unconfirmed as the text
    // of TS 25.212 Release 5, 4.3.4, and neither proposal gives any.
    //
    // The DCH has n1 bits and the DSCH n2, each spread evenly over the word. h is 1 when
    // the DCH's field is at least as long as the other. The fields' last bits fall on
    // b_30 and b_31, so the draft's fields, each one bit shorter, fill the first 30
    // positions. That use of the formula is this project's choice.
    //
    // Bit i of the DCH goes to round(32 (i + 1 - h / 2) / n1) - 1, and bit i of the DSCH
    // to round(32 (i + (1 + h) / 2) / n2) - 1. The loops compute these in integers.
    const int n1 = 3 * dch_bits + 1, n2 = word_bits - n1, h = n1 >= n2 ? 1 : 0;
    std::vector<int> sources(dch.size() + dsch.size());
    for (int i = 0; i < static_cast<int>(dch.size()); ++i)
        sources[(64 * (i + 1) - 32 * h + n1) / (2 * n1) - 1] = dch[i];
    for (int i = 0; i < static_cast<int>(dsch.size()); ++i)
        sources[(64 * i + 32 * (1 + h) + n2) / (2 * n2) - 1] = word_bits + dsch[i];
    return { sources, 2 * word_bits };
}

code hard_split_word(int dch_bits, bool draft)
{
    const position_map merge = hard_split_map(dch_bits, draft);
    // A bit's point among the Walsh functions is its column of the generator matrix.
    std::vector<int> columns(2 * word_bits), points(merge.output_size());
    int row = 0;
    for (int field = 0; field < 2; ++field) {
        const code own = hard_split_code(field ? 10 - dch_bits : dch_bits, draft);
        for (const auto& word : own.mother().generator()) {
            for (int i = 0; i < word_bits; ++i)
                columns[field * word_bits + i] |= word[i] << row;
            ++row;
        }
    }
    merge.gather(columns.data(), points.data());
    return code(walsh_name, 10).select(points);
}

code psk8_code(int bits, const std::string& mode)
{
    const bool repeat = check_choice("mode", mode, { "puncture", "repeat" }) == 1;
    return code(repeat ? "tdd-8psk-repeat" : "tdd-8psk", bits);
}

position_map frame_map(int length, const std::string& link, int gap_start, int gap_slots)
{
    const bool uplink = check_choice("link", link, { "downlink", "uplink" }) == 1;
    const bool is_known_length = length == 30 || (length == 120 && !uplink);
    if (!is_known_length)
        refuse("length", length, uplink ? "30 on the uplink" : "30 or 120");
    check_range("the gap's slots in one frame", gap_slots, 0, 7);
    check_range("the gap's first slot", gap_start, 0,
                frame_slots - std::max(1, gap_slots));
    if (gap_slots == 0) // TS 25.212 4.3.5: bit i of a normal frame is b_(i mod 32).
        return position_map::cyclic(word_bits, length);
    return uplink ? compressed_uplink(gap_start, frame_slots - gap_slots)
                  : compressed_downlink(length, gap_start, frame_slots - gap_slots);
}

} // namespace gr::tfci
