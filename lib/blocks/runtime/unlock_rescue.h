// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "neighbours.h"

#include <map>
#include <optional>
#include <set>

namespace gr::tfci {

/*!
 * Puts back what unlock() takes out of a flowgraph's buffers.
 *
 * GNU Radio 3.10 empties every buffer at unlock(), and counts items from 0 again. This
 * class copies each wire's unread items beforehand. Afterwards it gives the wire a reader
 * that starts that many items before item 0, which is how GNU Radio gives a filter its
 * history. So no block sees a difference, and a full buffer still holds its writer back.
 *
 * It knows nothing of what blocks do. Behind a new wire it only says where the old stream
 * ends.
 */
class unlock_rescue
{
public:
    //! Where the stream into a block is not the one from before the unlock().
    struct splice {
        //! How many items of the old stream come first.
        int old_items = 0;
        //! The block of this module whose items follow, if each of them is accounted for.
        gr::block* neighbour = nullptr;
        //! How many items come before the next one that the neighbour writes.
        int waiting_items = 0;
    };

    //! Before the buffers are emptied, while no block runs.
    void save(const block_list& flowgraph);

    //! Takes over what \p other has saved.
    void adopt(unlock_rescue& other) { d_saved.merge(other.d_saved); }

    //! Whether this very wire was saved.
    bool is_kept(const wire& input) const;

    //! After the buffers are emptied and wired anew, while no block runs.
    void restore(const block_list& flowgraph);

    //! After restore(). A block that \p has_joined is new, and so had no old stream.
    std::optional<splice> splice_in(const wire& input, bool has_joined) const;

private:
    //! What happened to a wire, or to the worst one between it and the module's blocks
    //! before it. A new wire from blocks that have run begins anywhere in their stream.
    enum class change { none, new_stream, running_stream };

    struct saved_wire {
        std::weak_ptr<gr::buffer_reader> reader;
        const gr::buffer* buffer = nullptr; // Only compared.
        int items = 0;
        std::vector<char> bytes;
        std::vector<gr::tag_t> tags; // Offsets count from the next item to be written.
        int tag_delay = 0;           // What the reader adds to such an offset.
    };

    using wire_id = std::pair<long, int>;
    static wire_id id_of(const wire& in) { return { in.block->unique_id(), in.port }; }

    change change_before(const wire& input) const;
    bool gets_items_back(const wire& input, const std::vector<wire>& wires) const;
    void start_afresh(const wire& input);
    bool needs_new_reader(const wire& input) const;
    void put_back(const wire& input, bool is_first_reader);
    std::optional<wire> only_way_before(const wire& input) const;

    std::map<wire_id, saved_wire> d_saved;
    std::map<wire_id, change> d_new_wires;
};

} // namespace gr::tfci
