// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/api.h>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace gr::tfci {

/*!
 * \brief Says which input position each output position copies.
 *
 * Puncturing, repetition, frame mapping and interleaving are all such tables. Sending
 * is a gather. Receiving reads the same table backwards.
 */
class TFCI_API position_map
{
public:
    //! The source of an output that copies nothing, such as DTX.
    static constexpr int gap = -1;

    //! Throws std::invalid_argument unless each source is a gap or below \p input_size.
    position_map(std::vector<int> sources, int input_size);

    //! Output i copies input i modulo \p input_size.
    static position_map cyclic(int input_size, int output_size);

    int input_size() const { return d_input_size; }
    int output_size() const { return static_cast<int>(d_sources.size()); }
    const std::vector<int>& sources() const { return d_sources; }

    //! This map followed by \p next.
    position_map then(const position_map& next) const;

    //! Copies each input back from an output that holds it. A punctured one is a gap.
    position_map inverse() const;

    //! Maps \p words words, writing \p fill in the gaps.
    template <typename T>
    void gather(const T* in, T* out, std::size_t words = 1, T fill = T{}) const
    {
        // Locals, since a store of bytes could otherwise alias the members.
        const int* sources = d_sources.data();
        const int inputs = d_input_size, outputs = output_size();
        const bool has_gaps = d_has_gaps;
        for (; words > 0; --words, in += inputs, out += outputs) {
            if (has_gaps) {
                for (int i = 0; i < outputs; ++i)
                    out[i] = sources[i] == gap ? fill : in[sources[i]];
            } else {
#pragma GCC unroll 8
                for (int i = 0; i < outputs; ++i)
                    out[i] = in[sources[i]];
            }
        }
    }

    //! The inverse of gather(): zeros where bits were punctured, sums where repeated.
    template <typename T>
    void scatter_add(const T* in, T* out, std::size_t words = 1) const
    {
        const int* sources = d_sources.data();
        const int inputs = d_input_size, outputs = output_size();
        std::fill_n(out, words * inputs, T{});
        for (; words > 0; --words, in += outputs, out += inputs) {
#pragma GCC unroll 4
            for (int i = 0; i < outputs; ++i)
                if (sources[i] != gap)
                    out[sources[i]] += in[i];
        }
    }

    //! The inverse of gather() for a map without repeats. Punctured positions stay as
    //! they are.
    template <typename T>
    void scatter(const T* in, T* out, std::size_t words = 1) const
    {
        // An interleaver deals neighbours out to as many as 8 columns, which can share a
        // cache set. Taking every eighth item of a tile fills one column at a time.
        constexpr int tile = 512, step = 8;
        const int* sources = d_sources.data();
        const int inputs = d_input_size, outputs = output_size();
        for (; words > 0; --words, in += outputs, out += inputs)
            for (int first = 0; first < outputs; first += tile)
                for (int offset = 0, end = std::min(first + tile, outputs); offset < step;
                     ++offset)
#pragma GCC unroll 4
                    for (int i = first + offset; i < end; i += step)
                        if (sources[i] != gap)
                            out[sources[i]] = in[i];
    }

private:
    std::vector<int> d_sources;
    int d_input_size;
    bool d_has_gaps = false;
};

} // namespace gr::tfci
