// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"
#include "codes/combine.h"
#include "codes/frame_gap.h"
#include "frame_store.h"

#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/maps.h>

#include <cmath>
#include <numeric>

namespace gr::tfci {

using namespace transport;

/*!
 * Where the longest TTIs start is their phase. Each phase has a score: how well the
 * frames agree with the blocks that pass under it. The other phases are tried only while
 * the best one leads by little, or gives cause for doubt.
 */
class transport_receiver::state
{
public:
    state(const transport_formats& formats,
          const transport_link& link,
          const std::string& kernel)
        : d_chain(formats, link, kernel),
          d_decoder(code(), listed_tfcis(), false_alarm, false, kernel),
          d_scores(formats.longest_tti_frames())
    {
    }

    position_map word_map(const frame_gap& gap) const
    {
        return frame_map(d_chain.word_bits(), d_chain.link().link, gap.first, gap.slots);
    }

    bool has_tfci() const
    {
        return d_chain.is_uplink() || d_chain.link().channel != "p-ccpch";
    }

    stored_frame frame_of(const std::vector<float>& word,
                          std::vector<float> data,
                          const frame_gap& gap,
                          float weight) const
    {
        check_size("data", data.size(), d_chain.frame_bits(gap.slots));
        const position_map map = word_map(gap);
        check_size("TFCI", word.size(), has_tfci() ? map.output_size() : 0);
        for (float& bit : data)
            bit *= weight;
        stored_frame frame{ std::move(data), gap.slots, { 0 }, 0 };
        if (!has_tfci())
            return frame;

        std::vector<float> soft(map.input_size());
        combine(map, word.data(), soft.data(), 1);
        frame.metrics = d_decoder.correlations(soft);
        frame.metrics.resize(d_chain.formats().tfcis());
        for (float& metric : frame.metrics)
            metric = std::clamp(metric * weight, -1e30F, 1e30F);
        const decoded alone = d_decoder.decode(soft);
        frame.clear_tfci =
            alone.valid[0] ? std::optional<int>(alone.value[0]) : std::nullopt;
        return frame;
    }

    std::vector<transport_block> push(long number, stored_frame frame)
    {
        std::vector<transport_block> blocks;
        if (d_store && number < d_store->end())
            blocks = finish();
        if (!d_store) {
            d_store.emplace(d_chain);
            d_given = d_scored = number;
            d_phase = static_cast<int>(number % longest());
            std::fill(d_scores.begin(), d_scores.end(), 0);
        }
        d_store->add(number, std::move(frame));
        while (read_on(*d_store, false, blocks)) {
        }
        return blocks;
    }

    std::vector<transport_block> finish()
    {
        std::vector<transport_block> blocks;
        while (d_store && read_on(*d_store, true, blocks)) {
        }
        d_store.reset();
        return blocks;
    }

    std::uint64_t guessed_blocks = 0;

private:
    //! Of a silent frame's word. It adds to the CRC's own chance of a false pass.
    static constexpr double false_alarm = 1e-3;
    //! In frames that a phase explains and the others do not. A lead is limited, so that
    //! a signal that restarts is followed.
    static constexpr double least_lead = 1.2, sure_lead = 4, most_lead = 7;
    //! While two phases are about as likely, blocks wait for up to this many frames.
    static constexpr int most_held_frames = 64;

    static void check_size(const std::string& kind, std::size_t given, int wanted)
    {
        if (given != static_cast<std::size_t>(wanted))
            refuse("the count of a frame's " + kind + " bits", given,
                   std::to_string(wanted) + " on this channel");
    }

    std::vector<int> listed_tfcis() const
    {
        std::vector<int> all(d_chain.formats().tfcis());
        std::iota(all.begin(), all.end(), 0);
        return all;
    }

    int longest() const { return static_cast<int>(d_scores.size()); }

    bool leads_by(double lead) const
    {
        return std::count_if(d_scores.begin(), d_scores.end(),
                             [lead](double score) { return score > -lead; }) == 1;
    }

    std::optional<int> leader() const
    {
        return leads_by(least_lead) ? std::optional(d_phase) : std::nullopt;
    }

