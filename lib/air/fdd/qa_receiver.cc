// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/qa_support.h"
#include "qa_links.h"

#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/simulation.h>

#include <functional>
#include <set>
#include <utility>

namespace gr::tfci::qa {
namespace {

struct path {
    int delay; // In samples.
    float gain;
};

struct scenario {
    bool uplink;
    int frames;
    double ebn0_db = 20;
    double rate = 7.68e6;
    double carrier_hz = 0;
    double ppm = 0;
    std::vector<path> paths = { { 0, 1 } };
    double doppler_hz = 0;
    int strong_frames = 0; // These come first, at 20 dB, and are not counted.
    std::uint64_t seed = 1;
    downlink_channel channel = { "s-ccpch", 256, 9, 37 };
    bool any_cell = false;
    bool live = false;
    int code_error = 0;
    std::function<void(int frame, samples& x)> damage = {}; // NOLINT(*-member-init)
};

struct outcome {
    int received = 0;
    int right = 0;
    std::vector<int> missing; // Frames that were not received, or were wrong.
    double carrier_hz = 0;
};

class radio_test
{
public:
    explicit radio_test(const scenario& s)
        : d_s(s),
          d_code("fdd", 10, s.uplink ? 30 : s.channel.frame_bits()),
          d_transmitter(plan_for(s.uplink, 77, s.channel), s.rate * (1 + s.ppm / 1e6)),
          d_receiver(settings_for(
                         s.uplink, s.any_cell ? any_cell : 77 + s.code_error, s.channel),
                     { s.rate },
                     s.live ? make_thread_executor() : make_inline_executor(),
                     s.live),
          d_random({ s.seed }),
          d_echoes(64)
    {
    }

    outcome run()
    {
        for (int frame = 0; frame < d_s.strong_frames + d_s.frames; ++frame) {
            d_sent.push_back(static_cast<short>(d_random.below(1024)));
            samples x(d_transmitter.next_samples());
            d_transmitter.send(d_code.encode({ d_sent.back() }).data(), 1, x.data());
            x = through_channel(x, frame < d_s.strong_frames ? 20 : d_s.ebn0_db);
            if (d_s.damage)
                d_s.damage(frame, x);
            d_starts.push_back(d_pushed);
            d_pushed += x.size();
            d_receiver.push(x.data(), x.size());
            collect();
        }
        d_receiver.finish();
        collect();
        for (int frame = 0; frame < d_s.frames; ++frame)
            if (d_right.count(frame) == 0)
                d_outcome.missing.push_back(frame);
        d_outcome.right = static_cast<int>(d_right.size());
        return d_outcome;
    }

private:
    samples through_channel(const samples& x, double ebn0_db)
    {
        samples y = noise(d_random, x.size(),
                          noise_power_for(x, d_s.uplink, d_s.channel, ebn0_db));
        d_echoes.erase(d_echoes.begin(), d_echoes.end() - 64);
        d_echoes.insert(d_echoes.end(), x.begin(), x.end());
        const sample turn(std::polar(1.0, 2 * M_PI * d_s.carrier_hz / d_s.rate));
        for (std::size_t first = 0; first < y.size(); first += 256)
            for (const path& way : d_s.paths) {
                const double seconds = static_cast<double>(d_time + first) / d_s.rate;
                sample gain =
                    way.gain * fade(d_s.doppler_hz, seconds, way.delay) *
                    sample(std::polar(1.0, 2 * M_PI * d_s.carrier_hz * seconds));
                for (std::size_t i = first; i < std::min(first + 256, y.size());
                     ++i, gain *= turn)
                    y[i] += gain * d_echoes[64 + i - way.delay];
            }
        d_time += y.size();
        return y;
    }

    void collect()
    {
        while (d_receiver.has_work())
            d_receiver.step();
        for (const received_frame& got : std::exchange(d_receiver.frames, {})) {
            const auto at = got.sample + static_cast<std::uint64_t>(d_s.rate / 1e4);
            const auto frame = std::upper_bound(d_starts.begin(), d_starts.end(), at) -
                               d_starts.begin() - 1;
            d_outcome.carrier_hz = got.carrier_hz;
            if (frame < d_s.strong_frames)
                continue;
            ++d_outcome.received;
            if (d_decoder.decode(got.soft).value[0] == d_sent[frame])
                d_right.insert(static_cast<int>(frame) - d_s.strong_frames);
        }
    }

