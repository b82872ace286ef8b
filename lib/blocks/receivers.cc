// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/receiver.h"
#include "codes/check.h"
#include "gap_detector.h"
#include "status_message.h"
#include "word_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/tags.h>

#include <atomic>
#include <chrono>
#include <mutex>

namespace gr::tfci {
namespace {

using air::fdd::receiver_settings;
using std::chrono::steady_clock;

template <typename Interface>
class receiver_block : public Interface
{
public:
    receiver_block(const receiver_settings& settings,
                   const air::input_format& format,
                   bool live)
        : d_live(live),
          d_receiver(settings,
                     format,
                     live ? air::make_thread_executor() : air::make_inline_executor(),
                     live),
          d_sample_rate(format.sample_rate),
          d_frame_bits(settings.layout().frame_bits()),
          d_gaps(format.sample_rate),
          d_settings(settings),
          d_format(format)
    {
        this->set_output_multiple(d_frame_bits);
        this->set_relative_rate(d_frame_bits * 100 / d_sample_rate);
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
        this->message_port_register_out(d_status_port);
    }

    int frame_bits() const override { return d_frame_bits; }
    bool locked() const override { return d_locked; }

    void set_freq_offset(double freq_offset) override
    {
        const std::lock_guard lock(d_mutex);
        d_format =
            air::fdd::checked_input({ d_sample_rate, freq_offset, d_format.clock_ppm });
    }

    void set_scrambling_code(int scrambling_code) override
    {
        change([&](receiver_settings& settings) {
            settings.scrambling_code = scrambling_code;
        });
    }

    void set_tfci_code(const code& tfci_code) override
    {
        change([&](receiver_settings& settings) { settings.tfci_code = tfci_code; });
    }

    bool start() override
    {
        if (this->nitems_read(0) == 0) { // A new run, not an unlock().
            d_receiver.reset();
            d_gaps = gap_detector(d_sample_rate);
            d_locked = false;
        }
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        // The last frame is still in the filters when a file ends, and only here can a
        // block learn of the end before it is stopped.
        const auto input = this->detail()->input(0);
        gr::thread::scoped_lock lock(*input->mutex());
        d_input_ended = input->done() && input->items_available() == 0;
        lock.unlock();
        if (d_input_ended)
            d_receiver.finish();
        required[0] = d_receiver.frames.empty() && !must_step() ? 1 : 0;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        take_changes();
        if (d_receiver.frames.empty()) {
            if (d_live || !d_receiver.has_work())
                feed(static_cast<const gr_complex*>(input_items[0]),
                     std::min(ninput_items[0], static_cast<int>(d_sample_rate / 200)));
            if (must_step()) {
                d_items_since_step = 0;
                d_receiver.step();
            }
        }
        publish_reports();
        return write_frames(static_cast<float*>(output_items[0]), noutput_items);
    }

protected:
    //! Checks a change now, on the caller's thread. The block's own thread makes it.
    template <typename Edit>
    void change(Edit edit)
    {
        const std::lock_guard lock(d_mutex);
        receiver_settings settings = d_settings;
        edit(settings);
        settings.check();
        if (const int bits = settings.layout().frame_bits(); bits != d_frame_bits)
            refuse("the new channel's count of bits a frame", bits,
                   std::to_string(d_frame_bits) + ", as the next block expects");
        // GRC calls a setter with the value that it has, which must cost no frame.
        d_has_new_settings = d_has_new_settings || !(settings == d_settings);
        d_settings = settings;
    }

private:
    void take_changes()
    {
        const std::lock_guard lock(d_mutex);
        d_receiver.tune(d_format.freq_offset_hz);
        if (std::exchange(d_has_new_settings, false))
            d_receiver.change(d_settings);
    }

    /*!
     * A step takes longer than a radio's buffer may last. So a live receiver works off
     * its backlog at three frames for each that comes, unless its input has paused.
     */
    bool must_step() const
    {
        constexpr std::chrono::milliseconds pause(20);
        return d_receiver.has_work() &&
               (!d_live || d_input_ended || d_items_since_step >= d_sample_rate / 300 ||
                steady_clock::now() - d_last_input > pause);
    }

