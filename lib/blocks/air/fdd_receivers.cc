// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/receiver.h"
#include "blocks/runtime/frame_mapping.h"
#include "receiver_block.h"

namespace gr::tfci {
namespace {

using air::fdd::receiver_settings;

template <typename Interface>
class fdd_block : public receiver_block<Interface, air::fdd::receiver>
{
public:
    using receiver_block<Interface, air::fdd::receiver>::receiver_block;

    void set_gap(const std::vector<int>& gap) override
    {
        this->change([&](receiver_settings& settings) { settings.gap = gap; });
    }

private:
    pmt::pmt_t mapping() const override
    {
        const receiver_settings now = this->settings();
        if (!now.is_uplink && (now.channel.type == "all" || now.is_broadcast()))
            return nullptr;
        return frame_mapping{ now.is_uplink ? "uplink" : "downlink", this->frame_bits() }
            .value();
    }
};

class uplink_block : public fdd_block<uplink_receiver_cf>
{
public:
    uplink_block(const receiver_settings& settings,
                 const air::input_format& format,
                 bool live)
        : gr::block("uplink_receiver_cf", ports_of<gr_complex>(), ports_of<float>(1, 2)),
          fdd_block(settings, format, live)
    {
    }

    void set_slot_format(int slot_format) override
    {
        change([&](receiver_settings& settings) {
            settings.uplink_slot_format = slot_format;
        });
    }
};

class downlink_block : public fdd_block<downlink_receiver_cf>
{
public:
    downlink_block(const receiver_settings& settings,
                   const air::input_format& format,
                   bool live)
        : gr::block(
              "downlink_receiver_cf", ports_of<gr_complex>(), ports_of<float>(1, 2)),
          fdd_block(settings, format, live)
    {
        add_code_power_port();
    }

    void set_channel(const downlink_channel& channel) override
    {
        change([&](receiver_settings& settings) {
            settings.channel = air::fdd::in_its_place(channel);
        });
    }
};

} // namespace

uplink_receiver_cf::sptr uplink_receiver_cf::make(double sample_rate,
                                                  int scrambling_code,
                                                  int slot_format,
                                                  bool live,
                                                  double freq_offset,
                                                  double ppm,
                                                  int dpdch_sf,
                                                  const std::vector<int>& gap)
{
    receiver_settings settings;
    settings.is_uplink = true;
    settings.dpdch_sf = dpdch_sf;
    settings.gap = gap;
    settings.scrambling_code = scrambling_code;
    settings.uplink_slot_format = slot_format;
    return gnuradio::make_block_sptr<uplink_block>(
        settings, air::input_format{ sample_rate, freq_offset, ppm }, live);
}

downlink_receiver_cf::sptr downlink_receiver_cf::make(double sample_rate,
                                                      int scrambling_code,
                                                      const downlink_channel& channel,
                                                      bool live,
                                                      double freq_offset,
                                                      double ppm,
                                                      int slot_format,
                                                      const std::vector<int>& gap)
{
    receiver_settings settings;
    settings.scrambling_code = scrambling_code;
    settings.channel = air::fdd::in_its_place(channel);
    settings.downlink_slot_format = slot_format;
    settings.gap = gap;
    return gnuradio::make_block_sptr<downlink_block>(
        settings, air::input_format{ sample_rate, freq_offset, ppm }, live);
}

} // namespace gr::tfci
