// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/receiver.h"
#include "codes/check.h"
#include "word_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {
namespace {

template <typename Interface>
class receiver_block : public Interface
{
public:
    receiver_block(const char* name,
                   air::receiver_target target,
                   double sample_rate,
                   bool live)
        : gr::block(name, ports_of<gr_complex>(), ports_of<float>()),
          d_target(std::move(target)),
          d_sample_rate(sample_rate),
          d_live(live),
          d_receiver(std::make_unique<air::receiver>(d_target, sample_rate, live))
    {
        this->set_output_multiple(d_target.layout.frame_bits());
        this->set_relative_rate(d_target.layout.frame_bits() * 100 / sample_rate);
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
    }

    int frame_bits() const override { return d_target.layout.frame_bits(); }

    bool start() override
    {
        if (this->nitems_read(0) == 0) // A new run, not an unlock().
            d_receiver = std::make_unique<air::receiver>(d_target, d_sample_rate, d_live);
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        // The last frame is still in the filters when a file ends, and only here can a
        // block learn of the end before it is stopped.
        const auto input = this->detail()->input(0);
        gr::thread::scoped_lock lock(*input->mutex());
        const bool ended = input->done() && input->items_available() == 0;
        lock.unlock();
        if (ended)
            d_receiver->finish();
        required[0] = d_receiver->is_busy() ? 0 : 1;
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        // Half a frame in for each step, so that a live receiver works off its backlog.
        if (d_live || !d_receiver->is_busy()) {
            const int items =
                std::min(ninput_items[0], static_cast<int>(d_sample_rate / 200));
            d_receiver->push(static_cast<const gr_complex*>(input_items[0]), items);
            this->consume_each(items);
        }
        const std::optional<air::frame> frame = d_receiver->step();
        if (!frame)
            return 0;
        std::copy(frame->soft.begin(), frame->soft.end(),
                  static_cast<float*>(output_items[0]));
        tag(tags::start, pmt::PMT_T);
        tag(tags::sample, pmt::from_uint64(d_receiver->sample_of(*frame)));
        tag(tags::freq_offset, pmt::from_double(frame->carrier_hz));
        tag(tags::snr_db, pmt::from_double(frame->snr_db));
        tag(tags::cell, pmt::from_long(frame->scrambling_code));
        return frame_bits();
    }

private:
    void tag(const char* key, const pmt::pmt_t& value)
    {
        this->add_item_tag(0, this->nitems_written(0), pmt::intern(key), value);
    }

    const air::receiver_target d_target;
    const double d_sample_rate;
    const bool d_live;
    std::unique_ptr<air::receiver> d_receiver;
};

} // namespace

uplink_receiver_cf::sptr uplink_receiver_cf::make(double sample_rate,
                                                  int scrambling_code,
                                                  int slot_format,
                                                  bool live)
{
    return gnuradio::make_block_sptr<receiver_block<uplink_receiver_cf>>(
        "uplink_receiver_cf",
        air::receiver_target{ air::uplink_layout(scrambling_code, slot_format), {} },
        sample_rate, live);
}

downlink_receiver_cf::sptr downlink_receiver_cf::make(double sample_rate,
                                                      int scrambling_code,
                                                      const downlink_channel& channel,
                                                      bool live)
{
    const bool any_cell = check_range("scrambling_code", scrambling_code, -1, 511) < 0;
    air::receiver_target target{ air::downlink_layout(any_cell ? 0 : scrambling_code,
                                                      channel),
                                 any_cell ? std::optional(channel) : std::nullopt };
    return gnuradio::make_block_sptr<receiver_block<downlink_receiver_cf>>(
        "downlink_receiver_cf", std::move(target), sample_rate, live);
}

} // namespace gr::tfci
