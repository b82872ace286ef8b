// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <cstdint>
#include <deque>
#include <optional>

namespace gr::tfci::air {

/*!
 * Recent samples by absolute index. Samples that are declared lost keep their indices,
 * so an index is a time, and a signal's timing carries on across a discontinuity.
 *
 * A \e position counts only the samples that arrived. They are stored by position, in
 * pages of a fixed size, and a list of stretches converts between positions and indices.
 */
class history
{
public:
    //! It keeps at most about \p capacity samples. The first will have \p first_index.
    history(std::int64_t capacity, std::int64_t first_index, double tuning_hz);

    void append(const sample* x, std::size_t count);

    /*!
     * The signal breaks off before \p position, which need not have arrived yet, and goes
     * on \p lost samples later at \p tuning_hz. \p lost is 0 if the count is unknown.
     */
    void
    declare_discontinuity(std::int64_t position, std::int64_t lost, double tuning_hz);

    //! Nothing comes from \p position on.
    void finish(std::int64_t position);
    //! Undoes finish(), and goes on at \p position, which may not be later than the end.
    void resume(std::int64_t position);
    bool is_finished() const { return d_finished; }

    std::int64_t begin() const { return index_of(d_first_position); }
    std::int64_t end() const { return index_of(d_end_position); }

    //! Any range can be read. What is gone, lost or yet to come reads as zeros.
    void read(std::int64_t first, samples& out) const;

    //! The index at which the signal resumes after the last discontinuity between the
    //! indices \p first and \p last. It is empty if that range has no discontinuity.
    std::optional<std::int64_t> end_of_discontinuities(double first, double last) const;

    //! The first index from \p index on that is not lost.
    std::int64_t skip_lost(std::int64_t index) const;

    //! An index that was lost gives the position of the next sample that arrived.
    double position_of(double index) const;

    //! The frequency that was moved to the centre.
    double tuning_hz(double index) const { return stretch_at(index).tuning_hz; }

    //! Frees the whole pages before \p index, so some earlier samples may remain.
    void forget_before(std::int64_t index);

private:
    //! The samples from one discontinuity to the next.
    struct stretch {
        std::int64_t position; //!< Of its first sample.
        std::int64_t index;    //!< Of its first sample.
        std::int64_t lost;     //!< How many samples were lost just before it.
        double tuning_hz;
    };

    std::int64_t index_of(std::int64_t position) const;
    std::deque<stretch>::const_iterator stretch_after(double index) const;
    const stretch& stretch_at(double index) const { return *(stretch_after(index) - 1); }
    void copy(std::int64_t position, std::int64_t end_position, sample* out) const;
    void forget_before_position(std::int64_t position);

    std::int64_t d_capacity;
    std::deque<stretch> d_stretches; // Never empty.
    std::deque<samples> d_pages;
    std::vector<samples> d_spare_pages;
    std::int64_t d_first_position;
    std::int64_t d_end_position;
    bool d_finished = false;
};

} // namespace gr::tfci::air
