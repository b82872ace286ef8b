// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/*!
 * \brief The keys of the module's stream tags.
 *
 * Every block that works on words takes a \c start_tag and a \c length_tag; an empty
 * name turns either off. A start tag marks a word's first item, and drops the part of
 * a word before it. A length tag's value becomes the count of output items. Any other tag
 * moves to the first item of its word on every output.
 */
namespace gr::tfci::tags {

constexpr const char* start = "tfci_start";
constexpr const char* length = "packet_len";
//! On a word that was made from bad input. The value says what was wrong.
constexpr const char* error = "tfci_error";
//! From the interleavers and the 8PSK mapper and demapper: how many items from here on
//! are damaged.
constexpr const char* lost = "tfci_lost";
//! The DCH's bits in the hard split, from this word on.
constexpr const char* split = "tfci_split";
//! A compressed frame's gap: its first slot and its count of slots.
constexpr const char* gap = "tfci_gap";
//! How the TFCI bits lie in the frames from here on: a tuple of the link and a normal
//! frame's bits, or NIL for words that no frame mapper has mapped.
constexpr const char* mapping = "tfci_mapping";
//! A transmitter's Eb/N0 in dB from this frame on, or NIL for no noise.
constexpr const char* ebn0 = "tfci_ebn0";
//! The size of each radio frame, from this TTI on.
constexpr const char* segments = "tfci_segments";
//! The interleaver's policy, as a symbol, from this TTI on.
constexpr const char* prune = "tfci_prune";
//! On the first item of a radio frame, from the interleaver or a receiver: its items.
constexpr const char* frame_len = "tfci_frame_len";
//! From a receiver: counts a cell's frames from 0, lost ones too.
constexpr const char* frame = "tfci_frame";
//! From a receiver: the input sample of the frame's first chip, on the strongest path.
constexpr const char* sample = "tfci_sample";
//! From a receiver: the carrier offset from the input's centre, in Hz.
constexpr const char* freq_offset = "tfci_freq_offset";
//! From a receiver: the pilot's signal-to-noise ratio over 256 chips.
constexpr const char* snr_db = "tfci_snr_db";
//! From a receiver: the scrambling code.
constexpr const char* cell = "tfci_cell";

} // namespace gr::tfci::tags
