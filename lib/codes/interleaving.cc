// SPDX-License-Identifier: GPL-3.0-or-later
#include "check.h"

#include <gnuradio/tfci/maps.h>

#include <numeric>

namespace gr::tfci {
namespace {

//! Where a short column's unused cells lie. With none, the items simply fill the rows.
enum class policy { top, bottom, spread, none };

//! The column permutation of TS 25.212 table 4 reverses bits, so it is its own inverse.
int reversed(int index, int columns)
{
    int result = 0;
    for (int bit = 1; bit < columns; bit *= 2)
        result = 2 * result + ((index & bit) != 0 ? 1 : 0);
    return result;
}

//! Whether the cell at \p row takes an item, in a column that has \p items of them in
//! \p rows cells. The proposal's prose bars the top of a column, and its pseudo-code the
//! bottom. Spreading the barred cells evenly over the rows is this project's own policy.
bool is_open(policy prune, std::int64_t row, std::int64_t rows, std::int64_t items)
{
    if (prune == policy::top)
        return row >= rows - items;
    // A spread cell is open where row x items / rows, rounded, is about to step up.
    if (prune == policy::spread)
        return items == rows || (row * items + rows / 2) % rows + items >= rows;
    return row < items;
}

} // namespace

// TS 25.212 4.2.5.2: items are written by rows, and each frame reads one column.
interleaving first_interleaving(const std::vector<int>& segments,
                                const std::string& prune_name,
                                bool keep_pruned)
{
    const auto prune = static_cast<policy>(
        check_choice("prune", prune_name, { "top", "bottom", "spread", "none" }));
    const auto columns = static_cast<int>(segments.size());
    if (columns != 1 && columns != 2 && columns != 4 && columns != 8)
        refuse("the number of segments", segments.size(), "1, 2, 4 or 8");
    for (const int segment : segments)
        check_range("an entry of segments", segment, 0, max_tti_items);
    const int total = check_range("the sum of segments",
                                  std::accumulate(segments.begin(), segments.end(), 0), 1,
                                  max_tti_items);

    std::vector<int> items = segments; // In the column that each frame reads.
    if (prune == policy::none)
        for (int frame = 0; frame < columns; ++frame)
            items[frame] = (total + columns - 1 - reversed(frame, columns)) / columns;
    const int rows = *std::max_element(items.begin(), items.end());
    const int size = keep_pruned ? check_range("the sum of segments and prune bits",
                                               rows * columns, 1, max_tti_items)
                                 : total;

    struct column {
        int items;
        int next_output;
    };
    std::vector<column> matrix(columns);
    for (int frame = 0, first = 0; frame < columns; ++frame) {
        matrix[reversed(frame, columns)] = { items[frame], first };
        first += keep_pruned ? rows : items[frame];
    }

    std::vector<int> sources(size, position_map::gap);
    for (int row = 0, input = 0; row < rows; ++row)
        for (column& at : matrix) {
            if (is_open(prune, row, rows, at.items))
                sources[at.next_output++] = input++;
            else if (keep_pruned)
                ++at.next_output;
        }
    return { { std::move(sources), total },
             keep_pruned ? std::vector<int>(columns, rows) : segments };
}

} // namespace gr::tfci
