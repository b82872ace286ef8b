// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/api.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::tfci {

/*!
 * \brief The link tester's values of \p bits bits, 1 to 15, from place \p first on.
 *
 * They are consecutive bits of a maximum-length sequence, and repeat after 2^31 - 1.
 */
TFCI_API std::vector<short>
pattern_values(int bits, std::size_t count, std::uint64_t first = 0);

struct pattern_counts {
    std::uint64_t right = 0;
    std::uint64_t wrong = 0;
    //! The places between two frames that no frame has taken.
    std::uint64_t lost = 0;
};

//! A received frame's place in the pattern, and whether it has that place's value.
struct pattern_verdict {
    std::int64_t place;
    bool is_right;
};

/*!
 * \brief Finds the place of received values in the pattern, and counts them.
 *
 * It needs 31 right bits in a row, and then so many more that chance would give them once
 * in 2^40: in all 10 frames of 10 bits, or 85 of 1 bit. The frames before are then
 * counted too. From there on, every frame is counted as right or wrong.
 */
class TFCI_API pattern_counter
{
public:
    explicit pattern_counter(int bits);
    ~pattern_counter();

    /*!
     * Takes a frame, and returns the verdicts that are now final, the oldest first.
     * \p frame_number counts lost frames too, as a receiver's does. It may be wrong.
     */
    std::vector<pattern_verdict>
    push(int value, std::optional<std::uint64_t> frame_number = std::nullopt);

    //! Ends the input, and returns the verdicts on the last frames.
    std::vector<pattern_verdict> finish();

    //! Whether the latest frames follow the pattern.
    bool in_step() const;

    //! How many of the latest frames still wait for their verdicts.
    std::size_t open_frames() const;

    //! What they would be after finish().
    pattern_counts counts() const;

    //! Counts from 0 again, and keeps its place.
    void reset();

private:
    class follower;
    std::unique_ptr<follower> d_follower;
};

} // namespace gr::tfci
