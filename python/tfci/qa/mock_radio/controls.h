// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "personalities.h"

#include <SoapySDR/Device.hpp>

#include <string_view>

namespace mock {

constexpr std::string_view driver_prefix = "tfci_mock_";

inline double number_in(const SoapySDR::Kwargs& arguments, const char* key, double usual)
{
    return arguments.count(key) ? std::stod(arguments.at(key)) : usual;
}

//! A radio's settings, which refuse whatever its personality lacks. It has no stream.
class controls : public SoapySDR::Device
{
public:
    explicit controls(const SoapySDR::Kwargs& arguments)
        : d_like(personalities().at(arguments.at("driver").substr(driver_prefix.size()))),
          d_balance(d_like.neutral_balance)
    {
        const double clock_hz = number_in(arguments, "master_clock_rate", 16e6);
        if (d_like.rates.empty())
            for (int divider = 512; divider >= 1; --divider)
                d_like.rates.emplace_back(clock_hz / divider, clock_hz / divider);
    }

    //! For the tests.
    SoapySDR::Kwargs getChannelInfo(int, std::size_t) const override
    {
        return { { "amplifier", d_is_amplified ? "on" : "off" },
                 { "overflows", d_like.tells_overflows ? "yes" : "no" } };
    }
    std::size_t getNumChannels(int direction) const override
    {
        return side_of(direction).antennas.empty() ? 0 : 1;
    }

    SoapySDR::RangeList getSampleRateRange(int, std::size_t) const override
    {
        return d_like.rates;
    }
    void setSampleRate(int, std::size_t, double rate) override
    {
        d_rate = offered("rate", rate, d_like.rates);
    }
    double getSampleRate(int, std::size_t) const override
    {
        return d_rate - d_like.rate_read_low_hz;
    }

    SoapySDR::RangeList getBandwidthRange(int, std::size_t) const override
    {
        return d_like.bandwidths;
    }
    void setBandwidth(int, std::size_t, double hz) override
    {
        offered("bandwidth", hz, d_like.bandwidths);
    }

    // SoapySDR's overall frequency is made of the named ones.
    std::vector<std::string> listFrequencies(int, std::size_t) const override
    {
        return { "RF" };
    }
    SoapySDR::RangeList
    getFrequencyRange(int, std::size_t, const std::string&) const override
    {
        return { d_like.frequencies };
    }
    void setFrequency(
        int, std::size_t, const std::string&, double hz, const SoapySDR::Kwargs&) override
    {
        d_frequency_hz = offered("frequency", hz, { d_like.frequencies });
    }
    double getFrequency(int, std::size_t, const std::string&) const override
    {
        return d_frequency_hz;
    }

    SoapySDR::Range getGainRange(int direction, std::size_t) const override
    {
        return side_of(direction).gains;
    }
    void setGain(int direction, std::size_t, double db) override
    {
        d_gain_db = db;
        d_is_amplified = db > side_of(direction).amplified_db;
    }
    double getGain(int, std::size_t) const override { return d_gain_db; }
    bool hasGainMode(int direction, std::size_t) const override
    {
        return direction == SOAPY_SDR_RX && d_like.has_automatic_gain;
    }

    std::vector<std::string> listAntennas(int direction, std::size_t) const override
    {
        return side_of(direction).antennas;
    }
    void setAntenna(int, std::size_t, const std::string& name) override
    {
        d_antenna = name;
    }
    std::string getAntenna(int direction, std::size_t) const override
    {
        return d_antenna.empty() ? side_of(direction).antennas[0] : d_antenna;
    }

    bool hasDCOffsetMode(int, std::size_t) const override { return d_like.removes_dc; }
    bool hasIQBalance(int, std::size_t) const override
    {
        return !std::isnan(d_like.neutral_balance);
    }
    void setIQBalance(int, std::size_t, const std::complex<double>& balance) override
    {
        d_balance = balance;
    }
    std::complex<double> getIQBalance(int, std::size_t) const override
    {
        return d_balance;
    }

protected:
    personality d_like;
    double d_rate = 0, d_frequency_hz = 0;

private:
    static double
    offered(const char* what, double value, const SoapySDR::RangeList& ranges)
    {
        for (const SoapySDR::Range& range : ranges)
            if (value >= range.minimum() && value <= range.maximum())
                return value;
        throw std::runtime_error(std::string("the mock has no such ") + what);
    }

    const side& side_of(int direction) const
    {
        return direction == SOAPY_SDR_TX ? d_like.transmitter : d_like.receiver;
    }

    std::complex<double> d_balance;
    std::string d_antenna;
    double d_gain_db = 0;
    bool d_is_amplified = false;
};

} // namespace mock
