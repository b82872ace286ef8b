# SPDX-License-Identifier: GPL-3.0-or-later
# The GRC blocks. generate.py writes grc/ from this table and from parameters.yml.
#
# arguments   those of make(), in order. A block with stream ports on both sides also gets the two
#             tags, unless `tags` is false.
# fields      further fields, which make() does not take
# setters     the arguments that can change while the flowgraph runs
# in, out     a port is a dtype, or GRC's own keys
# variable    the templates of a block that is a variable
# widget      true for a Qt widget of tfci.widgets, which has no C++ and which GRC does not make
# cpp         false for a block that is written in Python
# manual      its page of the manual, if that is not `blocks`
# then        templates that follow the call of make()

code:
  label: TFCI Code
  header: code.h
  arguments: [shared_code]
  variable:
    value: tfci.grc.code_text(code, value, bits, length, mother, positions, masks, ones)
    python: str(@arguments)
    cpp: '@arguments.text()'
  help: |-
    One code for any number of blocks. In each, set Code to Variable or text, and give this block's ID as its TFCI Code.
    The variable holds the code's text, such as fdd:10:30.

encoder_sb:
  label: TFCI Encoder
  arguments: [code]
  in: [short]
  out: [byte]
  help: |-
    Protects a Transport Format Combination Indicator (TFCI): it encodes each value into a word.

    A wiring that works as it comes: Pattern Source, TFCI Encoder, Channel, TFCI IFHT Decoder, Pattern Checker.

    In: values. One that the code lacks is sent as 0, and tagged tfci_error.
    Out: unpacked bits, b_0 first. A transmitter needs a TFCI Frame Mapper before it, or a Length of 30 or 120 here.

ifht_decoder_fs:
  label: TFCI IFHT Decoder
  arguments: [code, allowed, false_alarm, invert, kernel]
  setters: [allowed, false_alarm, invert]
  in: [float]
  out: &decoded
  - {label: value, dtype: short}
  - {label: confidence, dtype: float, optional: true}
  - {label: valid, dtype: byte, optional: true}
  help: |-
    Finds the most likely value of each word, by masks and the inverse fast Hadamard transform (IFHT).

    A wiring that works as it comes: Pattern Source, TFCI Encoder, Channel, TFCI IFHT Decoder, Pattern Checker.

    In: soft bits of any scale. Positive is 1, negative is 0, and zero is erased. Turn hard bits into -1 and 1 with Chunks to Symbols.
    Out: the value; its confidence, from 0 to 1; and valid, which is 1 if the word is unlike Gaussian noise. To use valid, connect confidence too.

posterior_decoder_fs:
  label: TFCI Posterior Decoder
  arguments: [code, allowed, scale, invert]
  setters: [allowed, scale, invert]
  in: [float]
  out:
  - {label: value, dtype: short}
  - {label: probability, dtype: float, optional: true}
  - {label: runner-up, dtype: short, optional: true}
  - label: bits
    dtype: float
    vlen: ${ tfci.grc.code_bits(code, code_text, bits) }
    optional: true
  help: |-
    Finds the most likely value of each word, and says how sure it is.

    In: log-likelihood ratios, as the 8PSK Soft Demapper and the TDD Receiver give them. Positive is 1. Other soft bits need a Scale.
    Out: the value; its probability of being right, if an allowed value was sent; the next most likely value; and the log-likelihood ratio of each information bit, lowest first. To use an output, connect those before it too.

channel_bf:
  label: Channel
  <<: &channel {category: Channels, header: channel.h}
  arguments: [code, ebn0_db, channel_modulation, hard, noise_kind, speed_kmh, timing, paths, eb_bits, seed]
  setters: [ebn0_db, hard, noise_kind, speed_kmh]
  in: [byte]
  out: [float]
  help: |-
    Sends words through noise and fading, as the simulator does, and gives their soft bits.

    A wiring that works as it comes: Pattern Source, TFCI Encoder, Channel, TFCI IFHT Decoder, Pattern Checker. Give it the code of the words that it gets, since that sets their length and their energy. The default fits the hard split's words of 32 bits too.

    In: unpacked bits.
    Out: their log-likelihood ratios, or -1 and 1 with Hard Decisions. Positive is 1.

