// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/tdd/receiver.h"
#include "receiver_block.h"

namespace gr::tfci {
namespace {

class tdd_block : public receiver_block<tdd_receiver_cf, air::tdd::receiver>
{
public:
    tdd_block(const receiver_settings& settings,
              const air::input_format& format,
              bool live)
        : gr::block("tdd_receiver_cf",
                    ports_of<gr_complex>(),
                    gr::io_signature::makev(1,
                                            4,
                                            { sizeof(float), sizeof(float),
                                              sizeof(gr_complex), sizeof(gr_complex) })),
          receiver_block(settings, format, live)
    {
        check_distance(*d_logger, settings.tfci_code);
    }

    void set_channel(const tdd_channel& channel) override
    {
        change([&](receiver_settings& settings) { settings.channel = channel; });
    }

    std::optional<word_format> gives(int port) const override
    {
        const receiver_settings now = settings();
        if (port == frame_output::data_port)
            return std::nullopt;
        const int bits_per_item =
            port == frame_output::tfci_port ? 1 : now.format().modulation.bits();
        const bool are_gains = port == frame_output::gains_port;
        return word_format(now.tfci_code, frame_bits() / bits_per_item, are_gains);
    }

    std::optional<shared_parameters> applies() const override
    {
        return shared_parameters{ "modulation", settings().format().modulation.name() };
    }
};

} // namespace

tdd_receiver_cf::sptr tdd_receiver_cf::make(double sample_rate,
                                            const code& code,
                                            int scrambling_code,
                                            const tdd_channel& channel,
                                            bool live,
                                            double freq_offset,
                                            double ppm)
{
    return gnuradio::make_block_sptr<tdd_block>(
        air::tdd::receiver_settings{ code, scrambling_code, channel },
        air::input_format{ sample_rate, freq_offset, ppm }, live);
}

} // namespace gr::tfci
