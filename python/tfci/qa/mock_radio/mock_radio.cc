// SPDX-License-Identifier: GPL-3.0-or-later
// The SoapySDR driver "tfci_mock", which is as strict as a HackRF. Its arguments are:
//   path      the cable: a file or a named pipe
//   ppm       how fast the receiver's one oscillator runs; 12 unless it is given
//   overflow  the seconds between overflows; 3 unless it is given, and 0 for none
//   speed     how many times real time it runs at most; 1 unless it is given
#include "cable.h"

#include <gnuradio/filter/mmse_fir_interpolator_cc.h>

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <memory>
#include <random>
#include <thread>

namespace mock {
namespace {

using sample = std::complex<float>;
using std::chrono::steady_clock;

constexpr std::size_t transfer_samples = 1 << 15;
constexpr double overflow_lost_seconds = 0.0337;
constexpr sample dc_offset(0.02F, -0.01F);

double number_in(const SoapySDR::Kwargs& arguments, const char* key, double usual)
{
    return arguments.count(key) ? std::stod(arguments.at(key)) : usual;
}

std::int8_t to_8_bits(float value)
{
    return static_cast<std::int8_t>(std::lrint(std::clamp(value, -1.0F, 1.0F) * 127));
}

double offered(const char* what, double value, const SoapySDR::RangeList& ranges)
{
    for (const SoapySDR::Range& range : ranges)
        if (value >= range.minimum() && value <= range.maximum())
            return value;
    throw std::runtime_error(std::string("the mock has no such ") + what);
}

SoapySDR::RangeList megahertz(std::initializer_list<double> values)
{
    SoapySDR::RangeList ranges;
    for (const double value : values)
        ranges.emplace_back(value * 1e6, value * 1e6);
    return ranges;
}

class radio : public SoapySDR::Device
{
public:
    explicit radio(const SoapySDR::Kwargs& arguments)
        : d_path(arguments.count("path") ? arguments.at("path") : "/dev/null"),
          d_clock(1 + number_in(arguments, "ppm", 12) / 1e6),
          d_overflow_seconds(number_in(arguments, "overflow", 3)),
          d_speed(number_in(arguments, "speed", 1))
    {
    }

    std::string getDriverKey() const override { return "tfci_mock"; }
    std::size_t getNumChannels(int) const override { return 1; }

    SoapySDR::RangeList getSampleRateRange(int, std::size_t) const override
    {
        return megahertz(
            { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20 });
    }
    void setSampleRate(int, std::size_t, double rate) override
    {
        d_rate = offered("rate", rate, getSampleRateRange(0, 0));
    }
    double getSampleRate(int, std::size_t) const override { return d_rate; }

    SoapySDR::RangeList getBandwidthRange(int, std::size_t) const override
    {
        return megahertz(
            { 1.75, 2.5, 3.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14, 15, 20, 24, 28 });
    }
    void setBandwidth(int, std::size_t, double hz) override
    {
        offered("bandwidth", hz, getBandwidthRange(0, 0));
    }

    // SoapySDR's overall frequency and gain are made of these named ones.
    std::vector<std::string> listFrequencies(int, std::size_t) const override
    {
        return { "RF" };
    }
    SoapySDR::RangeList
    getFrequencyRange(int, std::size_t, const std::string&) const override
    {
        return { { 1e6, 7.25e9 } };
    }
    void setFrequency(
        int, std::size_t, const std::string&, double hz, const SoapySDR::Kwargs&) override
    {
        d_frequency_hz = offered("frequency", hz, getFrequencyRange(0, 0, "RF"));
    }
    double getFrequency(int, std::size_t, const std::string&) const override
    {
        return d_frequency_hz;
    }
    std::vector<std::string> listGains(int, std::size_t) const override
    {
        return { "VGA" };
    }
    SoapySDR::Range
    getGainRange(int direction, std::size_t, const std::string&) const override
    {
        return { 0, direction == SOAPY_SDR_TX ? 61.0 : 116.0 };
    }
    void setGain(int, std::size_t, const std::string&, double db) override
    {
        d_gain_db = db;
    }
    double getGain(int, std::size_t, const std::string&) const override
    {
        return d_gain_db;
    }

    std::vector<std::string> listAntennas(int, std::size_t) const override
    {
        return { "TX/RX" };
    }
    std::string getAntenna(int, std::size_t) const override { return "TX/RX"; }