channel_bc:
  label: Symbol Channel
  <<: *channel
  arguments: [tdd_code, ebn0_db, modulation, noise_kind, speed_kmh, timing, paths, eb_bits, seed]
  setters: [ebn0_db, noise_kind, speed_kmh]
  in: [byte]
  out: [{label: symbols, dtype: complex}, {label: gains, dtype: complex, optional: true}]
  help: |-
    Sends words through noise and fading, as the simulator does, and gives their symbols.

    A wiring that works: Pattern Source, TFCI Encoder with Code "TDD 8PSK", Symbol Channel, 8PSK Symbol Decoder, Pattern Checker. In fading, wire the gains to the decoder too.

    In: unpacked bits.
    Out: the noisy symbols, and the gain of each.

fading_cc:
  label: Fading Paths
  category: Channels
  cpp: false
  tags: false
  arguments: [shown_rate, path_speed_kmh, delays, path_seed]
  setters: [path_speed_kmh]
  in: [complex]
  out: [complex]
  help: |-
    Fades a transmitter's samples on one or more Rayleigh paths of equal power. The mean power stays the same, and it adds no noise.

    In: samples.
    Out: the sum of the paths.

correlator_ff:
  label: TFCI Correlator
  category: Instruments
  arguments: [code]
  in: [float]
  out: [float]
  help: |-
    Shows what the decoder compares.

    In: soft bits; positive is 1.
    Out: each word's correlation with all 2^bits values, lowest value first.

error_rate_sf:
  label: Word Error Rate
  category: Instruments
  arguments: [window]
  tags: false
  in: [{label: sent, dtype: short}, {label: decoded, dtype: short}]
  out: [float]
  help: |-
    Compares two streams of values.

    In: the values sent, and those decoded. They pair up by count, so neither may lose a word.
    Out: the word error rate after each word.

    Across a link that can lose frames, use the Pattern Source and the Pattern Checker.

pattern_source_s:
  label: Pattern Source
  <<: &tester {category: Instruments, manual: link_test, header: link_tester.h, arguments: [pattern_bits], tags: false}
  in: []
  out: [short]
  help: |-
    Sends the link test's pseudo-random values, without end.

    Out: values, for a TFCI Encoder.

pattern_checker_s:
  label: Pattern Checker
  <<: *tester
  in: [short]
  out: [&status {id: status, domain: message, optional: true}]
  help: |-
    Finds its place in the Pattern Source's values, and counts the right, wrong and lost ones. It needs 10 right frames in a row at 10 bits, and 85 at 1 bit.

    In: decoded values. A receiver's tfci_frame tags tell it at once of lost frames.
    Status: a dictionary with in_step, value, right, wrong, lost and wer, for a Status Label.

status_label:
  label: Status Label
  <<: &display {category: Displays, manual: teaching, fields: [gui_hint], tags: false, widget: true, in: [], out: []}
  arguments: [title]
  in: [{id: status, domain: message}]
  help: |-
    Shows a receiver's or a Pattern Checker's status in the Qt window. Beside a checker's, a button resets the counts that the window shows.

    Status: the dictionaries of one such block.

code_power_view:
  label: Code Power View
  <<: *display
  arguments: [code_power_title]
  in: [{id: code_power, domain: message}]
  help: |-
    Shows how a cell's power is shared among its 256 channelisation codes. A channel with a smaller spreading factor fills several.

    Code Power: the port of that name on a UMTS Downlink Receiver.

lecture_note:
  label: Lecture Note
  <<: *display
  arguments: [text]
  help: |-
    Shows a sentence that says what to look for. It also opens the window at 1280 x 720, in large type on white.

