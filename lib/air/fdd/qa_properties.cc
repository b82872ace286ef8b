// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/qa_accidents.h"
#include "qa_links.h"

namespace gr::tfci::qa {
namespace {

class fdd_sender
{
public:
    enum class kind { uplink, known_cell, blind };
    using receiver = fdd::receiver;

    static constexpr std::array aliases_hz = { 750.0,  1500.0,  3000.0, 3750.0,
                                               7500.0, 15000.0, 16500.0 };
    static constexpr double half_band_hz = 2e6;

    static random_source random_for(kind link, std::uint64_t seed)
    {
        return random_source(
            { seed, link == kind::uplink, link == kind::blind, link == kind::blind });
    }

    fdd_sender(kind link, random_source& random)
        : rate(random.below(3) == 0 ? 6e6 : 7.68e6),
          d_uplink(link == kind::uplink),
          d_is_blind(link == kind::blind)
    {
        d_channel = random.below(2)   ? downlink_channel{ "s-ccpch", 256, 9, 0 }
                    : random.below(2) ? downlink_channel{ "s-ccpch", 64, 1, 0 }
                                      : downlink_channel{ "dpch", 128, 5, 0 };
        d_channel.offset = static_cast<int>(random.below(frame_symbols));
    }

    code frame_code() const
    {
        return code("fdd", 10, d_uplink ? 30 : d_channel.frame_bits());
    }
    bool can_be_silent() const { return !d_uplink && !d_diversity; }
    bool has_open_offset() const { return d_is_blind; }

    receiver_settings settings() const
    {
        downlink_channel channel = d_channel;
        channel.offset = d_is_blind ? -1 : channel.offset;
        return settings_for(d_uplink, d_is_blind ? any_cell : cell, channel);
    }

    //! Returns what it now sends.
    std::string restart(random_source& random)
    {
        if (d_is_blind) {
            cell = static_cast<int>(random.below(primary_codes));
            d_channel.offset = static_cast<int>(random.below(frame_symbols));
        }
        const double true_rate = rate * (1 + uniform(random, -50e-6, 50e-6));
        d_transmitter.emplace(plan_for(d_uplink, cell, d_channel), true_rate);
        d_diversity.reset();
        if (!d_uplink && d_channel.sf == 256 && random.below(2))
            d_diversity.emplace(
                cell, d_channel, true_rate,
                std::polar<float>(uniform(random, 0.3, 3), uniform(random, 0, 7)), true);
        return "cell " + std::to_string(cell) + " at offset " +
               std::to_string(d_channel.offset) +
               (d_diversity ? " with two antennas" : "");
    }

    sent_samples send(int value, double ebn0_db)
    {
        auto bits = frame_code().encode({ static_cast<short>(std::max(0, value)) });
        if (value < 0)
            std::fill(bits.begin(), bits.end(), dtx);
        samples x(d_transmitter->next_samples());
        if (d_diversity)
            x = d_diversity->send(bits);
        else
            d_transmitter->send(bits.data(), 1, x.data());
        // Without its channel, a downlink has 1.1 of its 2.1 parts of power.
        const auto gain =
            static_cast<float>(std::sqrt((value < 0 ? 1.1 / 2.1 : 1) / mean_power(x)));
        const double noise_power =
            gain * gain * noise_power_for(x, d_uplink, d_channel, ebn0_db);
        for (sample& point : x)
            point *= gain;
        return { x, value < 0 ? std::nullopt : std::optional(noise_power) };
    }

    double rate;
    int cell = 77;

private:
    bool d_uplink, d_is_blind;
    downlink_channel d_channel;
    std::optional<transmitter> d_transmitter;
    std::optional<diversity_cell> d_diversity;
};

using kind = fdd_sender::kind;

class accidents : public testing::TestWithParam<std::tuple<kind, timing>>
{
};

TEST_P(accidents, give_no_wrong_valid_frame_and_lock_returns)
{
    std::apply(expect_no_wrong_valid_frame<fdd_sender>, GetParam());
}

std::string test_name(const testing::TestParamInfo<accidents::ParamType>& info)
{
    constexpr std::array links = { "uplink_", "known_cell_", "blind_" };
    return links.at(static_cast<int>(std::get<0>(info.param))) +
           name_of(std::get<1>(info.param));
}

INSTANTIATE_TEST_SUITE_P(
    air,
    accidents,
    testing::Combine(testing::Values(kind::uplink, kind::known_cell, kind::blind),
                     every_timing()),
    test_name);

} // namespace
} // namespace gr::tfci::qa
