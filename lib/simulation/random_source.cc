// SPDX-License-Identifier: GPL-3.0-or-later
#include "random_source.h"

#include <algorithm>
#include <cmath>

namespace gr::tfci {
namespace {

// The ziggurat method covers the bell with a stack of layers of equal area, and picks a
// random point in a random layer. Nearly every point is nearer to 0 than the edge of the
// layer above, and so is surely under the bell. Only the others need the density.
//
// A 32-bit draw gives the layer in its low bits, and a signed position in the others. The
// position is made odd, so that the positions are symmetric about 0.
constexpr int layer_bits = 10;
constexpr int layers = 1 << layer_bits;
constexpr double positions = 1 << (31 - layer_bits);

int layer_of(std::uint32_t draw) { return static_cast<int>(draw % layers); }

int position_of(std::uint32_t draw)
{
    return (static_cast<std::int32_t>(draw) >> layer_bits) | 1;
}

double density(double x) { return std::exp(-x * x / 2); }

//! Layers of equal area that cover the bell. Layer 0 is the base, with the tail.
struct ziggurat {
    ziggurat()
    {
        // Bisects for the start of the tail at which the layers just reach the top.
        double low = 3, high = 5;
        for (int i = 0; i < 60; ++i) {
            const double middle = (low + high) / 2;
            const bool fits = stack(middle);
            if (fits)
                high = middle;
            else
                low = middle;
        }
        stack(high);
        for (int i = 0; i < layers; ++i)
            quick[i] = { static_cast<float>(width[i] / positions),
                         static_cast<float>(width[i + 1]) };
    }

    //! Sets the layers' widths for a tail that starts at \p tail. Returns whether all the
    //! layers fit under the top of the bell.
    bool stack(double tail)
    {
        const double area =
            tail * density(tail) + std::sqrt(M_PI / 2) * std::erfc(tail / M_SQRT2);
        width[0] = area / density(tail);
        width[1] = tail;
        for (int i = 1; i < layers; ++i) {
            const double top = density(width[i]) + area / width[i];
            if (top > 1)
                return false;
            width[i + 1] = std::sqrt(-2 * std::log(top));
        }
        return true;
    }

    struct layer {
        float step;   //!< The distance that one unit of position stands for.
        float inside; //!< Nearer to 0 than this, a point is under the bell.
    };
    std::array<layer, layers> quick{};
    std::array<double, layers + 1> width{};
};

const ziggurat& bell()
{
    static const ziggurat built;
    return built;
}

//! The output function of SplitMix64.
std::uint64_t scramble(std::uint64_t x)
{
    x += 0x9E3779B97F4A7C15;
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
    return x ^ (x >> 31);
}

} // namespace

random_source::random_source(std::initializer_list<std::uint64_t> key)
{
    for (std::size_t i = 0; i < d_state.size(); ++i) {
        d_state[i] = i;
        for (const std::uint64_t part : key)
            d_state[i] = scramble(scramble(d_state[i]) ^ part);
    }
}

void random_source::normal(float* out, std::size_t count)
{
    const ziggurat::layer* quick = bell().quick.data();
    random_source local = *this; // A local copy can keep its state in registers.
    const auto sample = [&](std::uint32_t draw) {
        const ziggurat::layer layer = quick[layer_of(draw)];
        float x = static_cast<float>(position_of(draw)) * layer.step;
        if (__builtin_expect(std::abs(x) >= layer.inside, 0)) {
            *this = local;
            x = normal_from_edge(draw);
            local = *this;
        }
        return x;
    };
    for (; count >= 2; count -= 2) {
        const std::uint64_t two = local.bits();
        *out++ = sample(static_cast<std::uint32_t>(two));
        *out++ = sample(static_cast<std::uint32_t>(two >> 32));
    }
    if (count > 0)
        *out = sample(static_cast<std::uint32_t>(local.bits()));
    *this = local;
}

//! The slow path, for a draw that may lie outside the bell. It tests the point against
//! the density, and draws again if the point is rejected.
float random_source::normal_from_edge(std::uint32_t draw)
{
    const auto& width = bell().width;
    for (;; draw = static_cast<std::uint32_t>(bits())) {
        const int layer = layer_of(draw);
        const double x = position_of(draw) * width[layer] / positions;
        if (std::abs(x) < width[layer + 1])
            return static_cast<float>(x);
        if (layer == 0)
            for (;;) { // Marsaglia's method for the tail.
                const double beyond = -std::log(uniform()) / width[1];
                if (-2 * std::log(uniform()) > beyond * beyond)
                    return static_cast<float>(std::copysign(width[1] + beyond, x));
            }
        const double floor = density(width[layer]), ceiling = density(width[layer + 1]);
        if (floor + uniform() * (ceiling - floor) < density(x))
            return static_cast<float>(x);
    }
}

} // namespace gr::tfci
