// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/front_end.h"
#include "air/search_executor.h"
#include "blocks/runtime/inner_tags.h"
#include "blocks/runtime/resumable_block.h"
#include "blocks/runtime/wiring.h"
#include "codes/check.h"
#include "discontinuity_detector.h"
#include "frame_output.h"
#include "status_message.h"

#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/tags.h>

#include <atomic>
#include <chrono>
#include <mutex>

namespace gr::tfci {

/*!
 * The block around the receiver of any link.
 *
 * Each call of general_work() applies what the setters have changed, and writes the
 * frames that are waiting. Only if none is waiting does it feed the receiver and run one
 * step.
 */
template <typename Interface, typename Receiver>
class receiver_block : public Interface, public resumable_block, public wired_block
{
public:
    using receiver_settings = typename Receiver::settings_type;

    receiver_block(const receiver_settings& settings,
                   const air::input_format& format,
                   bool live)
        : d_live(live),
          d_receiver(settings,
                     format,
                     live ? air::make_thread_executor() : air::make_inline_executor(),
                     live),
          d_sample_rate(format.sample_rate),
          d_frame_bits(settings.frame_bits()),
          d_discontinuities(format.sample_rate),
          d_settings(settings),
          d_format(format)
    {
        set_relative_rate(d_frame_bits * frames_per_second / d_sample_rate);
        set_tag_propagation_policy(gr::block::TPP_DONT);
        message_port_register_out(d_status_port);
    }

    int frame_bits() const override { return d_frame_bits; }
    bool locked() const override { return d_locked; }

