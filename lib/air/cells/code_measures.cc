// SPDX-License-Identifier: GPL-3.0-or-later
#include "code_measures.h"
#include "air/fdd/read/code_rows.h"

namespace gr::tfci::air {
namespace {

using namespace fdd;

constexpr int slot_floats = 2 * slot_symbols;
using place_powers = std::array<float, slot_symbols>;

using row_powers = std::array<float, code_rows::row_floats>;

row_powers powers_of(const float* row)
{
    row_powers powers;
    std::transform(row, row + powers.size(), powers.begin(),
                   [](float x) { return x * x; });
    return powers;
}

//! Sums over a frame's slots, of two rows' powers and of the products of their changes.
struct column_sums {
    //! \p step_floats leads to the place that each is compared with.
    column_sums(const float* first_row, const float* second_row, int step_floats = 2)
    {
        const row_powers a = powers_of(first_row), b = powers_of(second_row);
        for (int at = 0; at < code_rows::row_floats; at += slot_floats)
            for (int i = 0; i < slot_floats; ++i) {
                first[i] += a[at + i];
                second[i] += b[at + i];
            }
        const auto change = [step_floats](const row_powers& x, int at) {
            return x[at] - x[at - step_floats] - x[at - slot_floats] +
                   x[at - slot_floats - step_floats];
        };
        for (int at = slot_floats; at < code_rows::row_floats; at += slot_floats)
            for (int i = step_floats; i < slot_floats; ++i) {
                const float product = change(a, at + i) * change(b, at + i);
                changes[i] += product;
                squared_changes[i] += product * product;
            }
        // A change has four times a power's variance, and the first slot and place have
        // none.
        scale = static_cast<float>(code_rows::row_floats) /
                static_cast<float>(4 * (frame_slots - 1) * (slot_floats - step_floats));
    }

    //! Adds each \p stride th place from \p place on.
    void add_to(split_test& test,
                const place_powers& noise,
                int place = 0,
                int stride = 1) const
    {
        constexpr float n = frame_slots;
        float product = 0, even_product = 0, opposition = 0, spread = 0, squares = 0,
              first_energy = 0, second_energy = 0;
        for (; place < slot_symbols; place += stride)
            for (const int i : { 2 * place, 2 * place + 1 }) {
                const float a = first[i] - n * noise[place],
                            b = second[i] - n * noise[place];
                product += a * b;
                even_product += (a * a + b * b) / 2;
                opposition -= changes[i];
                spread += squared_changes[i];
                squares += first[i] * first[i] * second[i] * second[i];
                first_energy += a;
                second_energy += b;
            }
        // Neighbouring changes share powers, which adds a half to the variance in each
        // direction.
        constexpr float overlap = 1.5F * 1.5F;
        const float variance = overlap * scale * scale * spread;
        // A Gaussian's square has the variance 2 x power^2, and a signal's has less.
        const float gaussian_variance = overlap * 4 * scale * 4 * squares / (n * n * n);
        test += { product / n,
                  scale * opposition,
                  even_product / n,
                  variance,
                  std::max(variance, gaussian_variance),
                  { first_energy, second_energy },
                  static_cast<double>(code_rows::row_floats) / stride };
    }