rate_meter:
  label: Rate Meter
  <<: *display
  arguments: [meter_title, labels]
  in: [{dtype: float, multiplicity: "${ len(str(labels).split(',')) }"}]
  help: |-
    Shows error rates to two digits, and as bars on a logarithmic scale.

    In: a rate for each label, as the Word Error Rate block gives it.

rate_curves:
  label: Rate Curves
  <<: *display
  arguments: [meter_title, curves, shown_ebn0_db, lowest_db, highest_db]
  setters: [curves, shown_ebn0_db]
  in: [{dtype: float, multiplicity: '${ len(curves) }'}]
  help: |-
    Draws the simulator's error rate against Eb/N0 for up to four schemes, and the gain between the first two. The flowgraph's own rates are points, which should lie on the curves.

    In: a rate for each curve, as the Word Error Rate block gives it.

probability_view:
  label: Probability View
  <<: *display
  arguments: [probability_title]
  in: [float]
  help: |-
    Shows a histogram of the latest 4096 probabilities.

    In: the probability port of a TFCI Posterior Decoder.

decoder_view:
  label: Decoder View
  <<: *display
  arguments: [code]
  in: [{label: sent, dtype: short}, {label: soft, dtype: float}]
  help: |-
    Decodes a word about once a second, with soft and with hard decisions. It shows the wrong bits, the stages of the transform, and the winner beside the runner-up. A word may have 256 bits.

    In: the values that were sent, and their soft bits; positive is 1. They pair up by count, so no word may be lost.

constellation_view:
  label: Constellation View
  <<: *display
  arguments: [symbols_title, points, marks]
  setters: [marks]
  in: [complex]
  help: |-
    Shows symbols on square axes, which follow their size.

    In: symbols.

spectrum_view:
  label: Spectrum View
  <<: *display
  arguments: [spectrum_title, shown_rate, frequency]
  setters: [frequency]
  in: [complex]
  help: |-
    Shows the mean power spectrum, on axes that follow its level.

    In: samples.

split_view:
  label: Hard Split View
  <<: *display
  arguments: [shown_dch_bits, draft]
  setters: [shown_dch_bits]
  help: |-
    Shows which bits of a hard-split word each field has, and each field's code.

matrix_view:
  label: Interleaver View
  <<: *display
  arguments: [shown_segments, shown_prune, frame]
  setters: [frame]
  help: |-
    Shows the first interleaver's matrix. A cell holds its input's index, and a barred cell is dark.

tti_view:
  label: TTI View
  <<: *display
  arguments: [tti_title, items]
  in: [float]
  help: |-
    Shows the latest TTI as a row of cells.

    In: soft bits, from the start of a TTI. One that is 0 or NaN is drawn as lost.

hard_split_puncturer_bb:
  label: Hard Split Puncturer
  <<: &split {category: Hard Split, header: hard_split.h, arguments: [dch_bits, draft]}
  in: [{label: dch, dtype: byte}, {label: dsch, dtype: byte}]
  out: [byte]
  help: |-
    Lets two channels share one word: the dedicated channel (DCH) and the downlink shared channel (DSCH). It punctures each one's word, and merges the two.

    A wiring that works, with DCH Bits at 5: a TFCI Encoder into each input, with Code "Hard split", Bits 5 and Mother Word Yes; then this block, a Channel, and a Hard Split Depuncturer; then a TFCI IFHT Decoder on each output, set as the encoders are. At another ratio the DCH's coders have DCH Bits, and the DSCH's the rest of 10. A field of 5 bits takes the values 0 to 31. With the first Scheme, the Code is "Hard split, draft", and the Channel's Length is 30.

    In: the two mother words, of 32 unpacked bits each.
    Out: 32 or 30 unpacked bits.

