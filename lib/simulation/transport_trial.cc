// SPDX-License-Identifier: GPL-3.0-or-later
#include "transport_trial.h"
#include "codes/check.h"
#include "codes/combine.h"
#include "codes/dtx.h"

#include <gnuradio/tfci/maps.h>

#include <cmath>
#include <numeric>

namespace gr::tfci {

using namespace transport;

struct transport_trial::frame {
    int tfci = 0;
    frame_gap gap;
    bit_list bits;
    std::vector<float> soft, soft_word;
};

namespace {

constexpr int slots_a_frame = 15;

//! Release 99's split mode is the pair, with its two words' bits in turn.
decoder tfci_decoder(const transport_formats& formats, const std::string& way)
{
    check_choice("tfci", way, { "together", "listed", "any", "pair", "known" });
    std::vector<int> listed(way == "listed" ? formats.tfcis() : 0);
    std::iota(listed.begin(), listed.end(), 0);
    return decoder(way == "pair" ? hard_split_word(5) : code(), listed);
}

//! The log-likelihood ratios, up to a common factor, of bits that fill the slots outside
//! \p gap in order. \p snrs is each slot's Es/N0 for one bit.
std::vector<float> through_channel(const bit_list& bits,
                                   const frame_gap& gap,
                                   const std::array<float, slots_a_frame>& snrs,
                                   random_source& random)
{
    std::vector<float> soft(bits.size());
    random.normal(soft.data(), soft.size());
    const std::size_t slot_bits = bits.size() / (slots_a_frame - gap.slots);
    std::size_t bit = 0;
    for (int slot = 0; slot < slots_a_frame; ++slot) {
        const float gain = std::sqrt(2 * snrs[slot]);
        for (const std::size_t end = bit + (gap.holds(slot) ? 0 : slot_bits); bit < end;
             ++bit) {
            const float level =
                bits[bit] == dtx ? 0 : static_cast<float>(2 * bits[bit] - 1);
            soft[bit] = gain * (gain * level + soft[bit]);
        }
    }
    return soft;
}

} // namespace

transport_trial::transport_trial(const transport_formats& formats,
                                 const transport_settings& transport,
                                 const simulation_settings& settings)
    : d_formats(formats),
      d_settings(transport),
      d_gaps(transport.gap, transport.gap_every),
      d_judge(formats),
      d_fading(fading_of(settings, run_frames)),
      d_sent_tfcis(settings.allowed),
      d_decoder(tfci_decoder(formats, transport.tfci))
{
    if (settings.modulation == "8psk" || settings.hard || settings.symbols ||
        settings.timing != "fdd" || settings.eb_bits != 0)
        throw std::invalid_argument("transport channels are simulated only on FDD, with "
                                    "soft bits and their own Eb");
    check_range("gap_loss_db", transport.gap_loss_db, -100, 100);
    chain coding = make_chain();
    d_gaps.check_fit(coding, 0);
    d_word_bits = coding.word_bits();
    for (int tfci = 0; tfci < formats.tfcis(); ++tfci) {
        if (settings.allowed.empty())
            d_sent_tfcis.push_back(tfci);
        double block_bits = 0;
        for (std::size_t i = 0; i < formats.channels().size(); ++i) {
            const transport_channel& channel = formats.channels()[i];
            const auto [blocks, bits] = channel.formats[formats.combination(tfci)[i]];
            block_bits += static_cast<double>(blocks) * bits / channel.tti_frames();
        }
        d_block_bits_per_bit =
            std::max(d_block_bits_per_bit, block_bits / coding.frame_bits());
    }
    bool sends_any = false;
    for (int i = 0; i < static_cast<int>(formats.channels().size()); ++i)
        sends_any = sends(i) || sends_any;
    if (!sends_any || d_block_bits_per_bit == 0)
        throw std::invalid_argument("no TFCI that is sent has a block with any bits");
    // The DPCCH has a spreading factor of 256, and its own gain.
    if (coding.is_uplink())
        d_word_bit_energy =
            std::pow(formats.control_gain() / 15.0, 2) * 256 / coding.link().sf;
}

bool transport_trial::sends(int channel) const
{
    return std::count_if(d_sent_tfcis.begin(), d_sent_tfcis.end(), [&](int tfci) {
               return d_formats.channels()[channel]
                          .formats[d_formats.combination(tfci)[channel]]
                          .first > 0;
           }) > 0;
}

int transport_trial::draw_tfci(random_source& random, int frame, int last_tfci) const
{
    std::vector<int> possible;
    for (const int tfci : d_sent_tfcis) {
        bool keeps_formats = true;
        for (std::size_t i = 0; i < d_formats.channels().size(); ++i)
            if (frame % d_formats.channels()[i].tti_frames() > 0 &&
                d_formats.combination(tfci)[i] != d_formats.combination(last_tfci)[i])
                keeps_formats = false;
        if (keeps_formats)
            possible.push_back(tfci);
    }
    return possible[random.below(possible.size())];
}

void transport_trial::add_noise(frame& sent,
                                random_source& random,
                                const float* slot_powers,
                                double bit_snr) const
{
    bit_snr *= sent.gap.slots > 0 ? std::pow(10, -d_settings.gap_loss_db / 10) : 1;
    const auto snrs_of = [&](double energy) {
        std::array<float, slots_a_frame> snrs{};
        for (int slot = 0; slot < slots_a_frame; ++slot)
            snrs[slot] = static_cast<float>(bit_snr * energy * slot_powers[slot]);
        return snrs;
    };
    sent.soft = through_channel(sent.bits, sent.gap, snrs_of(1), random);

    const position_map map =
        frame_map(d_word_bits, d_settings.link.link, sent.gap.first, sent.gap.slots);
    const bit_list word = d_decoder.code().encode({ static_cast<short>(sent.tfci) });
    bit_list fields(map.output_size());
    map.gather(word.data(), fields.data(), 1, dtx);
    const std::vector<float> soft =
        through_channel(fields, sent.gap, snrs_of(d_word_bit_energy), random);
    sent.soft_word.resize(word.size());
    combine(map, soft.data(), sent.soft_word.data(), 1);
}

//! Nothing for a frame whose value is no TFCI of the formats.
std::vector<std::optional<int>>
transport_trial::decide_tfcis(const std::vector<frame>& frames) const
{
    std::vector<std::optional<int>> tfcis;
    std::vector<std::vector<float>> metrics;
    std::vector<const float*> window;
    for (const frame& one : frames) {
        if (d_settings.tfci == "together") {
            window.push_back(
                metrics.emplace_back(d_decoder.correlations(one.soft_word)).data());
            if (static_cast<int>(window.size()) == d_formats.longest_tti_frames())
                for (const int tfci : d_judge.decide(std::exchange(window, {})))
                    tfcis.emplace_back(tfci);
            continue;
        }
        const int value = d_settings.tfci == "known"
                              ? one.tfci
                              : d_decoder.decode(one.soft_word).value[0];
        tfcis.push_back(value < d_formats.tfcis() ? std::optional(value) : std::nullopt);
    }
    return tfcis;
}

void transport_trial::send(chain& coding,
                           random_source& random,
                           double ebn0_db,
                           long run,
                           std::vector<tally>& counts) const
{
    std::array<float, run_frames * slots_a_frame> powers{};
    powers.fill(1);
    if (d_fading)
        d_fading->generate(random, 1, powers.data());
    std::vector<frame> frames(run_frames);
    for (int n = 0; n < run_frames; ++n) {
        frame& one = frames[n];
        one.tfci = draw_tfci(random, n, frames[std::max(0, n - 1)].tfci);
        one.gap = d_gaps.part_in(run * run_frames + n);
        one.bits.assign(coding.frame_bits(one.gap.slots), coding.unused_bit(one.tfci));
    }

    struct sent_tti {
        int channel, first;
        tti_gaps gaps;
        std::vector<bit_list> blocks;
    };
    std::vector<sent_tti> ttis;
    for (int i = 0; i < static_cast<int>(counts.size()); ++i) {
        const transport_channel& channel = d_formats.channels()[i];
        for (int first = 0; first < run_frames; first += channel.tti_frames()) {
            const auto [blocks, bits] =
                channel.formats[coding.format_of(i, frames[first].tfci)];
            sent_tti tti{ i, first,
                          d_gaps.of_tti(run * run_frames + first, channel.tti_frames()),
                          std::vector(blocks, bit_list(bits)) };
            for (bit_list& block : tti.blocks)
                std::generate(block.begin(), block.end(),
                              [&] { return random.bits() >> 63; });
            const bit_list coded = coding.encode(i, frames[first].tfci, tti.blocks);
            for (int n = 0; n < channel.tti_frames(); ++n)
                coding.place(i, frames[first + n].tfci, n, tti.gaps, coded,
                             frames[first + n].bits);
            if (blocks > 0)
                ttis.push_back(std::move(tti));
        }
    }

    const double bit_snr = std::pow(10, ebn0_db / 10) * d_block_bits_per_bit;
    for (int n = 0; n < run_frames; ++n)
        add_noise(frames[n], random, &powers[n * slots_a_frame], bit_snr);
    const std::vector<std::optional<int>> tfcis = decide_tfcis(frames);

    std::vector<std::uint64_t> errors(counts.size());
    for (const sent_tti& tti : ttis) {
        // A TTI takes the format of its first TFCI, and frames that differ are erased.
        std::optional<int> tfci;
        std::vector<chain::soft_frame> received(
            d_formats.channels()[tti.channel].tti_frames());
        for (std::size_t n = 0; n < received.size(); ++n)
            if (const std::optional<int> own = tfcis[tti.first + n]) {
                tfci = tfci.value_or(*own);
                if (coding.format_of(tti.channel, *own) ==
                    coding.format_of(tti.channel, *tfci))
                    received[n] = { *own, frames[tti.first + n].soft.data() };
            }
        const chain::decoded_tti found =
            tfci ? coding.decode(tti.channel, *tfci, received, tti.gaps)
                 : chain::decoded_tti();
        for (std::size_t i = 0; i < tti.blocks.size(); ++i) {
            const bool is_right = i < found.blocks.size() && found.is_determined &&
                                  found.blocks[i].passes &&
                                  found.blocks[i].bits == tti.blocks[i];
            errors[tti.channel] += is_right ? 0 : 1;
        }
        counts[tti.channel].words += tti.blocks.size();
    }
    for (std::size_t i = 0; i < counts.size(); ++i)
        counts[i] += { 0, errors[i], errors[i] * errors[i] };
}

} // namespace gr::tfci
