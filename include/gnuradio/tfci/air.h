// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/api.h>
#include <gnuradio/tfci/code.h>

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::tfci {

//! A downlink channel that carries a TFCI.
struct TFCI_API downlink_channel {
    //! "s-ccpch" or "dpch". A receiver also takes "all", for every bit on the code. A
    //! "p-ccpch" has a
    //! fixed code and offset, and its 270 bits take the place of the TFCI's.
    std::string type = "s-ccpch";
    //! The spreading factor: 4 to 256, or 512 for a DPCH.
    int sf = 64;
    //! The index of the channelisation code.
    int ovsf = 1;
    //! How long after the P-CPICH's frame its own starts, in 256 chips: 0 to 149.
    //! A receiver also takes -1, and searches for it.
    int offset = 0;

    //! The TFCI bits of a frame: 30, or 120 if sf is under 128.
    int frame_bits() const;
    //! How many of a slot's bits come before its TFCI field.
    int tfci_position() const;
    //! The data bits of a frame in this slot format, if a gap takes \p gap_slots of it. A
    //! \p slot_format of -1 is the first that suits.
    int data_bits(int slot_format = -1, int gap_slots = 0) const;
};

//! The place of a traffic burst in each subframe of 1.28 Mcps TDD (TS 25.221 5A).
struct TFCI_API tdd_channel {
    //! 2 to 6; or 0 beside the beacon, which has two codes and two of 8 midambles there.
    int timeslot = 4;
    //! The spreading factor: 16 or 1.
    int sf = 16;
    //! The index of the channelisation code, from 0. The standard's c(16,1) is 0.
    int ovsf = 0;
    //! The k of m(k), from 1.
    int midamble = 1;
    //! How many midambles the slot allows: an even number from 2 to 16.
    int midambles = 8;
    //! The symbols of the SS field, and of the TPC field too: 0, 1 or 16 / sf.
    int ss_tpc_symbols = 0;
};

//! One frame of the long code \p number of "uplink", or the primary code of "downlink".
TFCI_API std::vector<std::complex<float>> scrambling_code(const std::string& link,
                                                          int number);

//! A cell that a search found.
struct cell {
    //! The index of its primary scrambling code, 0 to 511; in TDD, 0 to 127.
    int scrambling_code;
    //! The first sample of its earliest P-CPICH or TDD frame in the input.
    std::int64_t sample;
    double carrier_offset_hz;
    //! The P-CPICH's power on the strongest path, over all received power. In TDD it is
    //! that of the beacon, within its midamble.
    double ec_io_db;
};

/*!
 * \brief Lists the cells in baseband of any length, which it takes piece by piece.
 *
 * It needs 20 ms. It finds a cell that lasts 60 ms in the first two seconds, or 0.52 s
 * later on. \p link is "downlink" for FDD, or "tdd". The other parameters are as for that
 * link's receiver.
 */
class TFCI_API cell_finder
{
public:
    explicit cell_finder(double sample_rate,
                         double freq_offset = 0,
                         double ppm = 0,
                         const std::string& link = "downlink");
    ~cell_finder();

    void push(const std::complex<float>* baseband, std::size_t count);

    //! Samples are missing before the next one. \p seconds is 0 if it is not known.
    void declare_gap(double seconds);

    //! Ends the input, and returns its cells, strongest first.
    std::vector<cell> finish();

    //! The rate at which the input seems to be, if that is why a search failed.
    std::optional<double> measured_rate() const;

private:
    struct any_survey;
    std::unique_ptr<any_survey> d_survey;
};

//! What a cell_finder finds in the first 100 ms.
TFCI_API std::vector<cell> find_cells(const std::complex<float>* baseband,
                                      std::size_t count,
                                      double sample_rate,
                                      double freq_offset = 0,
                                      double ppm = 0,
                                      const std::string& link = "downlink");

/*!
 * \brief The frame offsets that fit some soft bits. A receiver can do this by itself.
 *
 * \p soft holds consecutive frames from a receiver whose channel type is "all". Several
 * offsets fit if the TFCI never changes, and none if there is no TFCI.
 */
TFCI_API std::vector<int> find_offsets(const std::vector<float>& soft,
                                       const downlink_channel& channel,
                                       const code& tfci_code);

} // namespace gr::tfci
