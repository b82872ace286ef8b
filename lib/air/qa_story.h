// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "qa_signals.h"

#include <optional>
#include <sstream>

namespace gr::tfci::qa {

//! A frame from a story's sender.
struct sent_samples {
    samples x;
    //! What gives it the story's Eb/N0, unless its channel is silent.
    std::optional<double> noise_power;
};

//! A seeded recording in which things go wrong at random. \p Sender knows the link.
template <typename Sender>
class story
{
public:
    struct sent_frame {
        //! Its input samples. Some may have been cut out.
        std::int64_t first, end;
        int cell;
        int value; //!< -1 if the channel was silent.
        //! Frames of one era have lost nothing between them but declared time.
        int era;
        bool is_spliced = false; //!< By an undeclared cut.
    };

    //! Some input, and the discontinuity that is declared before it.
    struct part {
        std::optional<double> lost_seconds;
        samples x;
    };

    story(typename Sender::kind kind, double ebn0_db, random_source random)
        : sender(kind, random),
          rate(sender.rate),
          d_ebn0_db(ebn0_db),
          d_random(random),
          d_carrier_hz(uniform(d_random, -120e3, 120e3))
    {
        start_transmitter();
    }

    //! The next 10 ms. Nothing new happens in a \p calm one.
    std::vector<part> next_frame(bool calm)
    {
        const bool is_eventful = !calm && d_random.below(5) == 0;
        if (calm)
            d_doppler_hz = 0;
        else if (is_eventful && d_random.below(8) == 0)
            start_transmitter();
        int value = d_zeros_left-- > 0
                        ? 0
                        : static_cast<int>(d_random.below(1U << sender.frame_code().k()));
        if (d_silent_left-- > 0 && sender.can_be_silent())
            value = -1;
        auto [x, noise_power] = sender.send(value, d_ebn0_db);
        d_noise_power = noise_power.value_or(d_noise_power);
        d_step_at = d_cut_at = -1;
        if (is_eventful)
            draw_event(static_cast<std::int64_t>(x.size()));
        pass_channel(x);
        sent.push_back({ d_delivered, 0, sender.cell, value, d_era });
        std::vector<part> parts = cut(std::move(x));
        sent.back().end = d_delivered;
        return parts;
    }

    Sender sender;
    double rate;
    std::vector<sent_frame> sent;
    std::ostringstream log;

private:
    enum class cut_kind { undeclared, declared, declared_without_length };

    void start_transmitter()
    {
        ++d_era;
        log << sent.size() << ": " << sender.restart(d_random) << '\n';
    }

    void draw_event(std::int64_t frame_size)
    {
        const auto at = static_cast<std::int64_t>(d_random.below(frame_size));
        // From a fiftieth of a frame to eight frames.
        const auto length =
            static_cast<std::int64_t>(frame_size * std::exp(uniform(d_random, -4, 2.1)));
        const span when{ d_time + at, d_time + at + length };
        log << sent.size() << " + " << at << ", for " << length << ": ";
        switch (d_random.below(12)) {
        case 0:
            d_dropout = when;
            log << "dropout\n";
            break;
        case 1:
            d_blank = when;
            d_blank_value = d_random.below(3) ? 0 : std::nanf("");
            log << "blank of " << d_blank_value << '\n';
            break;
        case 2:
            d_dip = when;
            d_dip_db = uniform(d_random, 6, 30);
            log << "fade of " << d_dip_db << " dB\n";
            break;
        case 3:
            d_doppler_hz = d_doppler_hz > 0 ? 0 : uniform(d_random, 10, 222);
            log << "Doppler " << d_doppler_hz << " Hz\n";
            break;
        case 4:
        case 5:
        case 6:
            d_step_at = at;
            d_step_hz = draw_step_hz();
            log << "carrier step of " << d_step_hz << " Hz\n";
            break;
        case 7:
            d_tone = when;
            d_tone_hz = uniform(d_random, -Sender::half_band_hz, Sender::half_band_hz);
            log << "tone at " << d_tone_hz << " Hz\n";
            break;
        case 8:
            d_zeros_left = static_cast<int>(d_random.below(30));
            log << d_zeros_left << " zeros\n";
            break;
        case 9:
            d_silent_left = static_cast<int>(d_random.below(9));
            log << d_silent_left << " silent frames\n";
            break;
        default:
            if (d_cut_left == 0) {
                d_cut_at = at;
                d_cut_left = d_cut_length = d_random.below(4) ? length : length % 64 + 1;
                d_cut_kind = static_cast<cut_kind>(d_random.below(3));
            }
            log << "cut of " << d_cut_left << ", kind " << static_cast<int>(d_cut_kind)
                << '\n';
        }
    }

