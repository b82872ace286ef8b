// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/qa_accidents.h"
#include "receiver.h"
#include "transmitter.h"

namespace gr::tfci::qa {
namespace {

class tdd_sender
{
public:
    enum class kind { known_cell, blind };
    using receiver = tdd::receiver;

    static constexpr std::array aliases_hz = { 200.0,  635.0,   1270.0, 2540.0,
                                               5080.0, 10000.0, 14300.0 };
    static constexpr double half_band_hz = 0.7e6;

    static random_source random_for(kind link, std::uint64_t seed)
    {
        return random_source({ seed, link == kind::blind });
    }

    tdd_sender(kind link, random_source& random)
        : rate(random.below(2) ? 2.4e6 : 2.56e6),
          d_is_blind(link == kind::blind),
          d_code(random.below(2)   ? "tdd-8psk"
                 : random.below(2) ? "tdd-qpsk"
                                   : "tdd-8psk-repeat",
                 random.below(3) ? 10 : 5)
    {
        d_channel.timeslot = 2 + static_cast<int>(random.below(5));
        d_channel.sf = random.below(3) ? 16 : 1;
        d_channel.ovsf = static_cast<int>(random.below(d_channel.sf));
        d_channel.midamble = 1 + static_cast<int>(random.below(8));
        d_channel.ss_tpc_symbols = static_cast<int>(random.below(2));
    }

    const code& frame_code() const { return d_code; }
    static bool can_be_silent() { return true; }
    static bool has_open_offset() { return false; }
    tdd::receiver_settings settings() const
    {
        return { d_code, d_is_blind ? any_cell : cell, d_channel };
    }

    std::string restart(random_source& random)
    {
        if (d_is_blind) // Often one of the same group, whose SYNC-DL is the same.
            cell =
                random.below(2) ? cell ^ 1 : static_cast<int>(random.below(tdd::cells));
        d_transmitter.emplace(cell, settings().format(), 0,
                              rate * (1 + uniform(random, -50e-6, 50e-6)));
        return "cell " + std::to_string(cell) + ", " + d_code.text() + " at SF " +
               std::to_string(d_channel.sf);
    }

    sent_samples send(int value, double ebn0_db)
    {
        constexpr float gain = 4; // The beacon's power is then about 1.
        auto bits = d_code.encode({ static_cast<short>(std::max(0, value)) });
        if (value < 0)
            std::fill(bits.begin(), bits.end(), dtx);
        tdd::transmitter& device = d_transmitter.value();
        samples x(device.next_samples());
        device.send(bits.data(), gain, x.data());
        return { x, gain * gain * device.tfci_energy() / d_code.k() / from_db(ebn0_db) };
    }

    double rate;
    int cell = 77;

private:
    bool d_is_blind;
    code d_code;
    tdd_channel d_channel;
    std::optional<tdd::transmitter> d_transmitter;
};

using kind = tdd_sender::kind;

class tdd_accidents : public testing::TestWithParam<std::tuple<kind, timing>>
{
};

TEST_P(tdd_accidents, give_no_wrong_valid_frame_and_lock_returns)
{
    std::apply(expect_no_wrong_valid_frame<tdd_sender>, GetParam());
}

TEST(tdd_link, a_search_between_two_carrier_steps_gives_no_frame_that_is_a_subframe_off)
{
    listener<tdd_sender>(kind::known_cell, timing::file, 50, 3 * 156).run();
}

TEST(tdd_link, a_carrier_step_before_a_weak_burst_gives_no_wrong_value)
{
    listener<tdd_sender>(kind::blind, timing::file, 15, 3 * 45).run();
}

std::string test_name(const testing::TestParamInfo<tdd_accidents::ParamType>& info)
{
    const auto [link, pace] = info.param;
    return (link == kind::blind ? "blind_" : "known_cell_") + name_of(pace);
}

INSTANTIATE_TEST_SUITE_P(air,
                         tdd_accidents,
                         testing::Combine(testing::Values(kind::known_cell, kind::blind),
                                          every_timing()),
                         test_name);

} // namespace
} // namespace gr::tfci::qa
