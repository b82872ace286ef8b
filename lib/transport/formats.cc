// SPDX-License-Identifier: GPL-3.0-or-later
#include "json_fields.h"
#include "shares.h"

#include <gnuradio/tfci/transport_formats.h>

#include <algorithm>
#include <iomanip>
#include <set>

namespace gr::tfci {
namespace {

using namespace transport;

constexpr int most_channels = 32, most_formats = 32, most_tfcis = 1024;
constexpr int most_blocks = 512, most_block_bits = 20'000, most_tti_bits = 163'840;
constexpr int most_name_bytes = 64, largest_ctfc = (1 << 24) - 1;

//! A reference measurement channel (TS 25.101 A.2 and A.3). The empty formats, and all
//! of those at 144 and 384 kbit/s, are unconfirmed.
struct reference {
    const char* name;
    int block_bits, tti_ms;
    const char* coding;
    int downlink_sf, slot_format, uplink_sf, control_gain;
    const char* puncturing_limit;
};

constexpr reference references[] = {
    { "rmc-12.2", 244, 20, "conv-1/3", 128, 11, 64, 8, "1" },
    { "rmc-64", 1280, 20, "turbo", 32, 13, 16, 5, "1" },
    { "rmc-144", 2880, 20, "turbo", 16, 14, 8, 4, "1" },
    { "rmc-384", 3840, 10, "turbo", 8, 15, 4, 4, "0.8" },
};

constexpr const char* broadcast_json = R"({"positions": "fixed", "channels": [
    {"name": "BCH", "tti_ms": 20, "coding": "conv-1/2", "crc_bits": 16,
     "rate_matching": 256, "formats": [[1, 246]]}]})";

std::string json_of(const reference& row)
{
    std::ostringstream text;
    text << R"({"positions": "fixed", "least_sf": )" << row.uplink_sf
         << R"(, "puncturing_limit": )" << row.puncturing_limit
         << R"(, "channels": [{"name": "DTCH", "crc_bits": 16, "rate_matching": 256)"
         << R"(, "tti_ms": )" << row.tti_ms << R"(, "coding": ")" << row.coding
         << R"(", "formats": [[0, )" << std::to_string(row.block_bits) << "], [1, "
         << std::to_string(row.block_bits) << R"(]]},
        {"name": "DCCH", "tti_ms": 40, "coding": "conv-1/3", "crc_bits": 12,
         "rate_matching": 256, "formats": [[0, 100], [1, 100]]}]})";
    return text.str();
}

int one_of(const json& value,
           const std::string& name,
           const std::vector<std::string>& choices)
{
    const int number = integer_of(value, name, -largest_ctfc, largest_ctfc);
    check_choice(name.c_str(), std::to_string(number), choices);
    return number;
}

std::pair<int, int> read_format(const json& value, const std::string& name)
{
    const std::vector<json> both = list_of(value, name, 2, 2);
    const int blocks =
        integer_of(both[0], "the count of blocks in " + name, 0, most_blocks);
    const int bits =
        integer_of(both[1], "the size of a block in " + name, 0, most_block_bits);
    check_range(("the sum of bits in " + name).c_str(), blocks * bits, 0, most_tti_bits);
    return { blocks, bits };
}

transport_channel read_channel(const json& object, std::size_t index)
{
    transport_channel channel;
    const std::string numbered = "the name of channel " + std::to_string(index + 1);
    channel.name = member(object, "name", numbered).data();
    check_range(("the length of " + numbered).c_str(), channel.name.size(), 1,
                most_name_bytes);
    if (std::any_of(channel.name.begin(), channel.name.end(),
                    [](unsigned char letter) { return letter < ' '; }))
        throw std::invalid_argument(numbered + " has a control character");
    check_keys(object,
               { "name", "tti_ms", "coding", "crc_bits", "rate_matching", "formats" },
               channel.name);

    const auto name = [&](const char* key) { return key + (" of " + channel.name); };
    const auto value = [&](const char* key) { return member(object, key, name(key)); };
    channel.tti_ms = one_of(value("tti_ms"), name("tti_ms"), { "10", "20", "40", "80" });
    channel.coding = value("coding").data();
    check_choice(name("coding").c_str(), channel.coding,
                 { "conv-1/2", "conv-1/3", "turbo" });
    channel.crc_bits =
        one_of(value("crc_bits"), name("crc_bits"), { "0", "8", "12", "16", "24" });
    channel.rate_matching =
        integer_of(value("rate_matching"), name("rate_matching"), 1, 256);
    for (const json& format : list_of(value("formats"), name("formats"), 1, most_formats))
        channel.formats.push_back(read_format(format, name("a format")));
    return channel;
}

} // namespace

transport_formats::transport_formats(const std::string& text) : d_text(text)
{
    if (text.find('{') != std::string::npos) {
        read(text);
        return;
    }
    std::vector<std::string> names = { "bch" };
    for (const reference& row : references)
        names.emplace_back(row.name);
    const std::size_t index = check_choice("the name of the formats", text, names);
    if (index == 0) {
        read(broadcast_json);
        d_downlink = { "downlink", "p-ccpch", 256 };
        return;
    }
    const reference& row = references[index - 1];
    read(json_of(row));
    d_downlink = { "downlink", "dpch", row.downlink_sf, row.slot_format };
    d_control_gain = row.control_gain;
}

