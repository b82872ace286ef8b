// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/simulation.h>
#include <gnuradio/tfci/transport_formats.h>

namespace gr::tfci {

//! What a simulation of transport channels has beside its simulation_settings.
struct transport_settings {
    transport_link link;
    //! The first slot and the slots of compressed frames' gap, or empty.
    std::vector<int> gap;
    int gap_every = 4;
    //! By how much a compressed frame is weaker.
    double gap_loss_db = 0;
    /*!
     * How the TFCI is decided: "together" over each longest TTI, as transport_receiver
     * does; frame by frame among the "listed" TFCIs, or among "any" of the 1024; the same
     * with the old "pair" of (16,5) codes; or it is "known".
     */
    std::string tfci = "together";
};

/*!
 * \brief Measures block error rates with the real chain, under a random TFCI.
 *
 * Eb is a frame's data energy over the block bits of the fullest TFCI. The receiver knows
 * the channel and where TTIs start. Of the settings, only those of the channel apply, and
 * \c allowed, which lists the TFCIs that are sent.
 */
class TFCI_API transport_simulator
{
public:
    explicit transport_simulator(const transport_formats& formats,
                                 const transport_settings& transport = {},
                                 const simulation_settings& settings = {});

    //! A point for each channel, whose words are blocks; its rate is NaN if it sent none.
    //! It ends when each that sends has \c run.errors errors, or one has \c run.words
    //! blocks.
    std::vector<simulation_point> run(double ebn0_db,
                                      const simulation_run& run = {},
                                      const simulator::progress& report = {}) const;

private:
    std::shared_ptr<const class transport_trial> d_trial;
};

} // namespace gr::tfci
