// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

#include <functional>

namespace gr::tfci {

//! The channel and the receiver of a simulation.
struct simulation_settings {
    //! "bpsk", "qpsk" or "8psk".
    std::string modulation = "bpsk";
    //! Keep only the sign of each soft bit.
    bool hard = false;
    //! "awgn", or "rayleigh" with the Jakes spectrum and ideal channel knowledge.
    std::string channel = "awgn";
    //! Equal, independent paths, combined by maximum ratio.
    int paths = 1;
    double speed_kmh = 30;
    double carrier_hz = 2e9;
    //! 1 dB a slot, one slot late, with 4 % of commands wrong.
    bool power_control = false;
    //! "fdd" spreads a word over 15 slots in 10 ms; "tdd" sends its halves 5 ms apart.
    std::string timing = "fdd";
    //! The values that are sent, and that the decoder may give; empty for all.
    std::vector<int> allowed;
    //! A word's energy is this many times Eb; 0 for its information bits.
    double eb_bits = 0;
    //! Decode straight from the QPSK or 8PSK symbols, and not from soft bits.
    bool symbols = false;
};

//! The scheme that the (32,10) code replaced: a value split over two (16,5) words.
struct code_pair {
    int bits = 10;
    //! 32, or 30 with each word cut to 15 bits.
    int length = 32;
    //! Alternate the two words' bits, rather than send the words back to back.
    bool alternating = false;
};

//! One field of the hard split. Both are sent, and Eb is a tenth of the word's energy.
struct split_field {
    int dch_bits = 5;
    //! "dch" or "dsch": the one whose errors count.
    std::string field = "dch";
    bool draft = false;
    //! Cuts or cyclically repeats the word; 0 keeps its own length.
    int length = 0;
};

//! When a point is finished, and how it is run.
struct simulation_run {
    //! Checked every 1024 words, so a point may have more.
    std::uint64_t errors = 200;
    std::uint64_t words = 100'000'000;
    //! The result depends on this and on Eb/N0, and not on the threads.
    std::uint64_t seed = 1;
    //! 0 for every core.
    int threads = 0;
};

struct simulation_point {
    double ebn0_db;
    std::uint64_t words;
    std::uint64_t errors;
    double wer;
    //! A 95 % confidence interval, widened where errors come in bursts.
    double low, high;
};

//! The rate and confidence interval of errors that are independent of each other.
TFCI_API simulation_point measured_point(double ebn0_db,
                                         std::uint64_t words,
                                         std::uint64_t errors);

//! Measures word error rates with the real encoder and decoder.
class TFCI_API simulator
{
public:
    //! Called about ten times a second on the caller's thread. It may throw, to stop.
    using progress = std::function<void(std::uint64_t words, std::uint64_t errors)>;

    explicit simulator(const code& code, const simulation_settings& settings = {});
    explicit simulator(const code_pair& pair, const simulation_settings& settings = {});
    explicit simulator(const split_field& split,
                       const simulation_settings& settings = {});

    simulation_point run(double ebn0_db,
                         const simulation_run& run = {},
                         const progress& report = {}) const;

private:
    std::shared_ptr<const class radio_link> d_link;
};

} // namespace gr::tfci
