// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/runtime/word_block.h"
#include "codes/combine.h"
#include "codes/dtx.h"

#include <gnuradio/tfci/position_map.h>

#include <type_traits>

namespace gr::tfci {

/*!
 * A position map as a block. On bytes it sends: a gather, with DTX in the gaps. On
 * floats it receives: the same table backwards, as a scatter-add.
 */
template <typename T>
class map_block : public word_block
{
protected:
    map_block(const position_map& map,
              const std::string& start_tag,
              const std::string& length_tag)
        : word_block(input_size_of(map), output_size_of(map), start_tag, length_tag),
          d_map(map)
    {
    }

    static constexpr bool sends = std::is_same_v<T, std::uint8_t>;

    //! Changes the map. Call it only where set_word_sizes() may be called.
    void set_map(const position_map& map)
    {
        d_map = map;
        set_word_sizes(input_size_of(map), output_size_of(map));
    }

private:
    static int input_size_of(const position_map& map)
    {
        return sends ? map.input_size() : map.output_size();
    }
    static int output_size_of(const position_map& map)
    {
        return sends ? map.output_size() : map.input_size();
    }

    void process(int words) override
    {
        if constexpr (sends) {
            report_packed_bytes(words);
            d_map.gather(input<T>(), output<T>(), words, dtx);
        } else {
            combine(d_map, input<T>(), output<T>(), words);
        }
    }

    position_map d_map;
};

} // namespace gr::tfci
