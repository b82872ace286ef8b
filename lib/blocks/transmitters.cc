// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/transmitter.h"
#include "codes/check.h"
#include "word_block.h"

#include <gnuradio/tfci/transmitters.h>

#include <atomic>

namespace gr::tfci {
namespace {

float checked_gain(float gain) { return check_range("gain", gain, 0, 1e6); }

template <typename Interface>
class transmitter_block : public Interface, public word_block
{
public:
    transmitter_block(const char* name,
                      air::fdd::transmitter transmitter,
                      float gain,
                      const std::string& start_tag,
                      const std::string& length_tag)
        : gr::block(name, ports_of<std::uint8_t>(), ports_of<gr_complex>()),
          word_block(transmitter.frame_bits(),
                     transmitter.next_samples(),
                     start_tag,
                     length_tag),
          d_transmitter(std::move(transmitter)),
          d_gain(checked_gain(gain))
    {
        // A radio must not run dry while the next frame is made.
        set_min_output_buffer(0, d_transmitter.samples_of(2));
    }

    std::optional<word_format> takes(int /*port*/) const override { return frame_bits(); }

    void set_gain(float gain) override { d_gain = checked_gain(gain); }
    int frame_bits() const override { return d_transmitter.frame_bits(); }

private:
    void reset_run() override { d_transmitter.reset(); }

    // At some rates a frame is not a whole number of samples.
    std::optional<long> output_items_of(long frames) const override
    {
        return d_transmitter.samples_of(frames);
    }

    bool prepare_word() override
    {
        set_word_sizes(frame_bits(), d_transmitter.next_samples());
        return true;
    }

    void process(int words) override
    {
        report_packed_bytes(words);
        d_transmitter.send(input<std::uint8_t>(), d_gain, output<gr_complex>());
    }

    air::fdd::transmitter d_transmitter;
    std::atomic<float> d_gain;
};

} // namespace

uplink_transmitter_bc::sptr uplink_transmitter_bc::make(double sample_rate,
                                                        int scrambling_code,
                                                        int slot_format,
                                                        int dpdch_sf,
                                                        int control_gain,
                                                        int data_gain,
                                                        float gain,
                                                        const std::string& start_tag,
                                                        const std::string& length_tag)
{
    return gnuradio::make_block_sptr<transmitter_block<uplink_transmitter_bc>>(
        "uplink_transmitter_bc",
        air::fdd::transmitter(air::fdd::uplink_plan(scrambling_code, slot_format,
                                                    dpdch_sf, control_gain, data_gain),
                              sample_rate),
        gain, start_tag, length_tag);
}

downlink_transmitter_bc::sptr
downlink_transmitter_bc::make(double sample_rate,
                              int scrambling_code,
                              const downlink_channel& channel,
                              int slot_format,
                              double level_db,
                              float gain,
                              const std::string& start_tag,
                              const std::string& length_tag)
{
    return gnuradio::make_block_sptr<transmitter_block<downlink_transmitter_bc>>(
        "downlink_transmitter_bc",
        air::fdd::transmitter(
            air::fdd::downlink_plan(scrambling_code, channel, slot_format, level_db),
            sample_rate),
        gain, start_tag, length_tag);
}

} // namespace gr::tfci