    void set_freq_offset(double freq_offset) override
    {
        const std::lock_guard lock(d_mutex);
        d_format =
            Receiver::checked_input({ d_sample_rate, freq_offset, d_format.clock_ppm });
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

    void set_withholding(bool withholds) override
    {
        change([&](receiver_settings& settings) { settings.withholds = withholds; });
    }

    std::optional<word_format> gives(int port) const override
    {
        return port == frame_output::tfci_port ? std::optional<word_format>(d_frame_bits)
                                               : std::nullopt;
    }

    bool check_topology(int inputs, int outputs) override
    {
        {
            const std::lock_guard lock(d_mutex);
            if (outputs > 1)
                d_settings.check_has_data();
            d_has_data_output = outputs > 1;
        }
        return resumable_block::check_topology(inputs, outputs);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        // When a file ends, its last frame is still in the filters and must be flushed.
        d_input_ended = input_has_ended(0);
        if (d_input_ended)
            d_receiver.finish();
        required[0] = has_output() || must_step() ? 0 : 1;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        take_changes();
        if (!has_output()) {
            // A radio cannot wait. Any other input waits until the receiver is idle.
            if (d_live || !d_receiver.has_work())
                feed(static_cast<const gr_complex*>(input_items[0]), ninput_items[0]);
            if (must_step()) {
                d_items_since_step = 0;
                d_receiver.step();
            }
        }
        publish_reports();
        write_frames(output_items, noutput_items);
        return gr::block::WORK_CALLED_PRODUCE;
    }

protected:
    //! The tags::mapping of the frames, or null if no frame demapper could read them.
    virtual pmt::pmt_t mapping() const { return nullptr; }

    //! Edits the settings and checks them on the caller's thread, so that the setter can
    //! throw. The block's own thread applies them later, in take_changes().
    template <typename Edit>
    void change(Edit edit)
    {
        const std::lock_guard lock(d_mutex);
        receiver_settings settings = d_settings;
        edit(settings);
        settings.check();
        if (d_has_data_output)
            settings.check_has_data();
        if (const int bits = settings.frame_bits(); bits != d_frame_bits)
            refuse("the new channel's count of bits a frame", bits,
                   std::to_string(d_frame_bits) + ", as the next block expects");
        // GRC may call a setter with an unchanged value, and that must not cost a frame.
        d_has_new_settings = d_has_new_settings || !(settings == d_settings);
        d_settings = settings;
    }

    void add_code_power_port()
    {
        d_code_power_port = pmt::intern("code_power");
        message_port_register_out(d_code_power_port);
    }

    receiver_settings settings() const
    {
        const std::lock_guard lock(d_mutex);
        return d_settings;
    }

private:
    using steady_clock = std::chrono::steady_clock;

    static constexpr int frames_per_second = 100;

    //! The input samples from the first to the last break of unknown length that no frame
    //! has passed yet. The frames there may be miscounted.
    struct breaks {
        std::uint64_t first, last;
        bool has_unlock;
    };

    void begin_run() override
    {
        d_receiver.reset();
        d_discontinuities = discontinuity_detector(d_sample_rate);
        d_outputs.clear();
        d_breaks.reset();
        d_samples = 0;
        d_locked = false;
    }

    //! The seconds lost before a tag's sample, if it marks a break; 0 if that is unknown.
    std::optional<double> seconds_lost_at(const gr::tag_t& tag)
    {
        const bool is_unlock =
            tag.key == inner_tags::lost() && pmt::is_symbol(tag.value) && tag.offset > 0;
        const auto seconds = is_unlock ? 0.0 : d_discontinuities.seconds_lost_at(tag);
        if (is_unlock)
            d_logger->warn("{:s}; the frame there is tagged {:s}", lost_at_unlock,
                           tags::error);
        if (seconds == 0.0) {
            const breaks earlier = d_breaks.value_or(breaks{ tag.offset, 0, false });
            d_breaks =
                breaks{ earlier.first, tag.offset, earlier.has_unlock || is_unlock };
        }
        return seconds;
    }

    frame_output::doubt doubt_of(const air::received_frame& frame)
    {
        // No frame is read across a break, so its middle tells on which side it lies.
        const auto middle =
            frame.sample + static_cast<std::uint64_t>(half_frame_samples());
        if (!d_breaks || middle < d_breaks->first)
            return frame_output::doubt::none;
        const bool has_unlock = d_breaks->has_unlock;
        if (middle >= d_breaks->last)
            d_breaks.reset();
        return has_unlock ? frame_output::doubt::after_unlock
                          : frame_output::doubt::number;
    }

    int half_frame_samples() const
    {
        return static_cast<int>(d_sample_rate / (2 * frames_per_second));
    }

    void take_changes()
    {
        const std::lock_guard lock(d_mutex);
        d_receiver.tune(d_format.freq_offset_hz);
        d_receiver.read_data(d_has_data_output);
        d_receiver.measure_code_power(
            d_code_power_port && !pmt::is_null(message_subscribers(d_code_power_port)));
        if (std::exchange(d_has_new_settings, false))
            d_receiver.change(d_settings);
    }

    /*!
     * Steps can take longer than a radio's buffer lasts. So a live receiver works off its
     * backlog at three steps for each frame of input, unless the input has paused or
     * ended.
     */
    bool must_step() const
    {
        constexpr std::chrono::milliseconds pause(20);
        constexpr int steps_per_input_second = 3 * frames_per_second;
        if (!d_receiver.has_work())
            return false;
        if (!d_live || d_input_ended)
            return true;
        const bool is_due = d_items_since_step >= d_sample_rate / steps_per_input_second;
        return is_due || steady_clock::now() - d_last_input > pause;
    }

    void feed(const gr_complex* in, int available)
    {
        const int items = std::min(available, half_frame_samples());
        if (items == 0)
            return;
        int done = 0;
        for (const gr::tag_t& tag : input_tags(0, items, d_samples))
            if (const std::optional<double> seconds_lost = seconds_lost_at(tag)) {
                const auto at = static_cast<int>(tag.offset - d_samples);
                d_receiver.push(in + done, at - done);
                d_receiver.declare_discontinuity(*seconds_lost);
                done = at;
            }
        d_receiver.push(in + done, items - done);
        consume(0, items);
        d_samples += items;
        d_items_since_step += items;
        d_last_input = steady_clock::now();
    }

    void publish_reports()
    {
        // Whoever reads a report may ask locked() at once.
        d_locked = d_receiver.state() == air::lock_state::locked;
        for (const air::receiver_status& status : std::exchange(d_receiver.reports, {}))
            message_port_pub(d_status_port, status_message(status));
        for (const std::vector<float>& powers : std::exchange(d_receiver.code_powers, {}))
            message_port_pub(
                d_code_power_port,
                pmt::cons(pmt::make_dict(), pmt::init_f32vector(powers.size(), powers)));
    }

    bool is_writing_a_frame() const
    {
        return !std::all_of(d_outputs.begin(), d_outputs.end(),
                            std::mem_fn(&frame_output::is_empty));
    }

    bool has_output() const { return is_writing_a_frame() || !d_receiver.frames.empty(); }

    void write_frames(const gr_vector_void_star& outputs, int space)
    {
        std::vector<int> written(outputs.size());
        d_outputs.resize(outputs.size());
        do {
            if (!is_writing_a_frame() && !d_receiver.frames.empty()) {
                const air::received_frame& frame = d_receiver.frames.front();
                d_outputs = frame_output::of_ports(frame, mapping(), doubt_of(frame),
                                                   outputs.size());
                d_receiver.frames.pop_front();
            }
            for (unsigned port = 0; port < outputs.size(); ++port) {
                auto [items, tags] =
                    d_outputs[port].write(outputs[port], written[port], space);
                for (gr::tag_t& tag : tags) {
                    tag.offset = nitems_written(port) + written[port];
                    add_item_tag(port, tag);
                }
                written[port] += items;
            }
        } while (!is_writing_a_frame() && !d_receiver.frames.empty());
        for (int port = 0; port < static_cast<int>(outputs.size()); ++port)
            produce(port, written[port]);
    }

    const bool d_live;
    Receiver d_receiver;
    const double d_sample_rate;
    const int d_frame_bits;
    const pmt::pmt_t d_status_port = pmt::intern("status");
    pmt::pmt_t d_code_power_port; // Null unless the block has it.
    discontinuity_detector d_discontinuities;
    std::vector<frame_output> d_outputs; // One for each port.
    std::optional<breaks> d_breaks;
    std::uint64_t d_samples = 0; // Since the run began.
    bool d_input_ended = false;
    double d_items_since_step = 0;
    steady_clock::time_point d_last_input;
    std::atomic<bool> d_locked = false;

    mutable std::mutex d_mutex; // Guards the members below, which other threads write.
    receiver_settings d_settings;
    air::input_format d_format;
    bool d_has_new_settings = false;
    bool d_has_data_output = false;
};

} // namespace gr::tfci