    double draw_step_hz()
    {
        constexpr auto aliases = Sender::aliases_hz;
        const double size = d_random.below(2)   ? uniform(d_random, 0, 3500)
                            : d_random.below(4) ? aliases[d_random.below(aliases.size())]
                                                : uniform(d_random, 0, 120e3);
        const double step = d_random.below(2) ? size : -size;
        return std::abs(d_carrier_hz + step) > 120e3 ? -step : step;
    }

    void pass_channel(samples& x)
    {
        const auto size = static_cast<std::int64_t>(x.size());
        const samples added = noise(d_random, size, d_noise_power);
        constexpr std::int64_t run = 128; // In which the gain and the carrier are steady.
        for (std::int64_t first = 0; first < size; first += run) {
            if (d_step_at >= first && d_step_at < first + run) {
                d_carrier_hz += d_step_hz;
                d_phase += d_random.below(2) ? 0 : uniform(d_random, 0, 7);
            }
            const auto count = static_cast<int>(std::min(run, size - first));
            const double turn = 2 * M_PI * d_carrier_hz / rate;
            air::rotate(&x[first], &x[first], count, d_phase, turn);
            d_phase = std::remainder(d_phase + turn * count, 2 * M_PI);
            const sample gain = gain_at(d_time + first);
            for (std::int64_t i = first; i < first + count; ++i) {
                const std::int64_t time = d_time + i;
                x[i] = gain * x[i] + added[i];
                if (d_tone.holds(time))
                    x[i] += sample(std::polar(
                        10.0, 2 * M_PI * d_tone_hz * static_cast<double>(time) / rate));
                if (d_blank.holds(time))
                    x[i] = d_blank_value;
            }
        }
        d_time += size;
    }

    sample gain_at(std::int64_t time) const
    {
        double size = d_dropout.holds(time) ? 0 : 1;
        if (d_dip.holds(time)) {
            const double part = static_cast<double>(time - d_dip.first) /
                                static_cast<double>(d_dip.end - d_dip.first);
            size *= std::sqrt(from_db(-d_dip_db * std::sin(M_PI * part)));
        }
        return static_cast<float>(size) *
               fade(d_doppler_hz, static_cast<double>(time) / rate, 1);
    }

    std::vector<part> cut(samples x)
    {
        std::vector<part> parts;
        const auto deliver = [&](std::int64_t first, std::int64_t end,
                                 std::optional<double> lost_seconds) {
            parts.push_back(
                { lost_seconds, samples(x.begin() + first, x.begin() + end) });
            d_delivered += end - first;
        };
        const auto size = static_cast<std::int64_t>(x.size());
        if (d_cut_left == 0) {
            deliver(0, size, std::nullopt);
            return parts;
        }
        const std::int64_t first = std::max<std::int64_t>(0, d_cut_at);
        const std::int64_t end = std::min(size, first + d_cut_left);
        d_cut_left -= end - first;
        sent.back().is_spliced = d_cut_kind == cut_kind::undeclared;
        d_era += d_cut_kind != cut_kind::declared;
        deliver(0, first, std::nullopt);
        if (d_cut_left == 0) {
            const double seconds = d_cut_kind == cut_kind::declared
                                       ? static_cast<double>(d_cut_length) / rate
                                       : 0;
            deliver(end, size,
                    d_cut_kind == cut_kind::undeclared ? std::nullopt
                                                       : std::optional(seconds));
        }
        return parts;
    }

    struct span {
        std::int64_t first = 0, end = 0;
        bool holds(std::int64_t time) const { return time >= first && time < end; }
    };

    double d_ebn0_db;
    random_source d_random;
    std::int64_t d_time = 0, d_delivered = 0;
    int d_era = 0, d_zeros_left = 0, d_silent_left = 0;
    double d_noise_power = 0;
    double d_carrier_hz, d_phase = 0, d_step_hz = 0;
    double d_doppler_hz = 0, d_dip_db = 0, d_tone_hz = 0;
    span d_dropout, d_blank, d_dip, d_tone;
    float d_blank_value = 0;
    std::int64_t d_step_at = -1, d_cut_at = -1, d_cut_left = 0, d_cut_length = 0;
    cut_kind d_cut_kind = cut_kind::undeclared;
};

} // namespace gr::tfci::qa
