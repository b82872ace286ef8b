// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/transmitter.h"
#include "air/tdd/transmitter.h"
#include "blocks/runtime/frame_mapping.h"
#include "blocks/runtime/tag_values.h"
#include "blocks/runtime/word_block.h"
#include "codes/check.h"
#include "data_collector.h"
#include "simulation/random_source.h"

#include <gnuradio/tfci/transmitters.h>

#include <atomic>
#include <mutex>

namespace gr::tfci {
namespace {

float checked_gain(float gain) { return check_range("gain", gain, 0, 1e6); }

std::optional<double> checked_ebn0(std::optional<double> ebn0_db)
{
    return ebn0_db ? std::optional(check_range("ebn0_db", *ebn0_db, -100, 100)) : ebn0_db;
}

//! The block around the transmitter of any link. Its word is one frame's TFCI bits, and
//! gives one frame of samples. Tags can give a frame a gap, or set the added noise.
template <typename Interface, typename Transmitter = air::fdd::transmitter>
class transmitter_block : public Interface, public word_block
{
public:
    transmitter_block(const char* name,
                      Transmitter transmitter,
                      float gain,
                      const std::string& start_tag,
                      const std::string& length_tag)
        : gr::block(name, ports_of<std::uint8_t>(1, 2), ports_of<gr_complex>()),
          word_block(transmitter.frame_bits(),
                     transmitter.next_samples(),
                     start_tag,
                     length_tag),
          d_transmitter(std::move(transmitter)),
          d_gain(checked_gain(gain))
    {
        // With room for two frames, a radio can send one while the next is made.
        set_min_output_buffer(0, d_transmitter.samples_of(2));
        tagger().add_control(tags::gap, word_tags::scope::one_word);
        tagger().add_control(tags::mapping, word_tags::scope::until_next);
        tagger().add_control(tags::ebn0, word_tags::scope::until_next);
    }

    std::optional<word_format> takes(int /*port*/) const override { return frame_bits(); }

    void set_gain(float gain) override { d_gain = checked_gain(gain); }
    int frame_bits() const override { return d_transmitter.frame_bits(); }

    int data_bits(int gap_slots) const override
    {
        const int most_slots = d_transmitter.can_be_compressed() ? 7 : 0;
        check_range("gap_slots", gap_slots, 0, most_slots);
        return d_transmitter.data_bits(gap_slots);
    }

    void set_ebn0(std::optional<double> ebn0_db, int bits) override
    {
        const noise_level level{ checked_ebn0(ebn0_db),
                                 check_range("bits", bits, 0, 15) };
        const std::lock_guard lock(d_mutex);
        d_noise = d_set_noise = level;
    }

    bool check_topology(int inputs, int outputs) override
    {
        if (inputs > 1 && data_bits(0) == 0 && own_link() == "downlink")
            throw std::invalid_argument(
                "a P-CCPCH takes its bits on the first input, and has no second");
        if (inputs > 1 && data_bits(0) == 0)
            refuse("dpdch_sf", 0,
                   "a spreading factor, since the data input is connected");
        return word_block::check_topology(inputs, outputs);
    }

private:
    struct noise_level {
        std::optional<double> ebn0_db;
        int bits = 0; //!< How many bits share a word's energy; 0 for usual_bits().
    };

    virtual int usual_bits() const { return 10; }

    int word_inputs() const override { return 1; }

    void reset_run() override
    {
        d_transmitter.reset();
        d_gaps = {};
        d_input_link = own_link();
        d_data = {};
        const std::lock_guard lock(d_mutex);
        d_noise = d_set_noise;
    }

    std::string own_link() const
    {
        return std::is_same_v<Interface, uplink_transmitter_bc> ? "uplink" : "downlink";
    }

    // At some rates a frame is not a whole number of samples.
    std::optional<long> output_items_of(long frames) const override
    {
        return d_transmitter.samples_of(frames);
    }

    bool prepare_word() override
    {
        expect({ d_gaps.in_next_frame, {} });
        return true;
    }

    void control(const gr::tag_t& tag) override
    {
        const std::string key = pmt::symbol_to_string(tag.key);
        if (key == tags::gap)
            return expect(parts_of_gap(integers_of(tag.value)));
        if (key == tags::mapping)
            return take_mapping(tag.value);
        const auto ebn0_db = checked_ebn0(
            pmt::is_null(tag.value) ? std::nullopt : std::optional(real_of(tag.value)));
        const std::lock_guard lock(d_mutex);
        d_noise.ebn0_db = ebn0_db;
    }

    void take_mapping(const pmt::pmt_t& value)
    {
        const auto mapping =
            pmt::is_null(value) ? std::nullopt : std::optional(frame_mapping::of(value));
        if (mapping && mapping->length != frame_bits())
            refuse("the mapped frames' length", mapping->length,
                   std::to_string(frame_bits()));
        d_input_link = mapping ? std::optional(mapping->link) : std::nullopt;
        expect(d_gaps);
    }

    void expect(const gap_parts& gaps)
    {
        d_gaps = gaps;
        set_word_sizes(input_map().output_size(), d_transmitter.next_samples());
    }

    //! The map from a whole word to the bits that come in for this frame.
    position_map input_map() const
    {
        const frame_gap& gap = d_gaps.in_this_frame;
        if (!d_input_link || gap.slots == 0 ||
            std::is_same_v<Interface, tdd_transmitter_bc>)
            return d_transmitter.word_map({});
        return frame_map(frame_bits(), *d_input_link, gap.first, gap.slots);
    }

