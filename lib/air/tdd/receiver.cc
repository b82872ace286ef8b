// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver.h"
#include "codes/check.h"

namespace gr::tfci::air::tdd {
namespace {

//! Checks all of \p settings, before the receiver's members are made from them.
int cell_of_checked(const receiver_settings& settings)
{
    settings.check();
    return settings.scrambling_code;
}

} // namespace

bool receiver_settings::operator==(const receiver_settings& other) const
{
    const auto parts = [](const receiver_settings& s) {
        const tdd_channel& c = s.channel;
        return std::tie(s.tfci_code, s.scrambling_code, c.timeslot, c.sf, c.ovsf,
                        c.midamble, c.midambles, c.ss_tpc_symbols, s.withholds);
    };
    return parts(*this) == parts(other);
}

void receiver_settings::check() const
{
    check_range("scrambling_code", scrambling_code, any_cell, cells - 1);
    format(); // Making the format checks the channel and the code's length.
}

input_format receiver::checked_input(const input_format& format)
{
    return checked(format, 1.92e6, 20.48e6);
}

receiver::receiver(const receiver_settings& settings,
                   const input_format& format,
                   std::unique_ptr<search_executor> executor,
                   bool live)
    : receiver_core(checked_input(format),
                    { cell_of_checked(settings) },
                    std::move(executor),
                    live),
      d_settings(settings),
      d_reader(settings.format()),
      d_check(settings.tfci_code, d_reader.format().modulation)
{
    reset();
}

void receiver::begin_channel()
{
    d_reader.set_format(d_settings.format());
    d_check = word_check(d_settings.tfci_code, d_reader.format().modulation);
}

void receiver::reset()
{
    restart({ d_settings.scrambling_code });
    begin_channel();
}

void receiver::change(const receiver_settings& settings)
{
    const bool is_new_cell = d_settings.scrambling_code != settings.scrambling_code;
    d_settings = settings;
    if (is_new_cell) {
        d_synchroniser.set_target({ settings.scrambling_code });
        d_status.state = lock_state::searching;
    }
    begin_channel();
    report();
}

void receiver::step()
{
    const double tried_start = d_synchroniser.position();
    if (const std::optional<tracked_frame> frame = d_synchroniser.step())
        read(*frame);
    if (input_is_spent())
        d_synchroniser.ledger.close();
    note_state(tried_start);
    report();
    d_input.forget_before(d_synchroniser.oldest_needed());
}

std::vector<float> receiver::soft_bits(const equalised_symbols& field) const
{
    const tdd_symbols& modulation = d_reader.format().modulation;
    std::vector<float> soft(field.symbols.size() * modulation.bits());
    modulation.demap(field.symbols.data(), field.gains.data(), 1, soft.data(),
                     field.symbols.size());
    return soft;
}

void receiver::read(const tracked_frame& frame)
{
    equalised_frame found =
        d_reader.read(d_synchroniser.frame_window(), frame, d_wants_data);
    if (frame.scrambling_code != d_status.cell)
        d_check.forget_words(); // The words so far came from another cell.
    received_frame out = note_frame(frame);
    out.soft = soft_bits(found.tfci);
    out.data = soft_bits(found.data);
    const std::optional<reason> doubt = d_check.doubt_of(found, out.soft);
    out.symbols = std::move(found.tfci.symbols);
    out.gains = std::move(found.tfci.gains);
    deliver(std::move(out), frame.timing, doubt, d_settings.withholds);
}

} // namespace gr::tfci::air::tdd
