// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/runtime/live_setting.h"
#include "blocks/runtime/tag_values.h"
#include "blocks/runtime/word_block.h"
#include "codes/check.h"
#include "codes/split_stages.h"

#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

//! The base of the four hard-split blocks. It holds the ratio, which is how many of the
//! 10 bits the DCH has, and changes it at a tags::split.
class split_block : public word_block
{
protected:
    static constexpr int ratios = 9, word_information_bits = 10;

    static int sent_bits(bool draft) { return draft ? 30 : 32; }

    static int checked(int dch_bits)
    {
        return check_range("dch_bits", dch_bits, 1, ratios);
    }

    split_block(int input_size,
                int output_size,
                int dch_bits,
                bool draft,
                const std::string& start_tag,
                const std::string& length_tag)
        : word_block(input_size, output_size, start_tag, length_tag),
          d_ratio(std::make_shared<live_setting<int>>(checked(dch_bits))),
          d_first_bits(dch_bits)
    {
        // Every ratio is built now, so that a change while running has nothing to build.
        for (int bits = 1; bits <= ratios; ++bits)
            d_stages.emplace_back(bits, draft);
        tagger().add_control(tags::split, word_tags::scope::until_next);
    }

    const split_stages& stages_of(int dch_bits) const { return d_stages[dch_bits - 1]; }
    const split_stages& stages() const { return stages_of(d_ratio->current()); }

    //! The stages of the ratio that the block was made with. Any thread may read them.
    const split_stages& first_stages() const { return stages_of(d_first_bits); }

    std::optional<shared_parameters> ratio() const
    {
        return shared_parameters{ "dch_bits", std::to_string(d_ratio->latest()) };
    }

    void reset_run() override { d_ratio->reset(); }

    const std::shared_ptr<live_setting<int>> d_ratio;

private:
    void control(const gr::tag_t& tag) override
    {
        d_ratio->obey_tag(checked(integer_of(tag.value)));
    }

    const int d_first_bits;
    std::vector<split_stages> d_stages;
};

} // namespace gr::tfci
