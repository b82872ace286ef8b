// SPDX-License-Identifier: GPL-3.0-or-later
#include "status_message.h"

namespace gr::tfci {

pmt::pmt_t status_message(const air::receiver_status& status)
{
    pmt::pmt_t message = pmt::make_dict();
    const auto add = [&message](const char* key, const pmt::pmt_t& value) {
        message = pmt::dict_add(message, pmt::intern(key), value);
    };
    if (status.measured_rate)
        add("measured_rate", pmt::from_double(*status.measured_rate));
    if (const auto& offsets = status.fitting_offsets)
        add("fitting_offsets", pmt::init_s32vector(offsets->size(), *offsets));
    add("breaks", pmt::from_uint64(status.breaks));
    pmt::pmt_t reasons = pmt::make_dict();
    for (const auto& [why, frames] : status.counts.reasons)
        reasons = pmt::dict_add(reasons, pmt::intern(air::name_of(why)),
                                pmt::from_uint64(frames));
    if (!status.counts.reasons.empty())
        add("reasons", reasons);
    if (status.counts.doubtful > 0)
        add("doubtful", pmt::from_uint64(status.counts.doubtful));
    add("lost", pmt::from_uint64(status.counts.lost));
    add("withheld", pmt::from_uint64(status.counts.withheld));
    add("sample", pmt::from_uint64(status.sample));
    if (status.cell >= 0) {
        if (status.offset)
            add("offset", pmt::from_long(*status.offset));
        add("snr_db", pmt::from_double(status.snr_db));
        add("carrier_offset_hz", pmt::from_double(status.carrier_hz));
        add("cell", pmt::from_long(status.cell));
    }
    add("state", pmt::intern(air::name_of(status.state)));
    return message;
}

} // namespace gr::tfci