    const scenario d_s;
    const code d_code;
    const decoder d_decoder{ d_code };
    transmitter d_transmitter;
    receiver d_receiver;
    random_source d_random;
    samples d_echoes;
    std::uint64_t d_time = 0, d_pushed = 0;
    std::vector<short> d_sent;
    std::vector<std::uint64_t> d_starts;
    std::set<int> d_right;
    outcome d_outcome;
};

outcome run(const scenario& s) { return radio_test(s).run(); }

using list = std::vector<int>;

using links = both_links;
INSTANTIATE_TEST_SUITE_P(air, links, testing::Bool(), link_name);

TEST_P(links, reach_one_error_in_100_within_1_5_db_of_the_ideal_decoder)
{
    constexpr double ideal_db = 2.9;
    ASSERT_GT(simulator(code("fdd", 10, 30)).run(ideal_db, { 5000 }).wer, 0.0095);
    scenario s{ GetParam(), quick_or_long(200, 1500), ideal_db + 1, 7.68e6, 31000, 12 };
    s.strong_frames = 2;
    const outcome got = run(s);
    EXPECT_EQ(got.received, s.frames) << testing::PrintToString(got.missing);
    EXPECT_LE(got.missing.size(), s.frames / 100);
    std::cout << got.missing.size() << " errors in " << s.frames << " frames at "
              << s.ebn0_db << " dB\n";
}

TEST_P(links, acquire_at_12_db_with_the_worst_carrier_and_clock)
{
    std::uint64_t seed = 1;
    for (const double carrier_hz : { -120e3, 48750.0, 120e3 })
        for (const double ppm : { -50, 50 }) {
            scenario s{ GetParam(),
                        4,
                        12,
                        7.68e6,
                        carrier_hz,
                        ppm,
                        { { static_cast<int>(seed), 1 } } };
            s.seed = seed++;
            s.any_cell = !s.uplink && ppm > 0;
            const outcome got = run(s);
            EXPECT_EQ(got.missing, list{}) << carrier_hz << " Hz, " << ppm << " ppm";
            EXPECT_NEAR(got.carrier_hz, carrier_hz, 30);
        }
}

TEST_P(links, work_at_any_sample_rate)
{
    for (const double rate : { 5.0002e6, 10e6 / 1.7, 20e6, 61.44e6 })
        EXPECT_EQ(run({ GetParam(), 3, 14, rate, -20e3, -20 }).missing, list{}) << rate;
}

TEST_P(links, gain_from_a_second_path)
{
    // One finger would see 3 dB, and fail about one frame in 100.
    scenario s{ GetParam(),
                quick_or_long(80, 400),
                6,
                7.68e6,
                0,
                5,
                { { 0, M_SQRT1_2 }, { 7, M_SQRT1_2 } } };
    s.strong_frames = 2;
    EXPECT_LE(run(s).missing.size(), s.frames / 400);
    // In fading, one path alone fails about one frame in 100 here.
    s.ebn0_db = 10;
    s.doppler_hz = 56;
    EXPECT_LE(run(s).missing.size(), s.frames / 200);
}

TEST_P(links, hold_at_120_km_h)
{
    scenario s{ GetParam(), quick_or_long(80, 300),        11, 7.68e6, -9000,
                -25,        { { 0, 0.8F }, { 11, 0.6F } }, 222 };
    s.strong_frames = 2;
    const outcome got = run(s);
    EXPECT_EQ(got.received, s.frames) << testing::PrintToString(got.missing);
    EXPECT_LE(got.missing.size(), s.frames / 300);
}

TEST_P(links, regain_lock_after_silence_nan_a_burst_and_dropped_samples)
{
    scenario s{ GetParam(), 40, 16, 7.68e6, 12000, 20 };
    s.damage = [](int frame, samples& x) {
        if (frame >= 4 && frame < 8)
            std::fill(x.begin(), x.end(), 0);
        if (frame == 12)
            x[5000] = x[9000] = { std::nanf(""), HUGE_VALF };
        if (frame == 14)
            std::fill_n(x.begin() + 700, 7, 1e6F);
        if (frame == 18 || frame == 24 || frame == 30)
            x.resize(x.size() - (frame == 18 ? 3 : frame == 24 ? 40 : 12345));
        for (sample& value : x)
            value += sample(30, -20);
    };
    const outcome got = run(s);
    EXPECT_EQ(got.missing, (list{ 4, 5, 6, 7 }));
    EXPECT_EQ(got.received, 36);
}

TEST_P(links, go_back_for_the_frames_that_a_search_passed_over)
{
    for (const bool live : { false, true }) {
        scenario s{ GetParam(), 60 };
        s.live = live;
        s.damage = [](int frame, samples& x) {
            if (frame < 27)
                std::reverse(x.begin(), x.end());
        };
        const outcome got = run(s);
        EXPECT_EQ(got.received, got.right);
        // A live search may be slow enough to lose some of the backlog.
        EXPECT_GE(got.right, live ? 20 : 33);
    }
}

TEST_P(links, do_not_lock_on_noise_a_tone_qpsk_or_another_code)
{
    scenario s{ GetParam(), 4, 40 };
    s.code_error = 1;
    EXPECT_EQ(run(s).received, 0);
    s.code_error = 0;
    s.any_cell = !s.uplink;
    random_source random({ 5 });
    const std::vector<std::function<sample(std::size_t)>> signals = {
        [&](std::size_t) {
            return sample(static_cast<float>(random.below(999)),
                          static_cast<float>(random.below(999)));
        },
        [](std::size_t i) {
            return sample(std::polar(1.0, 0.0123 * static_cast<double>(i)));
        },
        [](std::size_t i) {
            return sample(std::polar(
                1.0, M_PI / 2 * static_cast<double>(random_source({ i / 2 }).below(4))));
        },
    };
    for (const auto& signal : signals) {
        s.damage = [&](int frame, samples& x) {
            for (std::size_t i = 0; i < x.size(); ++i)
                x[i] = signal(frame * x.size() + i);
        };
        EXPECT_EQ(run(s).received, 0);
    }
}

TEST_P(links, pass_no_half_frame_when_a_clean_carrier_steps_far)
{
    for (const double step_hz : { -24e3, -22.5e3, 13.5e3 })
        for (const double place : { 0.47, 0.492, 0.5, 0.53 }) {
            scenario s{ GetParam(), 7, 60 };
            s.channel = { "s-ccpch", 256, 5, 30 };
            s.damage = [&](int frame, samples& x) {
                const double turn = 2 * M_PI * step_hz / s.rate;
                const double since = (frame - 4 - place) * frame_samples;
                const auto first =
                    static_cast<int>(std::clamp(-since, 0.0, 1.0 * frame_samples));
                rotate(x.data() + first, x.data() + first, frame_samples - first,
                       turn * (since + first), turn);
            };
            const outcome got = run(s);
            EXPECT_EQ(got.received, got.right) << step_hz << " Hz at " << place;
            EXPECT_GE(got.right, 6);
        }
}

//! The values that a receiver passes on, and its last status.
std::pair<std::vector<short>, receiver_status> hear(const downlink_channel& channel,
                                                    const samples& x)
{
    receiver listener(settings_for(false, any_cell, channel), { working_rate },
                      make_inline_executor(), false);
    listener.push(x.data(), x.size());
    for (listener.finish(); listener.has_work();)
        listener.step();
    std::vector<short> values;
    values.reserve(listener.frames.size());
    for (const received_frame& frame : listener.frames)
        values.push_back(decoder(code("fdd", 10, 30)).decode(frame.soft).value[0]);
    return { values, listener.reports.back() };
}

TEST(air, two_antennas_with_or_without_sttd_on_a_channel_at_an_unknown_offset)
{
    const std::vector<short> values = { 145, 0, 1023, 77, 600, 31 };
    random_source random({ 1 });
    for (const bool uses_sttd : { true, false })
        for (const sample second :
             { sample(0.3F, 0.1F), { 0, 1 }, { 2, 0 }, { -1.4F, 1.4F }, { -3, 0 } }) {
            SCOPED_TRACE(testing::Message() << second << (uses_sttd ? " in STTD" : ""));
            const downlink_channel channel{ "s-ccpch", 256, 9,
                                            static_cast<int>(random.below(150)) };
            diversity_cell cell(77, channel, working_rate, second, uses_sttd);
            samples x;
            for (const short value : values) {
                samples frame = cell.send(code("fdd", 10, 30).encode({ value }));
                frame = frame + noise(random, frame.size(), 3 * mean_power(frame));
                x.insert(x.end(), frame.begin(), frame.end());
            }
            const auto [got, status] = hear({ "s-ccpch", 256, 9, -1 }, x);
            const std::vector<int> offsets = status.fitting_offsets.value_or(list{});
            EXPECT_EQ(std::count(offsets.begin(), offsets.end(), channel.offset), 1);
            // So far under the second antenna, a plain channel looks like its own
            // conjugate in STTD one symbol earlier. If both offsets stay open, the status
            // must say so, and the frames must come once the offset is given.
            if (!uses_sttd && std::abs(second) > 2.5F && offsets.size() > 1) {
                EXPECT_EQ(got.size(), 0U);
                // Cut at the other offset, one frame is not whole.
                EXPECT_GE(status.counts.withheld, values.size() - 1);
                EXPECT_EQ(hear(channel, x).first, values);
            } else {
                EXPECT_EQ(got, values);
            }
        }
}

TEST(air, every_downlink_spreading_factor_and_offset)
{
    for (int sf = 4; sf <= 512; sf *= 2)
        for (const char* type : { "s-ccpch", "dpch" }) {
            scenario s{ false, 3, 25 };
            s.channel = { sf == 512 ? "dpch" : type, sf, sf - 1, (sf * 37 + 1) % 150 };
            EXPECT_EQ(run(s).missing, list{}) << type << ' ' << sf;
        }
}

} // namespace
} // namespace gr::tfci::qa
