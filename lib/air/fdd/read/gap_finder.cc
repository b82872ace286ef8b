// SPDX-License-Identifier: GPL-3.0-or-later
#include "gap_finder.h"
#include "air/fdd/signal_score.h"

namespace gr::tfci::air::fdd {
namespace {

//! Sums over some bits of one slot, from which their power can be estimated.
struct bit_run {
    //! The sum of their squares, each divided by its noise. Noise alone adds 1 a bit.
    double energy = 0;
    double weight = 0;
    int count = 0;

    void add(const weighted_bits& bits, std::size_t i)
    {
        if (bits.weight[i] <= 0)
            return;
        energy += bits.soft[i] * bits.soft[i] / (bits.weight[i] * bits.noise_factor[i]);
        weight += bits.weight[i] / bits.noise_factor[i];
        ++count;
    }

    //! Their squared amplitude, with the noise taken off.
    double power() const { return weight > 0 ? (energy - count) / weight : 0; }
};

using slot_runs = std::array<bit_run, frame_slots>;

bit_run sum_of_runs(const slot_runs& runs)
{
    bit_run sum;
    for (const bit_run& run : runs)
        sum = { sum.energy + run.energy, sum.weight + run.weight, sum.count + run.count };
    return sum;
}

//! Each slot's bits in the fields that pass \p is_wanted(field, slot).
template <typename Test>
slot_runs runs_of(const weighted_bits& all, const std::string& fields, Test is_wanted)
{
    slot_runs runs;
    for (int slot = 0; slot < frame_slots; ++slot)
        for (std::size_t i = 0; i < fields.size(); ++i)
            if (is_wanted(fields[i], slot))
                runs[slot].add(all, slot * fields.size() + i);
    return runs;
}

//! The log-likelihood of bits of this power in some slots, against silence there.
double sent_score(const slot_runs& runs, int first, int slots, double power)
{
    double score = 0;
    for (int slot = first; slot < first + slots; ++slot) {
        const auto& [energy, weight, count] = runs[slot];
        // signal_score() is for a complex value, and a real bit scores half of that.
        if (count > 0)
            score += count * signal_score(energy / count, power * weight / count) / 2;
    }
    return score;
}

//! The log-likelihood of unknown bits that share one power, against silence.
double unknown_score(const slot_runs& runs)
{
    return sent_score(runs, 0, frame_slots, std::max(0.0, sum_of_runs(runs).power()));
}

//! The log-likelihood of the TFCI fields, against silence. They are scored as the best
//! codeword, or as unknown bits if that fits better, since the code may be another one.
double tfci_score(const weighted_bits& all,
                  const frame_shape& shape,
                  const decoder& tfci_decoder)
{
    const weighted_bits tfci = whitened(shape.field(all, 't'));
    slot_runs matched, unmatched;
    for (std::size_t i = 0; i < tfci.soft.size(); ++i) {
        const int place = shape.normal_places()[i];
        if (place == frame_shape::unused)
            continue;
        slot_runs& runs = place == frame_shape::unmatched ? unmatched : matched;
        runs[i / shape.format().tfci_bits()].add(tfci, i);
    }

    const weighted_bits normal = shape.as_normal(tfci);
    const auto word = tfci_decoder.code().encode(tfci_decoder.decode(normal.soft).value);
    double match = 0;
    for (std::size_t i = 0; i < word.size(); ++i)
        match += word[i] ? normal.soft[i] : -normal.soft[i];
    // The best amplitude gains match^2 / (2 x weight), and naming one of the 2^k
    // words costs k ln 2.
    const double as_word = match * match / (2 * sum_of(normal.weight) + 1e-20) -
                           tfci_decoder.code().k() * M_LN2;
    return std::max(as_word, unknown_score(matched)) + unknown_score(unmatched);
}

//! The log-likelihood of all the fields that \p shape sends, against silence.
double shape_score(const weighted_bits& all,
                   const frame_shape& shape,
                   const decoder& tfci_decoder)
{
    const frame_gap& gap = shape.gap();
    const auto is_data = [&](char field, int slot) {
        return field == 'd' && !gap.holds(slot);
    };
    // TS 25.212 4.4.2: the pilot of a gap's last slot is sent, and the power control bits
    // of its first slot may be.
    const auto is_control = [&](char field, int slot) {
        if (field == 'p')
            return !gap.holds(slot) || slot == gap.first;
        const bool has_pilot = !gap.holds(slot) || !gap.holds(slot + 1);
        return is_pilot(field) && has_pilot;
    };
    return tfci_score(all, shape, tfci_decoder) +
           unknown_score(runs_of(all, shape.format().fields, is_data)) +
           unknown_score(runs_of(all, shape.format().fields, is_control));
}

//! Whether three slots in a row, the shortest gap, are silent outside the
//! shape's own gap. Data may be DTX anywhere, so the power control bits and
//! pilots must look silent too.
bool has_silent_slots(const weighted_bits& all, const frame_shape& shape)
{
    const auto runs_with = [&](auto is_wanted) {
        return runs_of(all, shape.format().fields, [&](char field, int slot) {
            return is_wanted(field) && !shape.gap().holds(slot);
        });
    };
    const slot_runs others = runs_with([](char field) { return !is_pilot(field); });
    const slot_runs commands = runs_with([](char field) { return field == 'p'; });
    const slot_runs pilots = runs_with([](char field) { return is_pilot(field); });
    const double power = std::max(0.0, sum_of_runs(others).power());
    constexpr int slots = 3;
    // Bits count as silent under these log-likelihoods of having been sent.
    constexpr double silent_score = -10, silent_control_score = -1;
    for (int first = 0; first + slots <= frame_slots; ++first) {
        if (sent_score(others, first, slots, power) < silent_score) {
            // A gap may keep its first power control bits and its last pilot.
            const double control_score =
                sent_score(commands, first + 1, slots - 1, power) +
                sent_score(pilots, first, slots - 1, power);
            if (control_score < silent_control_score)
                return true;
        }
    }
    return false;
}

} // namespace

const frame_shape& likeliest_shape(const weighted_bits& all,
                                   const std::vector<frame_shape>& shapes,
                                   const decoder& tfci_decoder)
{
    if (shapes.size() == 1)
        return shapes[0];
    std::vector<double> scores;
    scores.reserve(shapes.size());
    for (const frame_shape& shape : shapes)
        scores.push_back(shape_score(all, shape, tfci_decoder));
    return shapes[index_of_max(scores)];
}

// A slot is judged by its power control bits, which are never DTX. A gap's first slot may
// have those too, so it is judged by its TFCI and data.
bool has_another_gap(const weighted_bits& all, const frame_shape& shape)
{
    const frame_gap& gap = shape.gap();
    const slot_runs runs = runs_of(all, shape.format().fields, [&](char field, int slot) {
        if (gap.holds(slot) && slot == gap.first)
            return field == 't' || field == 'd';
        return field == 'p';
    });
    std::vector<double> powers;
    for (int slot = 0; slot < frame_slots; ++slot)
        if (!gap.holds(slot))
            powers.push_back(runs[slot].power());
    const double usual = median_of(powers);

    // A slot is judged only if its bits would have this energy when sent. Half their
    // amplitude then lies five standard deviations from both on and off.
    constexpr double least_energy = 100;
    // Shares of the usual power: half its amplitude is on, and 3 dB under that is off.
    constexpr double on_share = 0.25, off_share = 0.125;
    for (int slot = 0; slot < frame_slots; ++slot) {
        const double power = runs[slot].power();
        const bool can_be_judged = usual * runs[slot].weight > least_energy;
        const bool is_on = power > on_share * usual, is_off = power < off_share * usual;
        const bool contradicts_shape = gap.holds(slot) ? is_on : is_off;
        if (can_be_judged && contradicts_shape)
            return true;
    }
    return has_silent_slots(all, shape);
}

} // namespace gr::tfci::air::fdd