hard_split_depuncturer_ff:
  label: Hard Split Depuncturer
  <<: *split
  in: [float]
  out: [{label: dch, dtype: float}, {label: dsch, dtype: float}]
  help: |-
    Undoes the Hard Split Puncturer. It separates the fields of the dedicated channel (DCH) and the downlink shared channel (DSCH), and inserts zeros where bits were punctured.

    A wiring that works, with DCH Bits at 5: a Hard Split Encoder or Puncturer, a Channel, and this block; then a TFCI IFHT Decoder on each output, with Code "Hard split", Bits 5 and Mother Word Yes. At another ratio the DCH's decoder has DCH Bits, and the DSCH's the rest of 10.

    In: 32 or 30 soft bits.
    Out: the two mother words, of 32 soft bits each.

hard_split_encoder_sb:
  label: Hard Split Encoder
  <<: *split
  setters: [dch_bits]
  in: [{label: dch, dtype: short}, {label: dsch, dtype: short}]
  out: [byte]
  help: |-
    Puts a value for the dedicated channel (DCH) and one for the downlink shared channel (DSCH) into one word. It is two encoders and the puncturer in one block. It tags a new ratio tfci_split, which the decoder follows.

    A wiring that works as it comes: two sources of values from 0 to 31, this block, a Channel, and a Hard Split Decoder.

    In: a DCH value and a DSCH value.
    Out: 32 or 30 unpacked bits.

hard_split_decoder_fs:
  label: Hard Split Decoder
  <<: *split
  arguments: [dch_bits, draft, invert]
  fields: [outputs]
  setters: [dch_bits, invert]
  in: [float]
  out:
  - {label: dch, dtype: short}
  - {label: dsch, dtype: short}
  - {label: dch conf, dtype: float, hide: '${ int(outputs) < 2 }'}
  - {label: dsch conf, dtype: float, hide: '${ int(outputs) < 2 }'}
  - {label: dch valid, dtype: byte, hide: '${ int(outputs) < 3 }'}
  - {label: dsch valid, dtype: byte, hide: '${ int(outputs) < 3 }'}
  help: |-
    Reads the values of the dedicated channel (DCH) and the downlink shared channel (DSCH) from one word. It is the depuncturer and two decoders in one block.

    A wiring that works as it comes: a Hard Split Encoder, a Channel, and this block.

    In: 32 or 30 soft bits; positive is 1.
    Out: each field's value, confidence and validity.

psk8_repeater_puncturer_bb:
  label: 8PSK Repeater/Puncturer
  <<: &psk8 {category: 8PSK, header: psk8.h, arguments: [psk8_bits, mode]}
  in: [byte]
  out: [byte]
  help: |-
    Fits a word to a whole number of symbols of 8-phase shift keying (8PSK), by puncturing or by repeating.

    A wiring that works: a TFCI Encoder with Code "TDD 8PSK" and Mother Word Yes; then this block, an 8PSK Mapper, an 8PSK Soft Demapper, an 8PSK Combiner, and a TFCI IFHT Decoder that is set as the encoder is. With Mode at Repeat, their Code is "TDD 8PSK, repeated". Their Bits are those of this block.

    In: mother words of unpacked bits.
    Out: 6, 12, 24 or 48 unpacked bits.

psk8_combiner_ff:
  label: 8PSK Combiner
  <<: *psk8
  in: [float]
  out: [float]
  help: |-
    Undoes the 8PSK Repeater/Puncturer. It sums repeated bits, and inserts zeros for punctured ones.

    A wiring that works: a TFCI Encoder with Code "TDD 8PSK", an 8PSK Mapper, an 8PSK Soft Demapper, this block, and a TFCI IFHT Decoder with Code "TDD 8PSK" and Mother Word Yes. With Mode at Repeat, their Code is "TDD 8PSK, repeated". Their Bits are those of this block.

    In: 6, 12, 24 or 48 soft bits.
    Out: mother words of soft bits.