    void feed(const gr_complex* in, int items)
    {
        if (items == 0)
            return;
        std::vector<gr::tag_t> found;
        this->get_tags_in_window(found, 0, 0, items);
        std::stable_sort(found.begin(), found.end(), gr::tag_t::offset_compare);
        int done = 0;
        for (const gr::tag_t& tag : found)
            if (const std::optional<double> seconds = d_gaps.gap_at(tag)) {
                const auto at = static_cast<int>(tag.offset - this->nitems_read(0));
                d_receiver.push(in + done, at - done);
                d_receiver.declare_gap(*seconds);
                done = at;
            }
        d_receiver.push(in + done, items - done);
        this->consume_each(items);
        d_items_since_step += items;
        d_last_input = steady_clock::now();
    }

    void publish_reports()
    {
        for (const air::receiver_status& status : std::exchange(d_receiver.reports, {}))
            this->message_port_pub(d_status_port, status_message(status));
        d_locked = d_receiver.state() == air::lock_state::locked;
    }

    int write_frames(float* out, int space)
    {
        int written = 0;
        for (; !d_receiver.frames.empty() && written + d_frame_bits <= space;
             written += d_frame_bits) {
            const air::received_frame& frame = d_receiver.frames.front();
            std::copy(frame.soft.begin(), frame.soft.end(), out + written);
            const auto tag = [&](const char* key, const pmt::pmt_t& value) {
                this->add_item_tag(0, this->nitems_written(0) + written, pmt::intern(key),
                                   value);
            };
            tag(tags::start, pmt::PMT_T);
            tag(tags::frame, pmt::from_uint64(frame.number));
            tag(tags::sample, pmt::from_uint64(frame.sample));
            tag(tags::freq_offset, pmt::from_double(frame.carrier_hz));
            tag(tags::snr_db, pmt::from_double(frame.snr_db));
            tag(tags::cell, pmt::from_long(frame.cell));
            d_receiver.frames.pop_front();
        }
        return written;
    }

    const bool d_live;
    air::fdd::receiver d_receiver;
    const double d_sample_rate;
    const int d_frame_bits;
    const pmt::pmt_t d_status_port = pmt::intern("status");
    gap_detector d_gaps;
    bool d_input_ended = false;
    double d_items_since_step = 0;
    steady_clock::time_point d_last_input;
    std::atomic<bool> d_locked = false;

    std::mutex d_mutex; // For what the setters write, below.
    receiver_settings d_settings;
    air::input_format d_format;
    bool d_has_new_settings = false;
};

class uplink_block : public receiver_block<uplink_receiver_cf>
{
public:
    uplink_block(const receiver_settings& settings,
                 const air::input_format& format,
                 bool live)
        : gr::block("uplink_receiver_cf", ports_of<gr_complex>(), ports_of<float>()),
          receiver_block(settings, format, live)
    {
    }

    void set_slot_format(int slot_format) override
    {
        change([&](receiver_settings& settings) {
            settings.uplink_slot_format = slot_format;
        });
    }
};

class downlink_block : public receiver_block<downlink_receiver_cf>
{
public:
    downlink_block(const receiver_settings& settings,
                   const air::input_format& format,
                   bool live)
        : gr::block("downlink_receiver_cf", ports_of<gr_complex>(), ports_of<float>()),
          receiver_block(settings, format, live)
    {
    }

    void set_channel(const downlink_channel& channel) override
    {
        change([&](receiver_settings& settings) { settings.channel = channel; });
    }
};

} // namespace

uplink_receiver_cf::sptr uplink_receiver_cf::make(double sample_rate,
                                                  int scrambling_code,
                                                  int slot_format,
                                                  bool live,
                                                  double freq_offset,
                                                  double ppm)
{
    receiver_settings settings;
    settings.is_uplink = true;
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
                                                      double ppm)
{
    receiver_settings settings;
    settings.scrambling_code = scrambling_code;
    settings.channel = channel;
    return gnuradio::make_block_sptr<downlink_block>(
        settings, air::input_format{ sample_rate, freq_offset, ppm }, live);
}

} // namespace gr::tfci
