// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/resumable_block.h"
#include "link_test/pattern_sequence.h"

#include <gnuradio/tfci/link_tester.h>
#include <gnuradio/tfci/pattern.h>
#include <gnuradio/tfci/tags.h>

#include <mutex>

namespace gr::tfci {
namespace {

class source : public pattern_source_s, public resumable_block
{
public:
    explicit source(int bits)
        : gr::block("pattern_source_s", ports_of<short>(0, 0), ports_of<short>()),
          d_sequence(bits)
    {
    }

    int general_work(int noutput_items,
                     gr_vector_int& /*ninput_items*/,
                     gr_vector_const_void_star& /*input_items*/,
                     gr_vector_void_star& output_items) override
    {
        std::generate_n(static_cast<short*>(output_items[0]), noutput_items,
                        [this] { return static_cast<short>(d_sequence.next(d_next)); });
        return noutput_items;
    }

private:
    void begin_run() override { d_next = d_sequence.at(0); }

    const pattern_sequence d_sequence;
    pattern_sequence::state d_next = 0;
};

std::optional<std::uint64_t> frame_number_in(const gr::tag_t& tag)
{
    static const pmt::pmt_t key = pmt::intern(tags::frame);
    if (tag.key != key)
        return std::nullopt;
    if (pmt::is_integer(tag.value))
        return pmt::to_long(tag.value);
    return pmt::is_uint64(tag.value) ? std::optional(pmt::to_uint64(tag.value))
                                     : std::nullopt;
}

class checker : public pattern_checker_s, public resumable_block
{
public:
    explicit checker(int bits)
        : gr::block("pattern_checker_s", ports_of<short>(), ports_of<short>(0, 0)),
          d_bits(bits),
          d_counter(std::make_unique<pattern_counter>(bits))
    {
        message_port_register_out(d_status_port);
    }

    bool in_step() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_counter->in_step();
    }

    std::uint64_t right() const override { return counts().right; }
    std::uint64_t wrong() const override { return counts().wrong; }
    std::uint64_t lost() const override { return counts().lost; }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_counter->reset();
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        const int count = ninput_items[0];
        const auto* values = static_cast<const short*>(input_items[0]);
        std::vector<std::optional<std::uint64_t>> numbers(count);
        for (const gr::tag_t& tag : input_tags(0, count, 0))
            if (const auto number = frame_number_in(tag))
                numbers[tag.offset] = number;
        {
            const std::lock_guard lock(d_mutex);
            for (int i = 0; i < count; ++i)
                d_counter->push(values[i], numbers[i]);
        }
        if (!pmt::is_null(message_subscribers(d_status_port)))
            message_port_pub(d_status_port, status(values[count - 1]));
        consume(0, count);
        return 0;
    }

private:
    void begin_run() override
    {
        const std::lock_guard lock(d_mutex);
        d_counter = std::make_unique<pattern_counter>(d_bits);
    }

    pattern_counts counts() const
    {
        const std::lock_guard lock(d_mutex);
        return d_counter->counts();
    }

    pmt::pmt_t status(int value) const
    {
        const auto [right, wrong, lost] = counts();
        pmt::pmt_t message = pmt::make_dict();
        const auto add = [&message](const char* key, const pmt::pmt_t& entry) {
            message = pmt::dict_add(message, pmt::intern(key), entry);
        };
        if (right + wrong > 0)
            add("wer", pmt::from_double(static_cast<double>(wrong) /
                                        static_cast<double>(right + wrong)));
        add("lost", pmt::from_uint64(lost));
        add("wrong", pmt::from_uint64(wrong));
        add("right", pmt::from_uint64(right));
        add("value", pmt::from_long(value));
        add("in_step", pmt::from_bool(in_step()));
        return message;
    }

    const int d_bits;
    const pmt::pmt_t d_status_port = pmt::intern("status");
    mutable std::mutex d_mutex;
    std::unique_ptr<pattern_counter> d_counter;
};

} // namespace

pattern_source_s::sptr pattern_source_s::make(int bits)
{
    return gnuradio::make_block_sptr<source>(bits);
}

pattern_checker_s::sptr pattern_checker_s::make(int bits)
{
    return gnuradio::make_block_sptr<checker>(bits);
}

} // namespace gr::tfci
