// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_format.h"
#include "codes/check.h"
#include "unconfirmed.h"

namespace gr::tfci::air::tdd {
namespace {

void check_among(const char* name,
                 int value,
                 const std::vector<int>& choices,
                 const std::string& rule)
{
    if (std::find(choices.begin(), choices.end(), value) == choices.end())
        refuse(name, value, rule);
}

//! TS 25.221 5A.5 keeps m(1) and m(2) of timeslot 0 for the beacon.
void check_beside_beacon(const tdd_channel& channel)
{
    const std::string place = " in timeslot 0, beside the beacon";
    check_among("sf", channel.sf, { 16 }, "16" + place);
    if (channel.ovsf < beacon_codes)
        refuse("ovsf", channel.ovsf, "from 2 to 15" + place);
    check_among("midambles", channel.midambles, { beacon_midambles }, "8" + place);
    if (channel.midamble <= 2)
        refuse("midamble", channel.midamble, "from 3 to 8" + place);
}

tdd_channel checked(const tdd_channel& channel)
{
    check_among("timeslot", channel.timeslot, { 0, 2, 3, 4, 5, 6 },
                "0, or from 2 to 6: the downlink's");
    const auto& factors = unconfirmed::spreading_factors;
    check_among("sf", channel.sf, { factors.begin(), factors.end() }, "16 or 1 in TDD");
    check_range("ovsf", channel.ovsf, 0, channel.sf - 1);
    check_among("midambles", channel.midambles, { 2, 4, 6, 8, 10, 12, 14, 16 },
                "an even number from 2 to 16");
    check_range("midamble", channel.midamble, 1, channel.midambles);
    check_among("ss_tpc_symbols", channel.ss_tpc_symbols, { 0, 1, 16 / channel.sf },
                channel.sf == 1 ? "0, 1 or 16" : "0 or 1 at an sf of 16");
    if (channel.timeslot == 0)
        check_beside_beacon(channel);
    return channel;
}

const char* modulation_of(int word_bits)
{
    check_among("the length of code", word_bits, { 4, 8, 16, 32, 6, 12, 24, 48 },
                "4, 8, 16 or 32 for QPSK, or 6, 12, 24 or 48 for 8PSK");
    const bool is_8psk = word_bits % 3 == 0;
    return is_8psk ? "8psk" : "qpsk";
}

} // namespace

burst_format::burst_format(const tdd_channel& channel, int word_bits)
    : channel(checked(channel)),
      modulation(modulation_of(word_bits)),
      fields(unconfirmed::burst_fields(2 * field_chips / channel.sf,
                                       word_bits / modulation.bits() / 2,
                                       channel.ss_tpc_symbols))
{
}

int burst_format::frame_bits(char field) const
{
    return 2 * modulation.bits() *
           static_cast<int>(std::count(fields.begin(), fields.end(), field));
}

} // namespace gr::tfci::air::tdd
