// SPDX-License-Identifier: GPL-3.0-or-later
#include "used_codes.h"
#include "channel_symbols.h"

namespace gr::tfci::air {
namespace {

using namespace fdd;

//! In deviations of a split_test. Those are bounds, so chance passes this less than once
//! in 10^6.
constexpr double sure_deviations = 4.5;
//! Enough where it only confirms what is likely anyway.
constexpr double likely_deviations = 3;

class tree_walk
{
public:
    explicit tree_walk(const frame_batch& frames) : d_frames(frames), d_pilots(frames) {}

    void
    visit(const tree_code& code) // NOLINT(misc-no-recursion): it is seven levels deep.
    {
        if (code.sf == symbol_chips)
            return visit_leaf(code);
        const bool holds_pilot = code.ovsf == 0; // The P-CPICH lies under each code 0.
        if (!holds_pilot && takes_whole(code))
            return;
        const std::size_t earlier = found.size();
        visit(code.child(0));
        visit(code.child(1));
        if (!holds_pilot && joins_by_its_tfci(code, earlier)) {
            found.resize(earlier);
            found.push_back({ code, std::nullopt });
        }
    }

    std::vector<used_code> found;

private:
    //! Whether one channel has all of this code. It is listed unless it is too weak.
    bool takes_whole(const tree_code& code)
    {
        constexpr float least_snr = 0.35F; // Half of what it takes to be on.
        const code_activity activity(d_frames, code);
        const std::optional<pilot_field> pilot = own_pilot(code, activity);
        const bool is_heard =
            activity.is_on() ||
            sum_of(activity.place_snrs().data(), slot_symbols) > least_snr * slot_symbols;
        if (!pilot && !(is_heard && is_one_channel(code)))
            return false;
        if (pilot || activity.is_on())
            found.push_back({ code, pilot });
        return true;
    }

    //! A pilot matches in part on the codes above its own, with less energy.
    std::optional<pilot_field> own_pilot(const tree_code& code,
                                         const code_activity& activity) const
    {
        const pilot_field own = d_pilots.find(code, activity);
        if (!own.is_there)
            return std::nullopt;
        for (int count = 2; count <= 4 && code.sf * count <= 2 * symbol_chips; count *= 2)
            for (int i = 0; i < count; ++i) {
                const tree_code below{ code.sf * count, code.ovsf * count + i };
                // A child's own pilot, at any offset, may be a part of what matched.
                const bool is_child = count == 2;
                if (d_pilots.find(below, activity, own.offset).energy() > own.energy() ||
                    (is_child && d_pilots.find(below, activity).energy() > own.energy()))
                    return std::nullopt;
            }
        return own;
    }

    /*!
     * Whether the codes that were found from \p first on are parts of one S-CCPCH. If
     * that mostly sends the same, as when it is idle, only a TFCI other than 0 shows its
     * code.
     */
    bool joins_by_its_tfci(const tree_code& code, std::size_t first) const
    {
        constexpr float least_steady_share =
            0.3F; // Random data keep less in four frames or more.
        bool is_steady = false;
        for (std::size_t i = first; i < found.size(); ++i) {
            if (found[i].pilot)
                return false;
            is_steady =
                is_steady || d_pilots.steady_power(found[i].code) >
                                 least_steady_share *
                                     code_activity(d_frames, found[i].code).mean_power();
        }
        // A word of 30 bits on a child reads the same on its parent, unless both are in
        // use.
        if (!is_steady || (code.sf == 128 && !are_alike(code)))
            return false;
        const auto fitting = channel_symbols(d_frames, code).fitting_offsets();
        return std::any_of(fitting.begin(), fitting.end(), [](const auto& entry) {
            const word_evidence& words = entry.second;
            return words.codewords == words.words && words.values != std::set{ 0 };
        });
    }

    //! Whether the first child's power is matched on the second, wherever the second is
    //! on.
    bool are_alike(const tree_code& code) const
    {
        const code_activity first(d_frames, code.child(0)),
            second(d_frames, code.child(1));
        const double share = second.share_in(first);
        return second.is_on() && share > 0.5 && share < 2;
    }

    split_test test_of(const tree_code& code, int parity = 0) const
    {
        split_test sum;
        for (const code_measures& frame : d_frames)
            sum += frame.test(code, parity);
        return sum;
    }

    static bool is_opposed(const split_test& test, double least)
    {
        // In a long sum even a slight distortion stands out, so the effect must be large
        // too.
        return test.opposition >
               std::max({ least, test.product / 3, test.even_product / 10 });
    }