void transport_formats::read(const std::string& json_text)
{
    const json tree = parse_json(json_text);
    check_keys(tree, { "positions", "ctfcs", "channels", "puncturing_limit", "least_sf" },
               "the formats");
    d_positions = tree.get("positions", "fixed");
    check_choice("positions", d_positions, { "fixed", "flexible" });
    if (const auto limit = tree.get_child_optional("puncturing_limit"))
        d_puncturing_limit = number_of(*limit, "puncturing_limit", 0.4, 1);
    if (const auto sf = tree.get_child_optional("least_sf"))
        d_least_sf =
            one_of(*sf, "least_sf", { "4", "8", "16", "32", "64", "128", "256" });

    std::set<std::string> names;
    double combinations = 1;
    for (const json& entry :
         list_of(member(tree, "channels", "channels"), "channels", 1, most_channels)) {
        const transport_channel& channel =
            d_channels.emplace_back(read_channel(entry, d_channels.size()));
        if (!names.insert(channel.name).second)
            throw std::invalid_argument("two channels are named " + channel.name);
        combinations *= static_cast<double>(channel.formats.size());
    }
    if (const auto ctfcs = tree.get_child_optional("ctfcs")) {
        const auto last =
            static_cast<int>(std::min<double>(combinations - 1, largest_ctfc));
        for (const json& entry : list_of(*ctfcs, "ctfcs", 1, most_tfcis))
            d_ctfcs.push_back(integer_of(entry, "an entry of ctfcs", 0, last));
    } else {
        check_range("without ctfcs, the number of combinations", combinations, 1,
                    most_tfcis);
        for (int ctfc = 0; ctfc < combinations; ++ctfc)
            d_ctfcs.push_back(ctfc);
    }
    list_combinations();
}

// TS 25.331 14.10: a CTFC has a digit for each channel's format, the first one's lowest.
void transport_formats::list_combinations()
{
    for (int ctfc : d_ctfcs) {
        if (std::count(d_ctfcs.begin(), d_ctfcs.end(), ctfc) > 1)
            throw std::invalid_argument("ctfcs has " + std::to_string(ctfc) + " twice");
        std::vector<int>& digits = d_combinations.emplace_back();
        for (const transport_channel& channel : d_channels) {
            const auto formats = static_cast<int>(channel.formats.size());
            digits.push_back(ctfc % formats);
            ctfc /= formats;
        }
    }
}

const std::vector<int>& transport_formats::combination(int tfci) const
{
    return d_combinations[check_range("tfci", tfci, 0, tfcis() - 1)];
}

int transport_formats::longest_tti_frames() const
{
    int longest = 1;
    for (const transport_channel& channel : d_channels)
        longest = std::max(longest, channel.tti_frames());
    return longest;
}

transport_link transport_formats::complete(transport_link link) const
{
    if (link.link == "tdd")
        throw std::invalid_argument(
            "link is 'tdd', but transport channels are built only for FDD");
    check_choice("link", link.link, { "downlink", "uplink" });
    check_choice("prune", link.prune, { "top", "bottom", "spread", "none" });
    if (link.link == "uplink") {
        int most_bits = 150;
        for (int tfci = 0; tfci < tfcis(); ++tfci)
            most_bits = std::max(most_bits, uplink_frame_bits(*this, tfci));
        const int needed = frame_chips / most_bits;
        link.sf = link.sf == 0 ? needed : link.sf;
        if (link.sf < 4 || link.sf > needed || (link.sf & (link.sf - 1)) != 0)
            refuse("sf", link.sf,
                   "a power of two from 4 to " + std::to_string(needed) +
                       " for these formats");
        link.slot_format = std::max(link.slot_format, 0);
        return link;
    }
    if (link.channel.empty())
        link.channel = link.sf == 512 ? "dpch" : d_downlink.channel;
    check_choice("channel", link.channel, { "s-ccpch", "dpch", "p-ccpch" });
    link.sf = link.sf == 0 ? d_downlink.sf : link.sf;
    if (link.slot_format == -1 && link.channel == d_downlink.channel &&
        link.sf == d_downlink.sf)
        link.slot_format = d_downlink.slot_format;
    return link;
}

std::string transport_formats::table() const
{
    std::vector<std::vector<std::string>> rows = { { "TFCI" }, { "" } };
    for (const transport_channel& channel : d_channels) {
        rows[0].push_back(channel.name);
        rows[1].push_back(std::to_string(channel.tti_ms) + " ms, " + channel.coding +
                          ", CRC " + std::to_string(channel.crc_bits));
    }
    for (int tfci = 0; tfci < tfcis(); ++tfci) {
        std::vector<std::string>& row = rows.emplace_back(1, std::to_string(tfci));
        for (std::size_t i = 0; i < d_channels.size(); ++i) {
            const auto [blocks, bits] = d_channels[i].formats[combination(tfci)[i]];
            row.push_back(blocks == 0 ? "-"
                                      : std::to_string(blocks) + " x " +
                                            std::to_string(bits) + " bits");
        }
    }
    std::ostringstream text;
    for (const std::vector<std::string>& row : rows) {
        text << (&row == rows.data() ? "" : "\n") << std::left;
        for (std::size_t i = 0; i + 1 < row.size(); ++i)
            text << std::setw(
                        static_cast<int>(std::max(rows[0][i].size(), rows[1][i].size())) +
                        2)
                 << row[i];
        text << row.back();
    }
    return text.str();
}

} // namespace gr::tfci
