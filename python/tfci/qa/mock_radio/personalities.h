// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <SoapySDR/Types.hpp>

#include <cmath>
#include <map>

// What each radio's SoapySDR driver shows, as read in the drivers' sources. The ranges of
// filters and gains of the Lime, the bladeRF 2.0 and the B2xx are from memory of their
// manuals.
namespace mock {

struct side {
    SoapySDR::Range gains;
    //! The first is the one that it starts on. A side without any does not exist.
    std::vector<std::string> antennas;
    //! The gain above which its RF amplifier is on.
    double amplified_db = HUGE_VAL;
};

struct personality {
    //! If it is empty, the rates are the master clock over a whole number.
    SoapySDR::RangeList rates;
    SoapySDR::RangeList bandwidths;
    SoapySDR::Range frequencies;
    side receiver, transmitter;
    //! What its transmitter holds, and drops when it is closed.
    std::size_t queue_samples = 0;
    bool tells_overflows = true;
    bool has_automatic_gain = false;
    bool removes_dc = false;
    //! The IQ balance that changes nothing, or NaN if it has none.
    double neutral_balance = NAN;
    double rate_read_low_hz = 0;
};

inline SoapySDR::RangeList megahertz(std::initializer_list<double> values)
{
    SoapySDR::RangeList ranges;
    for (const double value : values)
        ranges.emplace_back(value * 1e6, value * 1e6);
    return ranges;
}

inline std::map<std::string, personality> personalities()
{
    std::map<std::string, personality> all;

    personality& hackrf = all["hackrf"];
    hackrf.rates = megahertz(
        { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20 });
    hackrf.bandwidths =
        megahertz({ 1.75, 2.5, 3.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14, 15, 20, 24, 28 });
    hackrf.frequencies = { 1e6, 7.25e9 };
    hackrf.receiver = { { 0, 116 }, { "TX/RX" }, 51 };
    hackrf.transmitter = { { 0, 61 }, { "TX/RX" }, 23 };
    hackrf.queue_samples = 19 << 17;

    personality& rtlsdr = all["rtlsdr"];
    rtlsdr.rates = { { 225001, 300e3 }, { 900001, 3.2e6 } };
    rtlsdr.bandwidths = { { 0, 8e6 } };
    rtlsdr.frequencies = { 24e6, 1764e6 };
    rtlsdr.receiver = { { 0, 49.6 }, { "RX" } };
    rtlsdr.has_automatic_gain = true;

    personality& pluto = all["plutosdr"];
    pluto.rates = { { 25e6 / 384, 61.44e6 } };
    pluto.bandwidths = megahertz({ 0.2, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 });
    pluto.frequencies = { 70e6, 6e9 };
    pluto.receiver = { { 0, 73 }, { "A_BALANCED" } };
    pluto.transmitter = { { 0, 89 }, { "A" } };
    pluto.queue_samples = 5 << 12;
    pluto.tells_overflows = false;
    pluto.has_automatic_gain = true;
    pluto.rate_read_low_hz = 1;

    personality& lime = all["lime"];
    lime.rates = { { 100e3, 65e6 } };
    lime.bandwidths = { { 1.4e6, 130e6 } };
    lime.frequencies = { 100e3, 3.8e9 };
    lime.receiver = { { -12, 61 }, { "LNAL", "LNAH", "LNAW" } };
    lime.transmitter = { { -12, 64 }, { "BAND1", "BAND2" } };
    lime.queue_samples = 1 << 22;
    lime.tells_overflows = false;
    lime.removes_dc = true;
    lime.neutral_balance = 1;

    personality& bladerf = all["bladerf"];
    bladerf.rates = { { 520834, 15.36e6, 3.84e6 },
                      { 15.36e6, 30.72e6, 7.68e6 },
                      { 30.72e6, 61.44e6, 15.36e6 } };
    bladerf.bandwidths = { { 200e3, 56e6 } };
    bladerf.frequencies = { 70e6, 6e9 };
    bladerf.receiver = { { -15, 60 }, { "RX" } };
    bladerf.transmitter = { { -24, 66 }, { "TX" } };
    bladerf.queue_samples = 32 << 12;
    bladerf.has_automatic_gain = true;
    bladerf.neutral_balance = 0;

    personality& b2xx = all["uhd"];
    b2xx.bandwidths = { { 200e3, 56e6 } };
    b2xx.frequencies = { 42e6, 6008e6 };
    b2xx.receiver = { { 0, 76 }, { "RX2", "TX/RX" } };
    b2xx.transmitter = { { 0, 89.75 }, { "TX/RX" } };
    b2xx.queue_samples = 1 << 16;
    b2xx.has_automatic_gain = b2xx.removes_dc = true;
    b2xx.neutral_balance = 0;
    return all;
}

} // namespace mock
