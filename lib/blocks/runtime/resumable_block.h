// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "unlock_rescue.h"

#include <memory>

namespace gr::tfci {

//! The signature of ports that all carry T.
template <typename T>
gr::io_signature::sptr ports_of(int least = 1, int most = 1)
{
    return gr::io_signature::make(least, most, sizeof(T));
}

//! A block that tells a new run from an unlock(), and has its flowgraph rescued at one.
class resumable_block : virtual public gr::block
{
public:
    //! GNU Radio calls this after the threads have stopped, and before it empties.
    bool check_topology(int inputs, int outputs) override;
    bool start() final;

    //! Where the words of an output start, around the next item that will be written.
    struct word_grid {
        int word_items = 1;
        int items_ahead = 0; //!< A word starts after this many.
        std::int64_t regular_items =
            0; //!< So many before that are in words of this size.
    };

protected:
    // start() calls the next five, while no block of the flowgraph runs.

    //! Not after an unlock(), unless the block has joined at that.
    virtual void begin_run() = 0;

    //! At every start, when all blocks have begun their run.
    virtual void meet_neighbours() {}

    //! An input has a stream that it did not have before.
    virtual void meet_input(int /*port*/) {}

    virtual word_grid output_grid() const { return {}; }

    //! The items of an input's word, if finding the next one puts the block in step.
    virtual std::optional<int> word_to_find(bool /*has_joined*/) const { return {}; }

    /*!
     * The tags of \p count unread items, in order, as if the first were at \p position.
     * A stream that an unlock() has spliced has inner_tags::lost there, and
     * inner_tags::boundary at the first word that is known after it.
     */
    std::vector<gr::tag_t> input_tags(int port, int count, std::uint64_t position);

    //! For forecast(), which alone can learn of the end before a block is stopped.
    //! \p held_items are still there, but have been read.
    bool input_has_ended(int port, int held_items = 0) const;

private:
    void start_flowgraph();
    void drop_old_readers();
    void mark_splice(int port, const unlock_rescue::splice& found);

    std::shared_ptr<unlock_rescue> d_rescue; // From check_topology() to start().
    bool d_is_starting = false;
    bool d_has_joined = false;
    std::map<int, std::vector<gr::tag_t>> d_splice_tags; // By port.
};

} // namespace gr::tfci