    //! Scores the TTIs that start before the next longest one. Returns false if it must
    //! wait.
    bool read_on(frame_store& store, bool has_ended, std::vector<transport_block>& blocks)
    {
        if (const long skipped_to = store.first_from(d_scored) - (longest() - 1);
            skipped_to > d_scored) {
            give(store, blocks);
            d_given = d_scored = skipped_to;
        }
        const long last =
            d_scored + longest() - (d_scored - d_phase + longest()) % longest();
        if (has_ended ? d_scored >= store.end() : last > store.end())
            return false;
        const std::optional<int> earlier_leader = leader();
        if (longest() > 1 &&
            (!leads_by(sure_lead) || store.read(d_phase, d_scored, last).has_doubt)) {
            if (!has_ended && last + longest() - 1 > store.end())
                return false;
            score_phases(store, last);
        }
        d_scored = last;
        const bool must_give =
            d_scored - d_given >= most_held_frames || (has_ended && last >= store.end());
        // A strong code passes from part of a TTI, so a wrong phase can lead for one TTI.
        const bool has_new_leader = leader() && leader() != earlier_leader;
        if (must_give || !(has_new_leader || has_rival(store)))
            give(store, blocks);
        return true;
    }

    void score_phases(frame_store& store, long last)
    {
        for (int phase = 0; phase < longest(); ++phase)
            d_scores[phase] += store.read(phase, d_scored, last).evidence;
        const auto best = std::max_element(d_scores.begin(), d_scores.end());
        const double top = *best;
        d_phase = d_scores[d_phase] == top ? d_phase
                                           : static_cast<int>(best - d_scores.begin());
        for (double& score : d_scores)
            score = std::max(score - top, -most_lead);
    }

    //! Whether a phase that is nearly as likely would give other blocks.
    bool has_rival(frame_store& store) const
    {
        if (leader())
            return false;
        const auto own = store.read(d_phase, d_given, d_scored).blocks;
        const auto are_alike = [](const transport_block& a, const transport_block& b) {
            return std::tie(a.channel, a.frame, a.bits) ==
                   std::tie(b.channel, b.frame, b.bits);
        };
        for (int phase = 0; phase < longest(); ++phase) {
            if (d_scores[phase] <= -least_lead)
                continue;
            const auto other = store.read(phase, d_given, d_scored).blocks;
            if (!std::equal(own.begin(), own.end(), other.begin(), other.end(),
                            are_alike))
                return true;
        }
        return false;
    }

    void give(frame_store& store, std::vector<transport_block>& blocks)
    {
        const bool is_guess = has_rival(store);
        for (transport_block& block : store.read(d_phase, d_given, d_scored).blocks) {
            guessed_blocks += is_guess && block.crc != false ? 1 : 0;
            blocks.push_back(std::move(block));
        }
        d_given = d_scored;
        store.forget_before(std::min(d_given, store.end()) - longest());
    }

    chain d_chain;
    const decoder d_decoder;
    std::optional<frame_store> d_store; // Empty between signals.
    // The TTIs that start before these have been given, and have been scored.
    long d_given = 0, d_scored = 0;
    int d_phase = 0;
    std::vector<double> d_scores; // The best is 0.
};

transport_receiver::transport_receiver(const transport_formats& formats,
                                       const transport_link& link,
                                       const std::string& kernel)
    : d_state(std::make_unique<state>(formats, link, kernel))
{
}

transport_receiver::transport_receiver(transport_receiver&&) noexcept = default;
transport_receiver&
transport_receiver::operator=(transport_receiver&&) noexcept = default;
transport_receiver::~transport_receiver() = default;

int transport_receiver::word_bits(int gap_slots) const
{
    return d_state->has_tfci() ? d_state->word_map({ 0, gap_slots }).output_size() : 0;
}

std::vector<transport_block> transport_receiver::push(std::int64_t frame,
                                                      const std::vector<float>& word,
                                                      std::vector<float> data,
                                                      const std::vector<int>& gap,
                                                      double snr_db)
{
    check_range("frame", frame, 0, std::int64_t{ 1 } << 60);
    const auto weight =
        static_cast<float>(std::pow(10, check_range("snr_db", snr_db, -100, 100) / 10));
    const frame_gap part = gap.empty() ? frame_gap() : parts_of_gap(gap).in_this_frame;
    return d_state->push(frame, d_state->frame_of(word, std::move(data), part, weight));
}

std::vector<transport_block> transport_receiver::finish() { return d_state->finish(); }

std::uint64_t transport_receiver::guessed_blocks() const
{
    return d_state->guessed_blocks;
}

} // namespace gr::tfci
