// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/transmitter.h"
#include "air/qa_signals.h"
#include "receiver.h"
#include "sequences.h"
#include "transmitter.h"

namespace gr::tfci::qa {
namespace {

using namespace air;
using namespace air::tdd;

constexpr double rate = working_rate;

struct path {
    double delay_chips, power;
};

//! Random words on their way to a receiver.
struct tdd_signal {
    code words{ "tdd-8psk" };
    int cell = 41;
    tdd_channel channel = {};
    double ebn0_db = 40;
    std::vector<path> paths = { { 0, 1 } };
    double doppler_hz = 0, carrier_hz = 0, ppm = 0;
    //! Over the burst's power, in the slot before it.
    std::optional<double> uplink_db = {}; // NOLINT(*-member-init)
    //! Whether every other block has the quadruple S2.
    bool has_both_quadruples = false;
    std::vector<short> sent = {}; // NOLINT(*-member-init)

    samples make(int frames, std::uint64_t seed)
    {
        random_source random({ seed });
        transmitter device(cell, { channel, words.n() }, 0, rate);
        samples chips;
        sent.clear();
        for (int frame = 0; frame < frames; ++frame) {
            sent.push_back(static_cast<short>(random.below(1U << words.k())));
            const samples& own =
                device.next_chips(words.encode({ sent.back() }).data(), nullptr);
            chips.insert(chips.end(), own.begin(), own.end());
        }
        for (int subframe = 0; subframe < 2 * frames; ++subframe)
            alter(&chips[subframe * subframe_chips], subframe, random);
        chips.resize(chips.size() + 100);

        samples x = through_paths(chips, seed);
        const samples carrier = tone(x.size(), carrier_hz / rate);
        std::transform(x.begin(), x.end(), carrier.begin(), x.begin(), std::multiplies());
        const int symbols =
            words.n() / burst_format(channel, words.n()).modulation.bits();
        return x + noise(random, x.size(),
                         2.0 * channel.sf * symbols / words.k() / from_db(ebn0_db));
    }

    void alter(sample* chips, int subframe, random_source& random) const
    {
        if (has_both_quadruples && subframe / 4 % 2 == 1)
            for (int i = sync_start; i < sync_start + sync_chips; ++i)
                chips[i] *= sync_phase(1, subframe) / sync_phase(0, subframe);
        if (!uplink_db)
            return;
        // A handset has the cell's own midamble.
        samples burst = noise(random, burst_chips);
        std::copy_n(beacon_midamble(cell).begin(), midamble_chips, &burst[field_chips]);
        add_scaled(chips + timeslot_starts[channel.timeslot - 1], burst.data(),
                   burst_chips, static_cast<float>(std::sqrt(from_db(*uplink_db))));
    }

    //! The pulse is made at 10 samples a chip, so that a path may come at any tenth.
    samples through_paths(const samples& chips, std::uint64_t seed) const
    {
        constexpr int fine = 5, run = 32;
        pulse_filter pulse(chip_rate, fine * rate * (1 + ppm / 1e6), chip_rate);
        samples shaped(pulse.outputs_for(chips.size()));
        pulse.filter(chips.data(), chips.size(), shaped.data());
        samples x(shaped.size() / fine);
        for (const auto& [delay_chips, power] : paths) {
            const auto delay =
                static_cast<std::size_t>(std::lround(2 * fine * delay_chips));
            sample gain;
            for (std::size_t i = 0; i < x.size(); ++i) {
                if (i % run == 0)
                    gain = static_cast<float>(std::sqrt(power)) *
                           fade(doppler_hz, static_cast<double>(i) / rate, seed + delay);
                x[i] += fine * i < delay ? 0 : gain * shaped[fine * i - delay];
            }
        }
        return x;
    }

    receiver_settings settings() const { return { words, any_cell, channel }; }

    int sent_in(const received_frame& frame) const
    {
        return sent.at(std::lround(static_cast<double>(frame.sample) / frame_samples));
    }

