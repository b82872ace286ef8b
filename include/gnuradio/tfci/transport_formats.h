// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/api.h>

#include <string>
#include <utility>
#include <vector>

namespace gr::tfci {

//! How the blocks of one kind are sent (TS 25.212 4.2).
struct transport_channel {
    std::string name;
    //! The transmission time interval (TTI): 10, 20, 40 or 80.
    int tti_ms;
    //! "conv-1/2", "conv-1/3" or "turbo".
    std::string coding;
    //! 0, 8, 12, 16 or 24.
    int crc_bits;
    //! Its weight when a frame is shared out, from 1 to 256.
    int rate_matching;
    //! What a TTI may hold: a count of blocks, and the bits in each.
    std::vector<std::pair<int, int>> formats;

    int tti_frames() const { return tti_ms / 10; }
};

//! The physical channel that carries the transport channels. What is left at its default
//! comes from transport_formats::complete().
struct transport_link {
    //! "downlink" or "uplink".
    std::string link = "downlink";
    //! On the downlink: "s-ccpch", "dpch" or "p-ccpch".
    std::string channel;
    //! The spreading factor. On the uplink it is the least, at which frames are given.
    int sf = 0;
    int slot_format = -1;
    //! The first interleaver's policy in compressed frames.
    std::string prune = "top";
};

//! The transport channels of a link, and what each TFCI says of them.
class TFCI_API transport_formats
{
public:
    /*!
     * From the JSON form, or from "bch", "rmc-12.2", "rmc-64", "rmc-144" or "rmc-384".
     * Throws std::invalid_argument, with the cause, for anything else.
     */
    explicit transport_formats(const std::string& text);

    //! The name or JSON that makes these formats.
    const std::string& text() const { return d_text; }
    const std::vector<transport_channel>& channels() const { return d_channels; }
    //! "fixed" or "flexible". It means nothing on the uplink.
    const std::string& positions() const { return d_positions; }
    //! The calculated transport format combination (CTFC) of each TFCI.
    const std::vector<int>& ctfcs() const { return d_ctfcs; }
    int tfcis() const { return static_cast<int>(d_ctfcs.size()); }
    //! For each channel, the index of the format that \p tfci gives it.
    const std::vector<int>& combination(int tfci) const;
    //! The frames of the longest TTI.
    int longest_tti_frames() const;

    //! The least share of its bits that the uplink may keep.
    double puncturing_limit() const { return d_puncturing_limit; }
    //! The least spreading factor that the uplink may use.
    int least_sf() const { return d_least_sf; }
    //! The gain of a reference channel's DPCCH beside a DPDCH of 15, or else 15.
    int control_gain() const { return d_control_gain; }

    //! \p link with its defaults filled in: those of a reference channel, or else an
    //! S-CCPCH at SF 64. On the uplink, sf is the least that a TFCI needs.
    transport_link complete(transport_link link) const;

    //! What each TFCI means, as lines of text.
    std::string table() const;

private:
    void read(const std::string& json);
    void list_combinations();

    std::string d_text, d_positions;
    std::vector<transport_channel> d_channels;
    std::vector<int> d_ctfcs;
    std::vector<std::vector<int>> d_combinations;
    double d_puncturing_limit = 1;
    int d_least_sf = 4;
    int d_control_gain = 15;
    transport_link d_downlink{ "downlink", "s-ccpch", 64 };
};

} // namespace gr::tfci
