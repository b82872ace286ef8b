// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/pulse_filter.h"
#include "slot_format.h"
#include "spreading.h"

#include <random>

namespace gr::tfci::air::fdd {

//! The byte that stands for a bit that is not sent.
constexpr std::uint8_t dtx = 2;

//! What a link sends in every frame, and where its changing bits go.
struct frame_plan {
    //! A stream of bits, spread onto the chips.
    struct channel {
        slot_format format;
        //! The chips of a whole frame of zeros; on the downlink, of the I bits alone.
        samples carrier;
        int symbol_bits;
    };

    samples fixed; //!< The P-CPICH and the SCH.
    std::vector<channel> channels;
    //! Whether a frame whose TFCI is all DTX leaves the channels off.
    bool may_be_silent;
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

//! Turns TFCI bits into pulse-shaped baseband. Data and power control bits are random.
class transmitter
{
public:
    transmitter(frame_plan plan, double sample_rate);

    int frame_bits() const { return d_plan.frame_bits; }

    //! Starts again, as if nothing had been sent.
    void reset();

    //! How many samples the next frame has.
    int next_samples() const { return static_cast<int>(samples_of(1)); }

    //! How many the next \p frames frames have together.
    long samples_of(long frames) const
    {
        return static_cast<long>(d_filter.outputs_for(frames * frame_chips));
    }

    //! At a gain of 1, no sample's magnitude can pass 1.
    void send(const std::uint8_t* tfci, float gain, sample* out);

private:
    void spread(const frame_plan::channel& channel, const std::uint8_t* tfci);

    frame_plan d_plan;
    pulse_filter d_filter;
    float d_scale;
    samples d_chips;
    std::minstd_rand d_random;
};

} // namespace gr::tfci::air::fdd
