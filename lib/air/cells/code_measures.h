// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/track/tracked_frame.h"

namespace gr::tfci::air {

//! The channelisation code C(sf, ovsf). Each has two children of twice its sf.
struct tree_code {
    int sf, ovsf;

    tree_code child(int which) const { return { 2 * sf, 2 * ovsf + which }; }
    tree_code parent() const { return { sf / 2, ovsf / 2 }; }
    //! The codes of 256 chips that it covers, or the one that it is half of.
    int first_leaf() const { return ovsf * fdd::symbol_chips / sf; }
    int leaves() const { return std::max(1, fdd::symbol_chips / sf); }
    bool overlaps(const tree_code& other) const
    {
        const int least = std::min(sf, other.sf);
        return ovsf / (sf / least) == other.ovsf / (other.sf / least);
    }
};

/*!
 * Tells one channel on a code from two on its children.
 *
 * The children's symbols are the sum and the difference of two of the code's. If those
 * are QPSK, one of the two is 0 in each part, so the children's powers vary against each
 * other. Two channels' powers vary independently. Each power is compared with those a
 * symbol and a slot before, so that neither fields nor channels that are on for some
 * slots look like that.
 */
struct split_test {
    //! The product of the children's powers over the noise, summed over the samples.
    double product = 0;
    //! Their covariance, negated and summed. It is 0 for two channels. For one it is \c
    //! product in QPSK, 0.6 of that in QAM, and 0.4 of it or more in STTD.
    double opposition = 0;
    //! What \c product would be if both children were as strong as their mean.
    double even_product = 0;
    //! The variance of \c opposition for two channels, as one frame's samples show it.
    //! Pilots leak alike in every frame, so a sum over frames needs the bound for
    //! Gaussian symbols.
    double variance = 1e-20, most_variance = 1e-20;
    //! Each child's energy over the noise, and the count of samples.
    std::array<double, 2> energies{};
    double count = 0;

    split_test& operator+=(const split_test& other);
    double most_deviation() const { return std::sqrt(most_variance); }
};

//! What one frame shows of the code tree.
struct code_measures {
    //! \p frame has been through combined().
    explicit code_measures(fdd::tracked_frame combined_frame);

    fdd::tracked_frame frame;
    //! Whether it comes right after the one before it.
    bool follows = false;
    //! Each symbol's power over the noise, on each code of 256 chips.
    std::vector<std::array<float, fdd::frame_symbols>> excess;
    //! The power that counts as noise in each place of a slot.
    std::array<float, fdd::slot_symbols> floor{};
    //! The mean power on each code, noise included, in dB over the P-CPICH's.
    std::vector<float> powers_db;

    //! Symbols of 512 chips may start at an even or an odd 256 chips, their \p parity.
    const split_test& test(const tree_code& code, int parity = 0) const
    {
        return d_tests[code.sf + code.ovsf + parity * fdd::symbol_chips];
    }

private:
    std::vector<split_test> d_tests;
};

} // namespace gr::tfci::air