    int wrong_in(const std::vector<received_frame>& frames,
                 bool from_symbols = false) const
    {
        const decoder reader(words);
        return static_cast<int>(
            std::count_if(frames.begin(), frames.end(), [&](const auto& frame) {
                return sent_in(frame) !=
                       (from_symbols ? reader.decode_symbols(frame.symbols, frame.gains)
                                     : reader.decode(frame.soft))
                           .value[0];
            }));
    }
};

const std::vector<path> two_paths = { { 0, 0.8 }, { 2.6, 0.2 } };

std::vector<received_frame>
receive(const receiver_settings& settings, const samples& x, int* locks = nullptr)
{
    receiver device(settings, { rate }, make_inline_executor(), false);
    for (std::size_t done = 0; done < x.size(); done += frame_samples) {
        device.push(&x[done], std::min<std::size_t>(frame_samples, x.size() - done));
        while (device.has_work())
            device.step();
    }
    for (device.finish(); device.has_work();)
        device.step();
    if (locks)
        *locks = static_cast<int>(std::count_if(
            device.reports.begin(), device.reports.end(),
            [](const auto& status) { return status.state != lock_state::searching; }));
    return { device.frames.begin(), device.frames.end() };
}

// The ideal decoder has 1 error in 100 at 3.55 dB from soft bits, and at 3.05 from
// symbols.
TEST(tdd_link, has_1_error_in_100_within_a_decibel_of_the_ideal_decoder)
{
    const int runs = number_from("TFCI_SEEDS", quick_or_long(1, 3));
    for (const auto& [ebn0_db, from_symbols] : { std::pair(4.5, false), { 4.0, true } }) {
        int frames = 0, wrong = 0;
        for (int seed = 0; seed < runs; ++seed) {
            tdd_signal signal;
            signal.cell = 37 * seed % cells;
            signal.ebn0_db = ebn0_db;
            signal.carrier_hz = 7e3 * (seed % 5 - 2);
            signal.ppm = 10 * (seed % 7 - 3);
            const auto got = receive(signal.settings(), signal.make(500, seed));
            frames += static_cast<int>(got.size());
            wrong += signal.wrong_in(got, from_symbols);
        }
        std::cout << ebn0_db << " dB: " << wrong << " wrong and " << 500 * runs - frames
                  << " lost in " << 500 * runs << '\n';
        EXPECT_GT(frames, 497 * runs);
        EXPECT_LT(wrong, 0.01 * frames + 2 * std::sqrt(0.01 * frames));
        EXPECT_GT(wrong, 0.001 * frames);
    }
}

TEST(tdd_link, is_found_blind_at_6_db_on_two_paths)
{
    const int trials = number_from("TFCI_SEEDS", quick_or_long(6, 16));
    random_source random({ 5 });
    int found = 0;
    for (int trial = 0; trial < trials; ++trial) {
        tdd_signal signal;
        signal.cell = static_cast<int>(random.below(cells));
        signal.ebn0_db = number_from("TFCI_EBN0", 6);
        signal.paths = two_paths;
        signal.carrier_hz = uniform(random, -120e3, 120e3);
        signal.ppm = uniform(random, -50, 50);
        signal.has_both_quadruples = trial % 2 == 1;
        samples x = signal.make(8, trial);
        const auto skipped = static_cast<std::ptrdiff_t>(random.below(2 * frame_samples));
        x.erase(x.begin(), x.begin() + skipped);
        const auto got = receive(signal.settings(), x);
        for (const received_frame& frame : got) {
            EXPECT_EQ(frame.cell, signal.cell);
            EXPECT_NEAR(std::remainder(frame.sample + skipped, frame_samples), 0, 20);
        }
        found += got.size() >= 5;
    }
    std::cout << found << " of " << trials << " were found\n";
    EXPECT_EQ(found, trials);
}

TEST(tdd_link, holds_lock_at_120_kmh_after_a_strong_uplink_burst)
{
    tdd_signal signal;
    signal.ebn0_db = 16;
    signal.paths = { { 0, 0.5 }, { 2.6, 0.5 } };
    signal.doppler_hz = 222;
    signal.carrier_hz = 30e3;
    signal.ppm = 20;
    signal.uplink_db = 30;
    signal.channel.timeslot = 2;
    const int frames = quick_or_long(100, 400);
    const samples x = signal.make(frames, 1);
    receiver_settings settings = signal.settings();
    const auto trusted = receive(settings, x);
    settings.withholds = false;
    const auto tracked = receive(settings, x);
    std::cout << tracked.size() << " of " << frames << " tracked, with "
              << signal.wrong_in(tracked) << " wrong; " << trusted.size()
              << " passed on\n";
    EXPECT_GE(tracked.size(), 0.995 * frames);
    EXPECT_GE(trusted.size(), 0.9 * frames);
    EXPECT_EQ(signal.wrong_in(trusted), 0);
}

// If L is a true log-likelihood ratio, a bit is wrong with the chance 1 / (1 + e^|L|).
TEST(tdd_link, soft_bits_are_true_likelihood_ratios)
{
    for (const int sf : { 16, 1 })
        for (const double ebn0_db : { 5.0, 11.0 }) {
            tdd_signal signal;
            signal.channel.sf = sf;
            signal.ebn0_db = ebn0_db;
            signal.paths = { { 0, 0.6 }, { 1.7, 0.4 } };
            double expected = 0, wrong = 0;
            for (const received_frame& frame :
                 receive(signal.settings(), signal.make(quick_or_long(60, 200), sf))) {
                const auto bits =
                    signal.words.encode({ static_cast<short>(signal.sent_in(frame)) });
                for (std::size_t i = 0; i < bits.size(); ++i) {
                    expected += 1 / (1 + std::exp(std::abs(frame.soft[i])));
                    wrong += (frame.soft[i] > 0) != (bits[i] == 1);
                }
            }
            EXPECT_NEAR(wrong / expected, 1, 0.25)
                << "SF " << sf << " at " << ebn0_db << " dB";
        }
}

TEST(tdd_link, follows_both_quadruples_and_sees_a_slip_of_one_subframe)
{
    for (const int cut_subframe : { 8, 10, 12, 14 }) {
        tdd_signal signal;
        signal.ebn0_db = 15;
        signal.has_both_quadruples = true;
        samples x = signal.make(16, cut_subframe);
        const auto first = x.begin() + cut_subframe * subframe_samples;
        x.erase(first, first + subframe_samples);
        receiver_settings settings = signal.settings();
        settings.withholds = false;
        auto got = receive(settings, x);
        for (received_frame& frame : got)
            frame.sample += frame.sample > cut_subframe * subframe_samples - 100U
                                ? subframe_samples
                                : 0;
        // The frame that the cut splices may fit both edges. Its word is then withheld.
        got.erase(std::remove_if(got.begin(), got.end(),
                                 [](const received_frame& frame) {
                                     return (frame.sample + 100) % frame_samples > 200;
                                 }),
                  got.end());
        EXPECT_GE(got.size(), 14);
        EXPECT_EQ(signal.wrong_in(got), 0) << cut_subframe;
    }
}

TEST(tdd_link, a_wrong_setting_gives_no_wrong_word)
{
    for (const double ebn0_db : { 14.0, 50.0 }) {
        tdd_signal signal;
        signal.ebn0_db = ebn0_db;
        signal.paths = two_paths;
        const samples x = signal.make(30, 1);
        for (const tdd_channel& told : { tdd_channel{ 3 },
                                         { 4, 1 },
                                         { 4, 16, 5 },
                                         { 4, 16, 0, 2 },
                                         { 4, 16, 0, 1, 6 },
                                         { 4, 16, 0, 1, 8, 1 } })
            EXPECT_EQ(signal.wrong_in(receive({ signal.words, signal.cell, told }, x)),
                      0);
        for (const char* told : { "tdd-8psk-repeat", "tdd-qpsk" })
            EXPECT_LE(receive({ code(told), signal.cell }, x).size(), 1) << told;
    }
}

samples repeated(const samples& period, std::size_t count)
{
    samples x(count);
    for (std::size_t i = 0; i < count; ++i)
        x[i] = period[i % period.size()];
    return x;
}

samples fdd_carrier(int frames)
{
    fdd::transmitter device(fdd::downlink_plan(7, {}, -1, 0), 3 * rate);
    samples wide(device.samples_of(frames));
    for (int frame = 0; frame < frames; ++frame)
        device.send(std::vector<std::uint8_t>(120).data(), 1,
                    &wide[frame * 3 * frame_samples]);
    pulse_filter narrow(3 * rate, rate, 1.5 * chip_rate);
    samples x(narrow.outputs_for(wide.size()));
    narrow.filter(wide.data(), wide.size(), x.data());
    return x;
}

TEST(tdd_link, other_signals_give_no_lock)
{
    constexpr int frames = 6, count = frames * frame_samples;
    random_source random({ 3 });
    std::vector<samples> inputs = { samples(count), tone(count, 0.01),
                                    fdd_carrier(frames) };
    for (int trial = 0; trial < number_from("TFCI_SEEDS", 1); ++trial) {
        inputs.push_back(noise(random, count));
        for (const int subframes : { 1, 2, 4 })
            inputs.push_back(
                repeated(noise(random, subframes * subframe_samples), count));
    }
    // Even a real subframe, over and over: it has no quadruples.
    samples subframe = tdd_signal().make(1, 1);
    subframe.resize(subframe_samples);
    inputs.push_back(repeated(subframe, count));
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        int locks = 0;
        receive(tdd_signal().settings(), inputs[i], &locks);
        EXPECT_EQ(locks, 0) << "input " << i;
    }
}

TEST(tdd_link, another_cell_than_the_one_given_gives_no_lock)
{
    for (const double ebn0_db : { 8.0, 12.0, 50.0 }) {
        tdd_signal signal;
        signal.ebn0_db = ebn0_db;
        const samples x = signal.make(5, 2);
        for (int cell = 0; cell < cells;
             cell +=
             cell / 4 == 10 ? 1 : number_from("TFCI_STRIDE", quick_or_long(40, 10))) {
            int locks = 0;
            receive({ signal.words, cell }, x, &locks);
            EXPECT_EQ(locks > 0, cell == signal.cell)
                << cell << " at " << ebn0_db << " dB";
        }
    }
}

} // namespace
} // namespace gr::tfci::qa
