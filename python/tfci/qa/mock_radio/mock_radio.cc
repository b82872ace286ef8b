// SPDX-License-Identifier: GPL-3.0-or-later
// The SoapySDR drivers "tfci_mock_hackrf" and so on, one for each of personalities.h.
// Their arguments are:
//   path      the cable: a file or a named pipe
//   ppm       how fast the receiver's one oscillator runs; 12 unless it is given
//   overflow  the seconds between overflows; 3 unless it is given, and 0 for none
//   speed     how many times real time it runs at most; 1 unless it is given
#include "cable.h"
#include "controls.h"

#include <gnuradio/filter/mmse_fir_interpolator_cc.h>

#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <chrono>
#include <deque>
#include <list>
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

std::int8_t to_8_bits(float value)
{
    return static_cast<std::int8_t>(std::lrint(std::clamp(value, -1.0F, 1.0F) * 127));
}

class radio : public controls
{
public:
    explicit radio(const SoapySDR::Kwargs& arguments)
        : controls(arguments),
          d_path(arguments.count("path") ? arguments.at("path") : "/dev/null"),
          d_clock(1 + number_in(arguments, "ppm", 12) / 1e6),
          d_overflow_seconds(number_in(arguments, "overflow", 3)),
          d_speed(number_in(arguments, "speed", 1))
    {
    }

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
        // A sample leaves only when the queue is full, as the sender is faster than the
        // radio.
        const auto queued = static_cast<std::ptrdiff_t>(d_queue.size()),
                   room = static_cast<std::ptrdiff_t>(2 * d_like.queue_samples);
        if (queued > room) {
            const std::vector<std::int8_t> bytes(d_queue.begin(), d_queue.end() - room);
            const bool is_sent = d_cable->write({ d_rate, d_frequency_hz }, bytes);
            pace(bytes.size() / 2);
            if (!is_sent)
                return 0;
            d_queue.erase(d_queue.begin(), d_queue.end() - room);
        }
        count = std::min(count, transfer_samples);
        const auto* numbers = static_cast<const float*>(buffers[0]);
        std::transform(numbers, numbers + 2 * count, std::back_inserter(d_queue),
                       to_8_bits);
        return static_cast<int>(count);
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
            if (d_like.tells_overflows)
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
    std::deque<std::int8_t> d_queue;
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
        arguments.count("driver") && arguments.at("driver").find(driver_prefix) == 0;
    return is_named ? SoapySDR::KwargsList{ arguments } : SoapySDR::KwargsList();
}

SoapySDR::Device* make_radio(const SoapySDR::Kwargs& arguments)
{
    return new radio(arguments);
}

const std::list<SoapySDR::Registry> drivers = [] {
    std::list<SoapySDR::Registry> all;
    for (const auto& [name, like] : personalities())
        all.emplace_back(std::string(driver_prefix) + name, &find_radio, &make_radio,
                         SOAPY_SDR_ABI_VERSION);
    return all;
}();

} // namespace
} // namespace mock