psk8_mapper_bc:
  label: 8PSK Mapper
  <<: *psk8
  arguments: [modulation]
  in: [byte]
  out: [complex]
  help: |-
    Maps bits to the TDD symbols of TS 25.223.

    In: unpacked bits.
    Out: symbols of unit power; 0 for DTX.

psk8_demapper_cf:
  label: 8PSK Soft Demapper
  <<: *psk8
  arguments: [noise_power, modulation]
  setters: [noise_power]
  in: [complex, {label: channel, dtype: complex, optional: true}]
  out: [float]
  help: |-
    Gives the exact log-likelihood ratio of each bit.

    In: symbols; and, optionally, the complex gain of each.
    Out: soft bits in the order sent; positive is 1.

psk8_decoder_cs:
  label: 8PSK Symbol Decoder
  <<: *psk8
  arguments: [tdd_code, allowed, false_alarm, modulation]
  setters: [allowed, false_alarm]
  in: [complex, {label: gains, dtype: complex, optional: true}]
  out: *decoded
  help: |-
    Finds the most likely value straight from a word's symbols. In 8PSK that is 0.5 dB better than through soft bits.

    In: symbols; and, optionally, the complex gain of each.
    Out: the value; its confidence, from 0 to 1; and valid, which is 1 if the word is unlike Gaussian noise. To use valid, connect confidence too.

tdd_constellation:
  label: TDD Constellation
  category: 8PSK
  arguments: [modulation]
  variable:
    value: tfci.tdd_constellation(modulation)
    python: tfci.tdd_constellation(@arguments)
  help: The TDD symbols of TS 25.223 as a constellation object, for gr-digital's blocks. The earlier bit is a label's more significant one.

frame_mapper_bb:
  label: TFCI Frame Mapper
  <<: &frame {category: Frames, header: frame_mapper.h, arguments: [frame_length, link]}
  in: [byte]
  out: [byte]
  help: |-
    Fits a word of 32 bits into the 30 or 120 that a frequency division duplex (FDD) radio frame has for it. A tfci_gap tag of (first slot, slots) on a word makes its frame a compressed one.

    A wiring that works as it comes: TFCI Encoder, this block, UMTS Downlink Transmitter, UMTS Downlink Receiver, TFCI Frame Demapper, TFCI IFHT Decoder. A Channel with the encoder's Bits and a Length of 30 can stand in for the transmitter and the receiver.

    In: 32 unpacked bits.
    Out: a frame's TFCI bits; 2 is DTX.

frame_demapper_ff:
  label: TFCI Frame Demapper
  <<: *frame
  in: [float]
  out: [float]
  help: |-
    Undoes the TFCI Frame Mapper. It sums a frame's repeated bits, and inserts zeros for missing ones. A tfci_gap tag of (first slot, slots) marks a compressed frame.

    A wiring that works as it comes: TFCI Encoder, TFCI Frame Mapper, UMTS Downlink Transmitter, UMTS Downlink Receiver, this block, TFCI IFHT Decoder.

    In: a frame's soft TFCI bits.
    Out: 32 soft bits.

first_interleaver_xx:
  label: First Interleaver
  <<: &interleaver
    category: Frames
    header: first_interleaver.h
    fields: [type]
    setters: [segments, prune]
    in: ['${ type }']
    out: ['${ type }']
  arguments: [segments, prune, keep_pruned, marker]
  help: |-
    Shares the bits of a transmission time interval (TTI) among its 1, 2, 4 or 8 radio frames, which may differ in size. It is the first interleaver of TS 25.212, with prune bits. It tags a change of its settings, which the deinterleaver follows.

    A wiring that works as it comes: any source of bytes, this block, and a First Deinterleaver. A TTI is then 17 bytes, the sum of the Segments. With a TFCI Encoder before it, try Segments [10, 2, 10, 10]; then a Channel with the encoder's code, a First Deinterleaver of Type Float with those Segments, and a TFCI IFHT Decoder.

    In: the items of each TTI.
    Out: its radio frames; the first item of each is tagged tfci_frame_len.