    //! One frame may tell, as when a paging channel is idle in all others.
    bool is_one_channel(const tree_code& code,
                        int parity = 0,
                        double deviations = sure_deviations) const
    {
        constexpr double frame_deviations =
            5.5; // Once in 10^8, as there are many more tries.
        const split_test sum = test_of(code, parity);
        return is_opposed(sum, deviations * sum.most_deviation()) ||
               std::any_of(d_frames.begin(), d_frames.end(),
                           [&](const code_measures& frame) {
                               const split_test& test = frame.test(code, parity);
                               return is_opposed(test, frame_deviations *
                                                           std::sqrt(test.variance));
                           });
    }

    //! From 0 if the children are equally strong, to 1 if only one is on.
    static double imbalance(const split_test& test)
    {
        const auto [first, second] = test.energies;
        return std::abs(first - second) / std::max(first + second, 1e-20);
    }

    //! A weak channel on the parent would be on here and on the sibling alike.
    bool is_apart_from_sibling(const tree_code& code, const code_activity& activity) const
    {
        constexpr double most_share = 0.4;
        const split_test parent = test_of(code.parent());
        return code.ovsf == 1 ||
               parent.product - parent.opposition >
                   likely_deviations * parent.most_deviation() ||
               activity.share_in(code_activity(d_frames, { code.sf, code.ovsf ^ 1 })) <
                   most_share;
    }

    void visit_leaf(const tree_code& code)
    {
        if (code.ovsf == 0)
            return;
        const code_activity activity(d_frames, code);
        if (const std::optional<pilot_field> own = own_pilot(code, activity))
            return found.push_back({ code, own });
        const std::array halves = { d_pilots.find(code.child(0), activity),
                                    d_pilots.find(code.child(1), activity) };
        const pilot_field& stronger =
            halves[halves[1].energy() > halves[0].energy() ? 1 : 0];
        // A pilot that is too weak to be tried, on the whole code or on the other half,
        // matches in part beside its own offset.
        const auto beats = [&](const tree_code& other) {
            return stronger.energy() >
                   d_pilots.find(other, activity, stronger.offset).energy();
        };
        if (stronger.is_there && beats(code) &&
            beats({ stronger.code.sf, stronger.code.ovsf ^ 1 })) {
            // Cut at the wrong parity, one half's pilot matches on the other half too.
            const auto if_there = [&](const pilot_field& pilot) {
                return pilot.is_there && (pilot.offset - stronger.offset) % 2 == 0
                           ? std::optional(pilot)
                           : std::nullopt;
            };
            return add_halves(code, stronger.offset % 2,
                              { if_there(halves[0]), if_there(halves[1]) });
        }
        if (!activity.is_on() || !is_apart_from_sibling(code, activity))
            return;

        // Symbols of 256 chips look alike however they are paired, and those of 512 do
        // not.
        const std::array tests = { test_of(code, 0), test_of(code, 1) };
        constexpr double least_imbalance = 0.4;
        for (const int parity : { 0, 1 }) {
            const split_test &right = tests[parity], &wrong = tests[1 - parity];
            const bool has_two = is_one_channel(code, 1 - parity) &&
                                 right.opposition < wrong.opposition / 4 &&
                                 imbalance(wrong) < least_imbalance;
            if (has_two || imbalance(right) > imbalance(wrong) + least_imbalance)
                return add_halves(code, parity, {});
        }
        bool is_sure = true;
        for (const int parity : { 0, 1 })
            is_sure = is_sure && (is_one_channel(code, parity, likely_deviations) ||
                                  imbalance(tests[parity]) > least_imbalance);
        found.push_back({ code, std::nullopt, 1, 0, is_sure });
    }

    void add_halves(const tree_code& code,
                    int parity,
                    const std::array<std::optional<pilot_field>, 2>& pilots)
    {
        // As an SNR, and as a share of both. The share allows for what a strong one
        // leaks.
        constexpr double least_snr = 1, least_share = 0.003;
        const split_test test = test_of(code, parity);
        for (const int half : { 0, 1 }) {
            const double share =
                test.energies[half] / (test.energies[0] + test.energies[1]);
            if (pilots[half] ||
                (test.energies[half] > least_snr * test.count && share > least_share))
                found.push_back({ code.child(half), pilots[half],
                                  std::clamp(share, least_share, 1.0), parity });
        }
    }

    const frame_batch& d_frames;
    const pilot_finder d_pilots;
};

} // namespace

std::vector<used_code> used_codes(const frame_batch& frames)
{
    tree_walk walk(frames);
    for (int ovsf = 0; ovsf < 4; ++ovsf)
        walk.visit({ 4, ovsf });
    return std::move(walk.found);
}

} // namespace gr::tfci::air
