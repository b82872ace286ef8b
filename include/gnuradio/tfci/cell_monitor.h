// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/api.h>

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::tfci {

//! A channel of an FDD cell, on the code C(sf, ovsf).
struct code_channel {
    int cell = 0;
    int sf = 0;
    int ovsf = 0;
    //! Its frame offset in 256 chips, if the signal tells.
    std::optional<int> offset;
    //! Its power while it is on, over the P-CPICH's.
    double power_db = 0;
    //! "p-cpich", "p-ccpch", "pich", "s-ccpch", "dpch" or "other".
    std::string kind = "other";
    //! Whether it has a TFCI of the standard's code, if the signal tells.
    std::optional<bool> has_tfci;
    //! It sent nothing but TFCI 0. That is the same signal on C(4 sf, 4 ovsf) at an sf
    //! under 128, so such an sf is only the likelier one.
    bool is_idle = false;
    //! Up to 1200 of its symbols, where the pilot's have a magnitude of 1.
    std::vector<std::complex<float>> symbols = {}; // NOLINT(*-member-init)
};

//! What one of a cell's P-CPICH frames holds.
struct cell_frame {
    int cell;
    //! Counts the cell's frames from 0, lost ones too.
    std::uint64_t frame;
    double snr_db;
    //! The soft bits of the P-CCPCH.
    std::vector<float> broadcast;
    //! The power on each of the 256 codes, noise included, over the P-CPICH's.
    std::vector<float> code_power_db;
    //! The pilot's power over the noise, at each half chip up to 24 chips to either side
    //! of the strongest path.
    std::vector<float> delay_profile;
};

/*!
 * \brief Follows one FDD cell or all, and reads their broadcast and their code channels.
 *
 * It takes baseband of any length piece by piece, and serves all cells and readers in one
 * pass. Without a \p scrambling_code it follows every cell that a cell_finder would list,
 * and -1 is the strongest. Without \p lists_channels it measures no code-domain power.
 */
class TFCI_API cell_monitor
{
public:
    explicit cell_monitor(double sample_rate,
                          std::optional<int> scrambling_code = std::nullopt,
                          double freq_offset = 0,
                          double ppm = 0,
                          bool lists_channels = true);
    ~cell_monitor();

    //! Returns the frames that are now ready. Each cell's are in order.
    std::vector<cell_frame> push(const std::complex<float>* baseband, std::size_t count);

    //! Samples are missing before the next one. \p seconds is 0 if it is not known.
    void declare_gap(double seconds);

    //! Ends the input, and returns its last frames.
    std::vector<cell_frame> finish();

    //! The channels of all frames so far, the strongest cell's first.
    std::vector<code_channel> channels();

    //! The rate at which the input seems to be, if that is why a search failed.
    std::optional<double> measured_rate() const;

private:
    class state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::tfci
