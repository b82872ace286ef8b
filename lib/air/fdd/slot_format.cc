// SPDX-License-Identifier: GPL-3.0-or-later
#include "slot_format.h"
#include "codes/check.h"
#include "spreading.h"

#include <algorithm>
#include <array>
#include <string_view>

namespace gr::tfci {
namespace air::fdd {
namespace {

//! The last three members are the sizes of a slot's fields, in bits. The data after the
//! TFCI fill the rest of the slot.
struct format_row {
    int number, sf, data_before, power_control, pilot;
};

// The sizes and pilots in this file belong to TS 25.211, which was not read. They agree
// with OpenBTS-UMTS and with Gelgor and Popov's UMTS textbook (2011), and those of the A
// and B formats with the book alone.
const std::vector<format_row> s_ccpch_formats = {
    { 2, 256, 0, 0, 0 }, { 3, 256, 0, 0, 8 },  { 6, 128, 0, 0, 0 }, { 7, 128, 0, 0, 8 },
    { 8, 64, 0, 0, 0 },  { 9, 64, 0, 0, 8 },   { 10, 32, 0, 0, 0 }, { 11, 32, 0, 0, 8 },
    { 12, 16, 0, 0, 0 }, { 13, 16, 0, 0, 16 }, { 14, 8, 0, 0, 0 },  { 15, 8, 0, 0, 16 },
    { 16, 4, 0, 0, 0 },  { 17, 4, 0, 0, 16 }
};

const std::vector<format_row> dpch_formats = {
    { 1, 512, 0, 2, 4 },   { 3, 256, 2, 2, 2 },  { 5, 256, 2, 2, 4 },
    { 7, 256, 2, 2, 8 },   { 9, 128, 6, 2, 4 },  { 11, 128, 6, 2, 8 },
    { 12, 64, 12, 4, 8 },  { 13, 32, 28, 4, 8 }, { 14, 16, 56, 8, 16 },
    { 15, 8, 120, 8, 16 }, { 16, 4, 248, 8, 16 }
};

//! A DPCH slot is data, power control, TFCI, data and pilot (TS 25.212 figure 13). An
//! S-CCPCH slot lacks the first two.
slot_format spell_out(const format_row& row)
{
    // Pilots of 4 and 8 bits are the first bits of the 16-bit pattern.
    const std::string pilot =
        row.pilot == 2 ? "AB" : std::string("11AB11CD11EF11GH", row.pilot);
    const int tfci_bits = row.sf < 128 ? 8 : 2;
    const int slot_bits = 2 * slot_chips / row.sf;
    std::string fields = std::string(row.data_before, 'd') +
                         std::string(row.power_control, 'p') +
                         std::string(tfci_bits, 't');
    fields.resize(slot_bits - row.pilot, 'd');
    return { row.sf, fields + pilot };
}

} // namespace

// TS 25.211 table 2, with the fields in the order of TS 25.212 figure 12. A compressed
// frame has format A if it sends 10 to 14 slots, and format B if it sends 8 or 9.
slot_format uplink_format(int number, int gap_slots)
{
    if (number != 0 && number != 2)
        refuse("slot_format", number, "0 or 2");
    // The rows are formats 0 and 2. Each has the normal format, then A, then B.
    constexpr std::array<std::array<const char*, 3>, 2> formats = {
        { { "1AB1CDttpp", "AB1CDtttpp", "1AB1ttttpp" },
          { "AB1CDttfpp", "1AB1tttfpp", "AB1ttttfpp" } }
    };
    const auto& [normal, format_a, format_b] = formats[number / 2];
    if (gap_slots == 0)
        return { symbol_chips, normal };
    const int sent_slots = frame_slots - gap_slots;
    return { symbol_chips, sent_slots >= 10 ? format_a : format_b };
}

slot_format dpdch_format(int sf)
{
    if (sf < 4 || sf > 256 || (sf & (sf - 1)) != 0)
        refuse("dpdch_sf", sf, "0, or a power of two from 4 to 256");
    return { sf, std::string(slot_chips / sf, 'd') };
}

slot_format downlink_format(const downlink_channel& channel, int number)
{
    const std::size_t type =
        check_choice("channel", channel.type, { "s-ccpch", "dpch", "all", "p-ccpch" });
    if (channel.type == "p-ccpch") // Its bits are handled as another channel's TFCI is.
        return { symbol_chips, "xx" + std::string(18, 't') };
    const bool is_s_ccpch = type == 0, is_all_bits = type == 2;
    const int sf = channel.sf, largest = is_s_ccpch ? 256 : 512;
    if (sf < 4 || sf > largest || (sf & (sf - 1)) != 0)
        refuse("sf", sf, "a power of two from 4 to " + std::to_string(largest));
    // The lowest codes overlap C(256,0), which is the P-CPICH's.
    check_range("ovsf", channel.ovsf, sf == 512 ? 2 : 1, sf - 1);
    // Without a TFCI field there is nothing to find the offset by.
    check_range("offset", channel.offset, is_all_bits ? 0 : -1, frame_symbols - 1);
    if (is_all_bits) // The whole slot is read as if it were one TFCI field.
        return { sf, std::string(2 * slot_chips / sf, 't') };

    std::string suitable;
    for (const format_row& row : is_s_ccpch ? s_ccpch_formats : dpch_formats)
        if (row.sf == sf) {
            if (number == -1 || number == row.number)
                return spell_out(row);
            suitable += ", " + std::to_string(row.number);
        }
    refuse("slot_format", number, "one of -1" + suitable + " at this sf");
}

std::vector<slot_format> downlink_formats(const std::string& type, int sf)
{
    std::vector<slot_format> formats;
    for (const format_row& row : type == "dpch" ? dpch_formats : s_ccpch_formats)
        if (row.sf == sf)
            formats.push_back(spell_out(row));
    return formats;
}

downlink_channel in_its_place(const downlink_channel& channel)
{
    return channel.type == "p-ccpch" ? downlink_channel{ "p-ccpch", symbol_chips, 1, 0 }
                                     : channel;
}

bool can_be_compressed(const downlink_channel& channel)
{
    return channel.type == "dpch" && channel.sf < 512;
}

slot_format compressed_format(slot_format normal)
{
    const int bits = normal.tfci_bits();
    normal.fields.replace(normal.tfci_position() + bits, bits, bits, 't');
    return normal;
}

int pilot_bit(char field, int slot)
{
    // The pilot columns A to H, each for slots 0 to 14.
    constexpr std::array<std::string_view, 8> columns = {
        "100011110101100", "101001101110000", "110001001101011", "001010000111011",
        "111010110010001", "110111000010100", "100110101111000", "000011101100101"
    };
    return field == '1' || columns[field - 'A'][slot] == '1';
}

} // namespace air::fdd

int downlink_channel::frame_bits() const
{
    return air::fdd::frame_slots * air::fdd::downlink_format(*this).tfci_bits();
}

int downlink_channel::data_bits(int slot_format, int gap_slots) const
{
    using namespace air::fdd;
    check_range("gap_slots", gap_slots, 0, can_be_compressed(*this) ? 7 : 0);
    const auto normal = downlink_format(*this, slot_format);
    const std::string fields =
        gap_slots > 0 ? compressed_format(normal).fields : normal.fields;
    return static_cast<int>(std::count(fields.begin(), fields.end(), 'd')) *
           (frame_slots - gap_slots);
}

int downlink_channel::tfci_position() const
{
    return air::fdd::downlink_format(*this).tfci_position();
}

} // namespace gr::tfci