    //! Why a gap cannot be sent, or null.
    const char* gap_fault() const
    {
        if (!d_transmitter.can_be_compressed())
            return "a gap was ignored, as only the uplink and a DPCH up to SF 256 can be "
                   "compressed";
        if (!d_input_link)
            return "a gap was ignored, as no frame mapper has made room for it";
        return d_input_link == own_link()
                   ? nullptr
                   : "a gap was ignored, as it was mapped for the other link";
    }

    //! The gap that this frame is sent with.
    frame_gap sent_gap() const
    {
        return gap_fault() ? frame_gap() : d_gaps.in_this_frame;
    }

    bool has_data_input() const { return connected_inputs() > 1; }

    bool read_side_inputs() override
    {
        const int bits = d_transmitter.data_bits(sent_gap().slots);
        while (has_data_input() && d_data.missing(bits) > 0) {
            input_port& in = input_at(1);
            if (in.left == 0)
                return false;
            const int taken = d_data.offer(reinterpret_cast<const std::uint8_t*>(in.next),
                                           in.left, in.position, in.tags, bits);
            in.advance(taken);
            in.filled += taken;
        }
        return true;
    }

    //! The TFCI bits to send. If the frame's gap cannot be sent, this reports it, and
    //! maps bits that came in compressed back to a normal frame's.
    std::vector<std::uint8_t> tfci_bits()
    {
        const auto* in = input<std::uint8_t>();
        std::vector<std::uint8_t> bits(in, in + input_size());
        if (sent_gap().slots == d_gaps.in_this_frame.slots)
            return bits;
        tagger().report(0, gap_fault());
        bits.resize(frame_bits());
        input_map().inverse().then(d_transmitter.word_map({})).gather(in, bits.data());
        return bits;
    }

    void process(int words) override
    {
        report_packed_bytes(words);
        data_collector::frame data{};
        if (has_data_input())
            data = d_data.finish(d_transmitter.data_bits(sent_gap().slots));
        if (data.fault)
            tagger().report(0, data.fault);
        // The signal's peak and four deviations of the noise together stay under 1.
        const float deviation = noise_deviation(), scale = d_gain / (1 + 4 * deviation);
        d_transmitter.send(tfci_bits().data(), scale, output<gr_complex>(), sent_gap(),
                           has_data_input() ? data.bits.data() : nullptr);
        if (deviation > 0)
            add_noise(scale * deviation);
    }

    //! The noise's deviation in a complex sample, at a gain of 1. Its square is N0.
    float noise_deviation()
    {
        const std::lock_guard lock(d_mutex);
        if (!d_noise.ebn0_db)
            return 0;
        const int bits = d_noise.bits > 0 ? d_noise.bits : usual_bits();
        return static_cast<float>(std::sqrt(d_transmitter.tfci_energy() / bits /
                                            std::pow(10, *d_noise.ebn0_db / 10)));
    }

    void add_noise(float deviation)
    {
        d_normals.resize(2 * output_size());
        d_random.normal(d_normals.data(), d_normals.size());
        auto* const out = output<float>();
        for (std::size_t i = 0; i < d_normals.size(); ++i)
            out[i] += deviation * static_cast<float>(M_SQRT1_2) * d_normals[i];
    }

    Transmitter d_transmitter;
    std::atomic<float> d_gain;
    gap_parts d_gaps;
    // The link for which compressed frames come in mapped. An encoder's are not.
    std::optional<std::string> d_input_link;
    data_collector d_data;
    random_source d_random{ 1 };
    std::vector<float> d_normals;

    std::mutex d_mutex;
    noise_level d_set_noise; // From set_ebn0(). A new run starts with it.
    noise_level d_noise;     // From set_ebn0() or a tag, whichever came last.
};

class tdd_transmitter_block
    : public transmitter_block<tdd_transmitter_bc, air::tdd::transmitter>
{
public:
    tdd_transmitter_block(air::tdd::transmitter transmitter,
                          const code& code,
                          float gain,
                          const std::string& start_tag,
                          const std::string& length_tag)
        : gr::block(
              "tdd_transmitter_bc", ports_of<std::uint8_t>(1, 2), ports_of<gr_complex>()),
          transmitter_block("", std::move(transmitter), gain, start_tag, length_tag),
          d_code(code)
    {
    }

    std::optional<word_format> takes(int port) const override
    {
        return port == 0 ? std::optional<word_format>(d_code) : std::nullopt;
    }

private:
    int usual_bits() const override { return d_code.k(); }

    const code d_code;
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
        air::fdd::transmitter(air::fdd::downlink_plan(scrambling_code,
                                                      air::fdd::in_its_place(channel),
                                                      slot_format, level_db),
                              sample_rate),
        gain, start_tag, length_tag);
}

tdd_transmitter_bc::sptr tdd_transmitter_bc::make(double sample_rate,
                                                  const code& code,
                                                  int scrambling_code,
                                                  const tdd_channel& channel,
                                                  double level_db,
                                                  float gain,
                                                  const std::string& start_tag,
                                                  const std::string& length_tag)
{
    return gnuradio::make_block_sptr<tdd_transmitter_block>(
        air::tdd::transmitter(scrambling_code, { channel, code.n() }, level_db,
                              sample_rate),
        code, gain, start_tag, length_tag);
}

} // namespace gr::tfci