    SoapySDR::Stream* setupStream(int,
                                  const std::string& format,
                                  const std::vector<std::size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        if (format != SOAPY_SDR_CF32 || d_rate == 0 || d_frequency_hz == 0)
            throw std::runtime_error("the mock needs CF32, a rate and a frequency");
        d_cable = std::make_unique<cable_end>(d_path);
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }
    void closeStream(SoapySDR::Stream*) override { d_cable.reset(); }
    std::size_t getStreamMTU(SoapySDR::Stream*) const override
    {
        return transfer_samples;
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    std::size_t count,
                    int&,
                    long long,
                    long) override
    {
        std::vector<std::int8_t> bytes(2 * std::min(count, transfer_samples));
        const auto* numbers = static_cast<const float*>(buffers[0]);
        std::transform(numbers, numbers + bytes.size(), bytes.begin(), to_8_bits);
        const bool is_sent = d_cable->write({ d_rate, d_frequency_hz }, bytes);
        pace(bytes.size() / 2);
        return is_sent ? static_cast<int>(bytes.size() / 2) : 0;
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   std::size_t count,
                   int&,
                   long long&,
                   long) override
    {
        if (d_overflow_seconds > 0 && d_since_overflow >= d_overflow_seconds * d_rate) {
            std::vector<sample> lost(std::lround(overflow_lost_seconds * d_rate));
            for (std::size_t done = 0; done < lost.size();)
                done += receive(&lost[done], lost.size() - done);
            d_since_overflow = 0;
            return SOAPY_SDR_OVERFLOW;
        }
        count = receive(static_cast<sample*>(buffers[0]), count);
        d_since_overflow += static_cast<double>(count);
        pace(count);
        return count > 0 ? static_cast<int>(count) : SOAPY_SDR_TIMEOUT;
    }

private:
    void pace(std::size_t samples)
    {
        const std::chrono::duration<double> seconds(static_cast<double>(samples) /
                                                    d_rate / d_speed);
        d_due = std::max(d_due, steady_clock::now() - std::chrono::milliseconds(50)) +
                std::chrono::duration_cast<steady_clock::duration>(seconds);
        std::this_thread::sleep_until(d_due);
    }

    //! The cable's signal if there is one, and always a little noise and DC, in 8 bits.
    std::size_t receive(sample* out, std::size_t count)
    {
        if (d_signal.size() < transfer_samples)
            d_cable->read(d_signal);
        const std::size_t heard = resample(out, count);
        if (heard > 0 || d_cable->is_carrying())
            count = heard;
        else
            std::fill_n(out, count, 0);
        for (sample* x = out; x < out + count; ++x) {
            const auto dither = static_cast<std::uint32_t>(d_random());
            *x += dc_offset + sample(static_cast<float>(dither & 0xff) - 127.5F,
                                     static_cast<float>((dither >> 8) & 0xff) - 127.5F) /
                                  2e4F;
            *x = sample(to_8_bits(x->real()), to_8_bits(x->imag())) / 127.0F;
        }
        return count;
    }

    std::size_t resample(sample* out, std::size_t count)
    {
        const std::optional<cable_header>& sender = d_cable->header();
        if (!sender)
            return 0;
        constexpr std::size_t reach = 16; // The taps, and what their kernel reads on.
        const double step = sender->sample_rate / (d_rate * d_clock);
        const double carrier_hz = sender->frequency_hz - d_frequency_hz * d_clock;
        const double turn = 2 * M_PI * carrier_hz / (d_rate * d_clock);
        const sample turn_each(std::polar(1.0, turn));
        sample carrier(
            std::polar(std::abs(carrier_hz) < d_rate / 2 ? 1.0 : 0.0, d_phase));
        std::size_t done = 0;
        for (; done < count && d_time + reach < static_cast<double>(d_signal.size());
             ++done, d_time += step, carrier *= turn_each) {
            const auto whole = static_cast<std::size_t>(d_time);
            const auto part = static_cast<float>(d_time - static_cast<double>(whole));
            out[done] = carrier * d_interpolator.interpolate(&d_signal[whole], part);
        }
        d_phase = std::fmod(d_phase + turn * static_cast<double>(done), 2 * M_PI);
        const long used =
            std::min<long>(static_cast<long>(d_time), static_cast<long>(d_signal.size()));
        d_signal.erase(d_signal.begin(), d_signal.begin() + used);
        d_time -= static_cast<double>(used);
        return done;
    }

    const std::string d_path;
    const double d_clock, d_overflow_seconds, d_speed;
    double d_rate = 0, d_frequency_hz = 0, d_gain_db = 0;
    std::unique_ptr<cable_end> d_cable;
    steady_clock::time_point d_due;

    gr::filter::mmse_fir_interpolator_cc d_interpolator;
    std::vector<sample> d_signal;
    double d_time = 0, d_phase = 0;
    double d_since_overflow = 0; // Samples.
    std::minstd_rand d_random;
};

SoapySDR::KwargsList find_radio(const SoapySDR::Kwargs& arguments)
{
    const bool is_named =
        arguments.count("driver") && arguments.at("driver") == "tfci_mock";
    return is_named ? SoapySDR::KwargsList{ arguments } : SoapySDR::KwargsList();
}

SoapySDR::Device* make_radio(const SoapySDR::Kwargs& arguments)
{
    return new radio(arguments);
}

const SoapySDR::Registry
    registry("tfci_mock", &find_radio, &make_radio, SOAPY_SDR_ABI_VERSION);

} // namespace
} // namespace mock
