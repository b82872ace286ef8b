// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/frame_shaper.h"
#include "codes/frame_gap.h"
#include "slot_format.h"
#include "spreading.h"

#include <gnuradio/tfci/position_map.h>

#include <random>

namespace gr::tfci::air::fdd {

//! What a link sends in every frame, and where its changing bits go.
struct frame_plan {
    //! A stream of bits, spread onto the chips.
    struct channel {
        //! Indexed by how many slots the frame's gap takes. A channel that cannot be
        //! compressed has only the normal format.
        std::vector<slot_format> formats;
        //! The chips of a whole frame of zeros; on the downlink, of the I bits alone.
        samples spreading_chips;
        int symbol_bits;
    };

    samples fixed; //!< The P-CPICH and the SCH.
    std::vector<channel> channels;
    bool is_uplink;
    int frame_bits;
};

//! \p dpdch_sf is 0 for no DPDCH. The gains are in fifteenths.
frame_plan uplink_plan(
    int scrambling_code, int format, int dpdch_sf, int control_gain, int data_gain);

//! The plan starts with the channel's frame, and so inside the P-CPICH's.
frame_plan downlink_plan(int scrambling_code,
                         const downlink_channel& channel,
                         int format,
                         double level_db);

/*!
 * Turns TFCI bits into pulse-shaped baseband.
 *
 * A frame starts as the plan's fixed chips. Each channel then adds its symbols times its
 * spreading chips, and the sum is pulse-shaped. Power control bits are random.
 */
class transmitter
{
public:
    transmitter(frame_plan plan, double sample_rate);

    int frame_bits() const { return d_plan.frame_bits; }

    bool is_uplink() const { return d_plan.is_uplink; }
    bool is_broadcast() const { return d_plan.channels[0].formats[0].fields[0] == 'x'; }
    bool can_be_compressed() const { return d_plan.channels[0].formats.size() > 1; }

    //! From the 32-bit word to the TFCI bits of a frame with this gap.
    position_map word_map(const frame_gap& gap) const;

    //! How many data bits a frame carries if its gap takes this many slots.
    int data_bits(int gap_slots) const;

    //! The sum of the squared magnitudes of a normal frame's TFCI fields, at a gain of 1.
    double tfci_energy() const;

    //! Starts again, as if nothing had been sent.
    void reset();

    //! How many samples the next frame has.
    int next_samples() const { return static_cast<int>(samples_of(1)); }

    //! How many the next \p frames frames have together.
    long samples_of(long frames) const { return d_shaper.samples_of(frames); }

    //! Writes the next frame to \p out. At a gain of 1, no sample's magnitude can pass 1.
    //! Without \p data, the data bits are random.
    void send(const std::uint8_t* tfci,
              float gain,
              sample* out,
              const frame_gap& gap = {},
              const std::uint8_t* data = nullptr);

private:
    bool is_silent(const std::uint8_t* tfci, int gap_slots) const;
    void spread(const frame_plan::channel& channel,
                const frame_gap& gap,
                const std::uint8_t* tfci,
                const std::uint8_t* data);
    std::uint8_t random_bit() { return (d_random() >> 16) & 1U; }

    frame_plan d_plan;
    frame_shaper d_shaper;
    samples d_chips;
    std::minstd_rand d_random;
};

} // namespace gr::tfci::air::fdd
