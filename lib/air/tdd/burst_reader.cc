// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_reader.h"
#include "sequences.h"
#include "unconfirmed.h"

#include <volk/volk.h>

namespace gr::tfci::air::tdd {
namespace {

//! This holds a burst, the channel's echoes, and those that the equaliser adds.
constexpr int fft_chips = 1024;
constexpr int read_chips = burst_chips + channel_taps - 1;
//! The error that the clock, the pulse's tails and the removal of DC leave in a symbol,
//! as a share of its power.
constexpr float distortion = 0.003F;

//! A frame has bursts if their strongest taps' mean SNR is over this. Noise exceeds it in
//! one frame of 25, and a burst at an Eb/N0 of 4 dB nearly always.
constexpr float least_midamble_snr = 2.5F;

//! A midamble with this SNR counts as undamaged, since it could not reach it with a third
//! of its chips missing.
constexpr float clean_snr = 300;

//! Whether a midamble's carrier differs from the tracked one by more than chance allows.
bool has_another_carrier(const channel_fit& channel)
{
    constexpr double most_deviations = 5;
    return channel.is_far_off ||
           std::abs(channel.carrier_hz) >
               most_deviations * std::sqrt(channel.carrier_variance);
}

//! The carrier error to allow for in a burst that is kept. The carrier may have stepped
//! since the beacon, by less than a weak midamble can prove.
double suspected_error_hz(const channel_fit& channel)
{
    constexpr double least_deviations = 3; // Chance passes this in one burst of 370.
    const double error_hz = std::abs(channel.carrier_hz);
    return error_hz > least_deviations * std::sqrt(channel.carrier_variance) ? error_hz
                                                                             : 0;
}

} // namespace

burst_reader::burst_reader(burst_format format)
    : d_format(std::move(format)),
      d_forward(fft_chips),
      d_inverse(fft_chips),
      d_weights(fft_chips)
{
}

void burst_reader::set_format(const burst_format& format)
{
    d_format = format;
    d_cell = any_cell;
}

equalised_frame
burst_reader::read(const window& input, const tracked_frame& frame, bool wants_data)
{
    const tdd_channel& place = d_format.channel;
    if (const int cell = frame.scrambling_code; cell != d_cell) {
        d_cell = cell;
        d_spreading = spreading_chips(cell, place.sf, place.ovsf);
        d_estimator.set_midamble(midamble(cell, place.midamble, place.midambles),
                                 basic_midamble_chips / place.midambles);
        d_memory = {};
    }
    d_memory.follow(frame.timing);

    equalised_frame out;
    const int start = timeslot_starts[place.timeslot], first = start - early_taps;
    const auto cut = [&](int subframe) {
        return chip_run(input, frame.timing, subframe, first, first + read_chips);
    };
    const std::array bursts = { cut(0), cut(1) };
    const std::array channels = { d_estimator.fit(bursts[0], start, d_memory),
                                  d_estimator.fit(bursts[1], start, d_memory) };
    out.has_bursts =
        channels[0].strongest_snr + channels[1].strongest_snr > 2 * least_midamble_snr &&
        d_memory.has_main_path();
    for (const int subframe : { 0, 1 }) {
        const channel_fit &channel = channels[subframe], &other = channels[1 - subframe];
        // Compare this burst with the frame's other burst. A fade lowers only the signal.
        // If the noise has risen too, then something has hit the midamble.
        constexpr float damage_ratio = 4; // 6 dB
        const bool has_lower_snr =
            channel.snr() < std::min(clean_snr, other.snr() / damage_ratio);
        const bool is_damaged =
            has_lower_snr &&
            channel.noise * bursts[subframe].power_unit() >
                damage_ratio * other.noise * bursts[1 - subframe].power_unit();
        const bool is_erased =
            channel.power == 0 || is_damaged || has_another_carrier(channel);
        const symbol_levels levels = is_erased
                                         ? symbol_levels{ 0, 1 }
                                         : equalise(bursts[subframe].at(first), channel);
        // In a fade the phase moves faster, so the spread grows as the amplitude falls.
        const double spread_hz = std::hypot(
            frame.spread_hz * std::sqrt(channel.usual_power / (channel.power + 1e-20F)),
            suspected_error_hz(channel));
        despread(levels, spread_hz, frame.phase_walk, 't', out.tfci);
        if (wants_data)
            despread(levels, spread_hz, frame.phase_walk, 'd', out.data);
        if (place.sf == 1 && levels.gain > 0)
            out.one_codes_share = std::max(out.one_codes_share, one_codes_share());
    }

    return out;
}

burst_reader::symbol_levels burst_reader::equalise(const sample* chips,
                                                   const channel_fit& channel)
{
    sample* const in = d_forward.get_inbuf();
    const sample* const spectrum = d_forward.get_outbuf();
    std::fill(std::copy(channel.taps.begin(), channel.taps.end(), in), in + fft_chips, 0);
    d_forward.execute();

    // MMSE: a bin with the gain H gets the weight H* / (|H|^2 + noise / signal). The
    // slot's other codes go through the same channel, so they count as signal here.
    const float floor = channel.noise / channel.load + distortion * channel.power;
    std::array<float, fft_chips> powers, scales, passed;
    volk_32fc_magnitude_squared_32f(powers.data(), spectrum, fft_chips);
    for (int bin = 0; bin < fft_chips; ++bin) {
        scales[bin] = 1 / (powers[bin] + floor);
        passed[bin] = powers[bin] * scales[bin];
    }
    volk_32fc_32f_multiply_32fc(d_weights.data(), spectrum, scales.data(), fft_chips);

    std::fill(std::copy_n(chips, read_chips, in), in + fft_chips, 0);
    d_forward.execute();
    volk_32fc_x2_multiply_conjugate_32fc(d_inverse.get_inbuf(), spectrum,
                                         d_weights.data(), fft_chips);
    d_inverse.execute();

    // passed is the response of the channel and the equaliser together. Its mean is the
    // gain of the wanted chip, and its variance is the power of the echoes that are left.
    const float gain = sum_of(passed.data(), fft_chips) / fft_chips;
    float passed_power = 0;
    volk_32f_x2_dot_prod_32f(&passed_power, passed.data(), passed.data(), fft_chips);
    const float echoes =
        channel.load * std::max(0.0F, passed_power / fft_chips - gain * gain);
    const float noise_gain = energy_of(d_weights.data(), fft_chips) / fft_chips;
    // Despreading averages noise and echoes, but not the error of the channel's estimate.
    return { gain * unconfirmed::data_amplitude,
             (channel.noise * noise_gain + echoes) /
                     static_cast<float>(d_format.channel.sf) +
                 channel.tap_noise * noise_gain };
}

//! Gives equalised_frame::one_codes_share for the burst that was last equalised. It
//! descrambles each 16 chips, and despreads all 16 codes with one Hadamard transform.
float burst_reader::one_codes_share()
{
    constexpr int sf = 16, symbols = 2 * field_chips / sf;
    std::array<sample, sf> sums{}, codes;
    std::array<float, sf> changes{};
    float energy = 0;
    for (int first = 0; first < burst_chips; first += sf) {
        const bool is_midamble =
            first >= field_chips && first < field_chips + midamble_chips;
        if (is_midamble)
            continue;
        volk_32fc_x2_multiply_conjugate_32fc(codes.data(), d_inverse.get_outbuf() + first,
                                             d_spreading.data(), sf);
        for (int span = 1; span < sf; span *= 2)
            for (int i = 0; i < sf; ++i)
                if ((i & span) == 0)
                    std::tie(codes[i], codes[i + span]) =
                        std::pair(codes[i] + codes[i + span], codes[i] - codes[i + span]);
        for (int i = 0; i < sf; ++i) {
            sums[i] += codes[i];
            changes[i] += std::norm(codes[i]);
            energy += std::norm(codes[i]);
        }
    }
    // Constant data at SF 1 would also lie on one code. So each code's mean is taken out,
    // and only the energy of its changes counts.
    for (int i = 0; i < sf; ++i)
        changes[i] -= std::norm(sums[i]) / symbols;
    // The tenth of the whole energy keeps the share small if hardly anything changes.
    return changes[index_of_max(changes)] /
           (sum_of(changes.data(), sf) + energy / 10 + 1e-20F);
}

void burst_reader::despread(const symbol_levels& levels,
                            double spread_hz,
                            double phase_walk,
                            char field,
                            equalised_symbols& out)
{
    const int sf = d_format.channel.sf;
    const sample* const chips = d_inverse.get_outbuf();
    for (std::size_t i = 0; i < d_format.fields.size(); ++i) {
        if (d_format.fields[i] != field)
            continue;
        // The channel was measured at the midamble. Its unknown turn between there and
        // this symbol counts as noise. A carrier error's angle grows with the distance,
        // and so does the variance of phase noise.
        const int chip = d_format.chip_of(static_cast<int>(i));
        const double distance_chips = std::abs(2 * chip + sf - burst_chips) / 2.0;
        const double angle = 2 * M_PI * spread_hz * distance_chips / chip_rate;
        const auto turned_share =
            static_cast<float>(angle * angle + phase_walk * distance_chips);
        const float scale = 1 / std::sqrt(levels.noise + levels.gain * levels.gain *
                                                             (distortion + turned_share));
        const sample sum =
            sf == 1 ? chips[chip] * std::conj(d_spreading[chip % scrambling_period_chips])
                    : correlation_of(chips + chip, d_spreading.data(), sf);
        // Despreading has multiplied the symbol by sf, and the inverse FFT by its size.
        out.symbols.push_back(
            levels.gain > 0 ? sum * (scale / static_cast<float>(sf * fft_chips)) : 0);
        out.gains.emplace_back(levels.gain * scale);
    }
}

} // namespace gr::tfci::air::tdd
