// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "history.h"

namespace gr::tfci::air {

/*!
 * Says where the next search looks. A search tries every frame start within 10 ms.
 *
 * A search takes longer than its input lasts. So after 20 failed searches only every
 * fourth frame is tried, which still meets every burst of six frames. A live search that
 * has fallen 30 frames behind skips to the newest input.
 */
class search_schedule
{
public:
    //! A search needs \p reach_samples from its first start on.
    search_schedule(int frame_samples, int reach_samples, bool live);

    //! The first start that the next search tries, if enough input is there.
    std::optional<std::int64_t> next(const history& input) const;

    //! A search has begun at what next() gave.
    void begin(std::int64_t first_start);

    //! The last search found nothing.
    void fail();

    //! There is a signal up to \p index, so nothing before that needs a search.
    void skip_to(std::int64_t index);

    //! No search will look before this.
    std::int64_t oldest_needed() const { return d_next; }

private:
    int d_frame_samples;
    int d_reach_samples;
    bool d_live;
    std::int64_t d_next = 0;
    int d_failures = 0;
};

} // namespace gr::tfci::air
