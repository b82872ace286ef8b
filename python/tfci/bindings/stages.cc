// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/tfci/first_interleaver.h>
#include <gnuradio/tfci/frame_mapper.h>
#include <gnuradio/tfci/hard_split.h>
#include <gnuradio/tfci/maps.h>
#include <gnuradio/tfci/psk8.h>

namespace gr::tfci::bindings {
namespace {

void bind_maps(py::module_& m)
{
    m.def(
        "hard_split_map",
        [](int dch_bits, bool draft) {
            return hard_split_map(dch_bits, draft).sources();
        },
        "dch_bits"_a, "draft"_a = false,
        "The source of each sent bit: 0-31 in the DCH's mother word, 32-63 in the "
        "DSCH's.");
    m.def("hard_split_word", &hard_split_word, "dch_bits"_a, "draft"_a = false,
          "The whole word as one code. The DCH's value is its low `dch_bits` bits.");
    m.def(
        "frame_map",
        [](int length, const std::string& link, int gap_start, int gap_slots) {
            return frame_map(length, link, gap_start, gap_slots).sources();
        },
        "length"_a, "link"_a = "downlink", "gap_start"_a = 0, "gap_slots"_a = 0,
        "The bit of the 32-bit word in each TFCI bit of a frame; -1 is DTX.");

    py::class_<interleaving>(m, "interleaving", "The first interleaver for one TTI.")
        .def_property_readonly(
            "sources",
            [](const interleaving& self) {
                return py::array_t<int>(self.map.output_size(),
                                        self.map.sources().data());
            },
            "The input item of each output item; -1 is a kept prune bit.")
        .def_readonly("frames", &interleaving::frames, "The items of each radio frame.");
    m.def("first_interleaving", &first_interleaving, "segments"_a, "prune"_a = "top",
          "keep_pruned"_a = false, "The table of first_interleaver_xx.");
}

void bind_hard_split(py::module_& m)
{
    bind_word_block<hard_split_puncturer_bb>(
        m, "hard_split_puncturer_bb",
        "DCH and DSCH mother words to one word of 32 bits, or 30 for the draft.",
        &hard_split_puncturer_bb::make, "dch_bits"_a, "draft"_a = false);
    bind_word_block<hard_split_depuncturer_ff>(
        m, "hard_split_depuncturer_ff",
        "One soft word to DCH and DSCH mother words, zeros inserted.",
        &hard_split_depuncturer_ff::make, "dch_bits"_a, "draft"_a = false);

    const auto add_ratio = [](auto block) {
        using type = typename decltype(block)::type;
        return block
            .def("set_dch_bits", &type::set_dch_bits, "dch_bits"_a,
                 "Changes the ratio at a word boundary.")
            .def("dch_bits", &type::dch_bits, "The DCH's share of the 10 bits.");
    };
    add_ratio(bind_word_block<hard_split_encoder_sb>(
        m, "hard_split_encoder_sb", "A DCH and a DSCH value to one word.",
        &hard_split_encoder_sb::make, "dch_bits"_a, "draft"_a = false));
    add_ratio(
        bind_word_block<hard_split_decoder_fs>(
            m, "hard_split_decoder_fs",
            "One soft word to two values; then two confidences; then two validities.",
            &hard_split_decoder_fs::make, "dch_bits"_a, "draft"_a = false,
            "invert"_a = false))
        .def("set_invert", &hard_split_decoder_fs::set_invert, "invert"_a,
             "Sets whether positive means 0.");
}

void bind_psk8(py::module_& m)
{
    bind_word_block<psk8_repeater_puncturer_bb>(
        m, "psk8_repeater_puncturer_bb",
        "A mother word to 6, 12, 24 or 48 bits, by 'puncture' or 'repeat'.",
        &psk8_repeater_puncturer_bb::make, "bits"_a, "mode"_a = "puncture");
    bind_word_block<psk8_combiner_ff>(
        m, "psk8_combiner_ff", "6, 12, 24 or 48 soft bits to a soft mother word.",
        &psk8_combiner_ff::make, "bits"_a, "mode"_a = "puncture");
    bind_word_block<psk8_mapper_bc>(m, "psk8_mapper_bc",
                                    "Unpacked bits to TDD '8psk' or 'qpsk' symbols.",
                                    &psk8_mapper_bc::make, "modulation"_a = "8psk");
    bind_word_block<psk8_demapper_cf>(
        m, "psk8_demapper_cf",
        "Symbols, and optionally channel gains, to log-likelihood ratios.",
        &psk8_demapper_cf::make, "noise_power"_a = 1.0, "modulation"_a = "8psk")
        .def("set_noise_power", &psk8_demapper_cf::set_noise_power, "noise_power"_a,
             "Sets the variance of a complex noise sample.")
        .def("noise_power", &psk8_demapper_cf::noise_power, "The variance in use.");
    m.def("tdd_constellation", &tdd_constellation, "modulation"_a = "8psk",
          "The TDD '8psk' or 'qpsk' points as a gr-digital constellation.");
}

template <typename Block>
void add_tti_setters(block_class<Block> block)
{
    block
        .def(
            "set_segments",
            [](Block& self, const py::object& segments) {
                self.set_segments(to_integers(segments, "segments"));
            },
            "segments"_a, "Changes the frames' sizes from the next TTI on.")
        .def("set_prune", &Block::set_prune, "prune"_a,
             "Changes the policy from the next TTI on.");
}

template <typename T>
void bind_interleaver(py::module_& m, const char* forward, const char* backward)
{
    add_tti_setters(bind_word_block<first_interleaver<T>>(
        m, forward,
        "The first interleaver with prune bits; `segments` lists each frame's size.",
        &first_interleaver<T>::make, "segments"_a, "prune"_a = "top",
        "keep_pruned"_a = false, "marker"_a = first_interleaver<T>::default_marker));
    add_tti_setters(bind_word_block<first_deinterleaver<T>>(
        m, backward, "The inverse of the first interleaver.",
        &first_deinterleaver<T>::make, "segments"_a, "prune"_a = "top",
        "keep_pruned"_a = false));
}

} // namespace

void bind_stages(py::module_& m)
{
    bind_maps(m);
    bind_hard_split(m);
    bind_psk8(m);
    bind_word_block<frame_mapper_bb>(
        m, "frame_mapper_bb",
        "32 bits to the TFCI bits of a frame; a tfci_gap tag compresses it.",
        &frame_mapper_bb::make, "length"_a = 0, "link"_a = "downlink");
    bind_word_block<frame_demapper_ff>(
        m, "frame_demapper_ff", "A frame's soft TFCI bits to a soft word of 32.",
        &frame_demapper_ff::make, "length"_a = 0, "link"_a = "downlink");
    bind_interleaver<std::uint8_t>(m, "first_interleaver_bb", "first_deinterleaver_bb");
    bind_interleaver<float>(m, "first_interleaver_ff", "first_deinterleaver_ff");
    bind_interleaver<gr_complex>(m, "first_interleaver_cc", "first_deinterleaver_cc");
}

} // namespace gr::tfci::bindings
