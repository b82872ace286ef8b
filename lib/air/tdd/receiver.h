// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/receiver_core.h"
#include "search.h"
#include "word_check.h"

namespace gr::tfci::air::tdd {

//! What to receive.
struct receiver_settings {
    code tfci_code;
    int scrambling_code = any_cell;
    tdd_channel channel = {};
    //! Whether a word that is in doubt is kept back.
    bool withholds = true;

    bool operator==(const receiver_settings& other) const;

    //! Refuses settings that cannot be received.
    void check() const;
    //! There is nothing to refuse, since every TDD burst has data.
    static void check_has_data() {}
    int frame_bits() const { return tfci_code.n(); }
    burst_format format() const { return { channel, frame_bits() }; }
};

//! Baseband in, frames and status out. Its methods are those of the FDD receiver.
class receiver : public receiver_core<link_parts>
{
public:
    using settings_type = receiver_settings;

    static input_format checked_input(const input_format& format);

    receiver(const receiver_settings& settings,
             const input_format& format,
             std::unique_ptr<search_executor> executor,
             bool live);

    void change(const receiver_settings& settings);
    void reset();
    bool has_work() const { return d_synchroniser.has_work(); }
    void step();

private:
    void begin_channel();
    void read(const tracked_frame& frame);
    std::vector<float> soft_bits(const equalised_symbols& field) const;

    receiver_settings d_settings;
    burst_reader d_reader;
    word_check d_check;
};

} // namespace gr::tfci::air::tdd