first_deinterleaver_xx:
  label: First Deinterleaver
  <<: *interleaver
  arguments: [segments, prune, keep_pruned]
  help: |-
    Undoes the First Interleaver. It puts the items of a transmission time interval (TTI) back into their first order.

    A wiring that works as it comes: any source of bytes, a First Interleaver, and this block. For soft bits, set Type to Float. Both blocks need the same Segments and Prune.

    In: the radio frames of each TTI. A frame that a receiver has lost is erased, and its TTI is tagged tfci_error.
    Out: its items in their first order.

pdu_encoder:
  label: TFCI PDU Encoder
  <<: &pdu
    category: Packets
    header: pdu.h
    tags: false
    in: [{id: in, domain: message}]
    out: [{id: out, domain: message, optional: true}, {id: error, domain: message, optional: true}]
  arguments: [code]
  help: |-
    Encodes messages.

    In: PDUs of s16 values.
    Out: PDUs of u8 bits. The metadata is kept, and gains tfci.
    Error: malformed messages, unchanged.

pdu_decoder:
  label: TFCI PDU Decoder
  <<: *pdu
  arguments: [code, allowed, false_alarm, invert, kernel]
  setters: [allowed, false_alarm, invert]
  help: |-
    Decodes messages.

    In: PDUs of f32 soft bits, in whole words.
    Out: PDUs of s16 values. The metadata is kept, and gains the vectors tfci, confidence and valid.
    Error: malformed messages, unchanged.

fec_encoder:
  label: TFCI Encoder Definition
  category: Packets
  arguments: [code]
  fields: [parallelism]
  variable:
    value: tfci.fec_encoder.make(tfci.code(tfci.grc.code_text(code, code_text, bits, length, mother, positions) or 'fdd'))
    python: "${'[' * int(ndim)}tfci.fec_encoder.make(@arguments)${''.join(' for _ in range(%s)]' % size for size in [dim2, dim1][2 - int(ndim):])}"
  help: "A code for gr-fec's encoder blocks: k unpacked bits a word, a_0 first. Set their puncture pattern to '11', and use unpacked bits in the async blocks."

fec_decoder:
  label: TFCI Decoder Definition
  category: Packets
  arguments: [code, allowed, invert]
  fields: [parallelism]
  variable:
    value: tfci.fec_decoder.make(tfci.code(tfci.grc.code_text(code, code_text, bits, length, mother, positions) or 'fdd'))
    python: "${'[' * int(ndim)}tfci.fec_decoder.make(@arguments)${''.join(' for _ in range(%s)]' % size for size in [dim2, dim1][2 - int(ndim):])}"
  help: "A code for gr-fec's decoder blocks: k unpacked bits a word, a_0 first. Set their puncture pattern to '11', and use unpacked bits in the async blocks."

transport_formats:
  label: Transport Formats
  category: Transport
  manual: transport
  header: transport_formats.h
  arguments: [formats_text]
  variable:
    value: value
    python: tfci.transport_formats(@arguments).text
    cpp: gr::tfci::transport_formats(@arguments).text()
  help: What each TFCI means, for any number of blocks. In each, give this block's ID as its Formats.

transport_encoder:
  label: Transport Encoder
  <<: &transport {category: Transport, manual: transport, header: transport_blocks.h, tags: false}
  arguments: [formats, transport_link, pads, sent_gap, gap_every]
  in: [{id: in, domain: message, optional: true, multiplicity: &channels '${ tfci.grc.channel_count(formats) }'}]
  out: [{label: tfci, dtype: short}, {label: data, dtype: byte}, {id: error, domain: message, optional: true}]
  help: |-
    Codes each channel's blocks, shares out the radio frames, and picks each frame's TFCI.

    In: a port for each channel, which takes PDUs of unpacked bits.
    TFCI: each frame's value, for a TFCI Encoder and then a TFCI Frame Mapper.
    Data: each frame's bits, for a transmitter's data port.
    Error: PDUs that no format has, unchanged.