    std::array<float, slot_floats> first{}, second{}, changes{}, squared_changes{};
    float scale;
};

//! The sums and the differences of each symbol and the next.
column_sums halves_of(const float* row)
{
    constexpr int count = code_rows::row_floats;
    std::array<float, count> sums, differences;
    for (int i = 0; i < count - 2; ++i) {
        sums[i] = static_cast<float>(M_SQRT1_2) * (row[i] + row[i + 2]);
        differences[i] = static_cast<float>(M_SQRT1_2) * (row[i] - row[i + 2]);
    }
    for (int i = count - 2; i < count;
         ++i) { // The last has no next, so the slot before stands in.
        sums[i] = sums[i - slot_floats];
        differences[i] = differences[i - slot_floats];
    }
    return { sums.data(), differences.data(), 4 }; // Places of one parity are compared.
}

//! The mean power of the empty codes in each place. The SCH raises it in the first.
place_powers noise_of_places(const std::vector<std::array<float, frame_symbols>>& powers,
                             const noise_levels& of_pilot)
{
    // Over the pilot's noise. The two are means of 270 squares each, and so differ by 12
    // %.
    constexpr float most_empty_power = 1.4F;
    // The pilot's own estimate counts as one more empty code, in case all are in use.
    place_powers sums;
    std::copy_n(of_pilot.factors.begin(), slot_symbols, sums.begin());
    float codes = 1;
    for (const auto& own : powers) {
        place_powers places{};
        for (int at = 0; at < frame_symbols; at += slot_symbols)
            for (int place = 0; place < slot_symbols; ++place)
                places[place] += own[at + place] / frame_slots;
        const bool is_empty =
            sum_of(&places[1], slot_symbols - 1) < most_empty_power * (slot_symbols - 1);
        for (int place = 0; place < slot_symbols && is_empty; ++place)
            sums[place] += places[place];
        codes += is_empty ? 1 : 0;
    }
    for (float& sum : sums)
        sum /= codes;
    return sums;
}

} // namespace

split_test& split_test::operator+=(const split_test& other)
{
    product += other.product;
    opposition += other.opposition;
    even_product += other.even_product;
    variance += other.variance;
    most_variance += other.most_variance;
    energies[0] += other.energies[0];
    energies[1] += other.energies[1];
    count += other.count;
    return *this;
}

code_measures::code_measures(tracked_frame combined_frame)
    : frame(std::move(combined_frame)),
      excess(symbol_chips),
      powers_db(symbol_chips),
      d_tests(3 * symbol_chips)
{
    constexpr int least_sf = 4;
    code_rows rows(frame.fingers[0].chips);
    std::vector<std::pair<int, column_sums>> sums; // With their index in d_tests.
    while (rows.sf() < symbol_chips) {
        const int sf = rows.sf();
        rows.split();
        for (int ovsf = 1; ovsf < sf && sf >= least_sf; ++ovsf)
            for (int i = 0; i < symbol_chips / rows.sf(); ++i)
                sums.emplace_back(sf + ovsf, column_sums(rows.row(2 * ovsf, i),
                                                         rows.row(2 * ovsf + 1, i)));
    }
    std::vector<float> means(symbol_chips);
    for (int ovsf = 0; ovsf < symbol_chips; ++ovsf) {
        const float* const row = rows.row(ovsf, 0);
        for (int i = 0; i < frame_symbols; ++i)
            excess[ovsf][i] =
                (row[2 * i] * row[2 * i] + row[2 * i + 1] * row[2 * i + 1]) / 2;
        means[ovsf] = sum_of(excess[ovsf].data(), frame_symbols) / frame_symbols + 1e-20F;
        powers_db[ovsf] = 10 * std::log10(means[ovsf] / means[0]);
    }

    const place_powers noise = noise_of_places(excess, frame.noise);
    // A gain that turns within a symbol, as at 120 km/h, leaks about 30 dB into other
    // codes.
    constexpr float strongest_over_floor = 500;
    place_powers of_pairs;
    for (int place = 0; place < slot_symbols; ++place) {
        floor[place] =
            std::max(noise[place], means[index_of_max(means)] / strongest_over_floor);
        of_pairs[place] = (noise[place] + noise[(place + 1) % slot_symbols]) / 2;
    }
    for (auto& own : excess)
        for (int at = 0; at < frame_symbols; at += slot_symbols)
            for (int place = 0; place < slot_symbols; ++place)
                own[at + place] -= noise[place];
    for (const auto& [index, own] : sums)
        own.add_to(d_tests[index], noise);
    for (int ovsf = 1; ovsf < symbol_chips; ++ovsf) {
        const column_sums halves = halves_of(rows.row(ovsf, 0));
        for (const int parity : { 0, 1 })
            halves.add_to(d_tests[(1 + parity) * symbol_chips + ovsf], of_pairs, parity,
                          2);
    }
}

} // namespace gr::tfci::air