transport_decoder:
  label: Transport Decoder
  <<: *transport
  arguments: [formats, transport_link]
  in: [{label: tfci, dtype: float}, {label: data, dtype: float}]
  out: [{id: out, domain: message, optional: true, multiplicity: *channels}]
  help: |-
    Decodes each frame's TFCI, finds where TTIs start, and gives the blocks. A lost frame is erased.

    TFCI, Data: the two outputs of an uplink or downlink receiver, with no demapper between.
    Out: a port for each channel, which gives PDUs of unpacked bits. Their metadata has channel, frame, tfci and crc. A block that failed comes too, with a crc of False.

uplink_transmitter_bc:
  label: UMTS Uplink Transmitter
  <<: &transmitter
    category: Air
    manual: air
    header: transmitters.h
    fields: [ebn0]
    setters: [gain, ebn0]
    in: [{label: tfci, dtype: byte}, {label: data, dtype: byte, optional: true}]
    out: [complex]
    then:
      python: ${'' if ebn0() is None else '\nself.%s.set_ebn0(%s, %s)' % (id, ebn0, bits)}
      cpp: ${'' if ebn0() is None else '\nthis->%s->set_ebn0(%s, %s);' % (id, grc.cpp(ebn0), grc.cpp(bits))}
  arguments: [output_rate, long_code, uplink_slot_format, dpdch_sf, control_gain, data_gain, gain]
  help: |-
    Sends the TFCI on the uplink DPCCH.

    TFCI: 30 unpacked bits a frame, as from a TFCI Frame Mapper. A frame tagged tfci_gap is compressed.
    Data: the DPDCH's unpacked bits. Without this input they are random.
    Out: pulse-shaped baseband.

downlink_transmitter_bc:
  label: UMTS Downlink Transmitter
  <<: *transmitter
  arguments: [output_rate, primary_code, channel, downlink_slot_format, level_db, gain]
  help: |-
    Sends the SCH, the P-CPICH and a channel with a TFCI.

    TFCI: 120 or 30 unpacked bits a frame, as from a TFCI Frame Mapper. On a DPCH, a frame tagged tfci_gap is compressed.
    Data: the channel's unpacked data bits. Without this input they are random.
    Out: pulse-shaped baseband.

uplink_receiver_cf:
  label: UMTS Uplink Receiver
  <<: &receiver
    category: Air
    manual: air
    header: receivers.h
    tags: false
    fields: [received_code]
    in: [complex]
    out: [{label: tfci, dtype: float}, {label: data, dtype: float, optional: true}, *status]
    then:
      python: ${'\nself.%s.set_tfci_code(tfci.code(%s).resized(self.%s.frame_bits()))' % (id, code_text, id) if code_text() else ''}
      cpp: ${'\nthis->%s->set_tfci_code(gr::tfci::code(%s).resized(this->%s->frame_bits()));' % (id, grc.cpp(code_text), id) if code_text() else ''}
  arguments: [input_rate, long_code, uplink_slot_format, live, freq_offset, ppm, received_dpdch_sf, gap]
  setters: [long_code, uplink_slot_format, freq_offset, gap]
  help: |-
    Finds and follows an uplink DPCCH.

    In: baseband, within 120 kHz of the carrier. A radio's rx_time, rx_rate and rx_freq tags say where it breaks off.
    TFCI: 30 soft bits a frame, for a TFCI Frame Demapper. They are tagged tfci_start, tfci_mapping, tfci_frame, tfci_sample, tfci_freq_offset, tfci_snr_db and tfci_cell. Nothing comes out without lock.
    Data: the frame's soft data bits, with the same tags, but tfci_frame_len in place of tfci_start.
    Status: a dictionary with the state, the cell, the carrier offset and the SNR, at each change and every ten frames.

downlink_receiver_cf:
  label: UMTS Downlink Receiver
  <<: *receiver
  arguments: [input_rate, wanted_cell, channel, live, freq_offset, ppm, downlink_slot_format, gap]
  setters: [wanted_cell, channel, freq_offset, gap]
  out:
  - {label: tfci, dtype: float}
  - {label: data, dtype: float, optional: true}
  - *status
  - {id: code_power, domain: message, optional: true}
  help: |-
    Finds and follows a cell with one antenna or two, and despreads a channel's TFCI.

    In: baseband, within 120 kHz of the carrier. A radio's rx_time, rx_rate and rx_freq tags say where it breaks off.
    TFCI: 120 or 30 soft bits a frame, for a TFCI Frame Demapper. That count cannot change while the flowgraph runs. They are tagged tfci_start, tfci_mapping, tfci_frame, tfci_sample, tfci_freq_offset, tfci_snr_db and tfci_cell. Nothing comes out without lock.
    Data: the frame's soft data bits, with the same tags, but tfci_frame_len in place of tfci_start.
    Status: a dictionary with the state, the cell, the carrier offset and the SNR, at each change and every ten frames.
    Code Power: the power on each of the cell's 256 codes, for a Code Power View.

tdd_transmitter_bc:
  label: TDD Transmitter
  <<: *transmitter
  manual: tdd
  arguments: [tdd_output_rate, tdd_code, tdd_cell, tdd_channel, tdd_level_db, gain]
  fields: [tdd_ebn0]
  setters: [gain, tdd_ebn0]
  then:
    python: ${'' if ebn0() is None else '\nself.%s.set_ebn0(%s)' % (id, ebn0)}
    cpp: ${'' if ebn0() is None else '\nthis->%s->set_ebn0(%s);' % (id, grc.cpp(ebn0))}
  help: |-
    Sends a 1.28 Mcps TDD cell: the DwPTS, the beacon, and one traffic burst a subframe. Parts of the format are unconfirmed.

    TFCI: the unpacked bits of a TFCI Encoder with the same code. Words of 4, 8, 16 or 32 bits go out in QPSK, and those of 6, 12, 24 or 48 in 8PSK.
    Data: the bursts' unpacked data bits. Without this input they are random.
    Out: pulse-shaped baseband.

tdd_receiver_cf:
  label: TDD Receiver
  <<: *receiver
  manual: tdd
  arguments: [tdd_input_rate, tdd_code, wanted_tdd_cell, tdd_channel, live, freq_offset, ppm]
  fields: []
  then: {}
  setters: [wanted_tdd_cell, tdd_channel, freq_offset]
  out:
  - {label: tfci, dtype: float}
  - {label: data, dtype: float, optional: true}
  - {label: symbols, dtype: complex, optional: true}
  - {label: gains, dtype: complex, optional: true}
  - *status
  help: |-
    Finds and follows a 1.28 Mcps TDD cell, and equalises one traffic burst. It has never met a real cell.

    In: baseband, within 120 kHz of the carrier. A radio's rx_time, rx_rate and rx_freq tags say where it breaks off.
    TFCI: a word's log-likelihood ratios, for a TFCI IFHT Decoder. They are tagged tfci_start, tfci_frame, tfci_sample, tfci_freq_offset, tfci_snr_db and tfci_cell. Nothing comes out without lock.
    Data: the same of the frame's data bits, with tfci_frame_len in place of tfci_start.
    Symbols and gains: the TFCI's, for an 8PSK Symbol Decoder. Each symbol is its gain times what was sent, plus noise of power 1. To use them, connect the two outputs before them too, if only to a Null Sink each.
    Status: a dictionary with the state, the cell, the carrier offset and the SNR, at each change and every ten frames.
