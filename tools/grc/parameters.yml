# SPDX-License-Identifier: GPL-3.0-or-later
# The arguments of the blocks in blocks.yml. An argument is one field of the dialog, or several
# under `fields`. Its name in GRC is its key, unless it has an `id`.
#
# A field has GRC's own keys, and `help`. `options` maps each value to its label. The dtype `list`
# takes any Python iterable. `python` and `cpp` replace the templates that the dtype would give.
# In them, @steps applies Mother Word and Positions to a code.

# Codes

code: &code_argument
  fields: &code_fields
    code: &code
      label: Code
      dtype: enum
      default: fdd
      options:
        <<: &families
          fdd: FDD
          fdd-draft: FDD, draft order
          split: Hard split
          split-draft: Hard split, draft
          tdd-qpsk: TDD QPSK
          tdd-8psk: TDD 8PSK
          tdd-8psk-repeat: TDD 8PSK, repeated
          cqi: HS-DPCCH CQI
          nr: LTE and 5G NR
          split-optimal: Hard split, this project's own
          tdd-8psk-optimal: TDD 8PSK, this project's own
        text: Variable or text
      help: >-
        a named code, or one from a TFCI Code variable that several blocks share. In a text, the names
        are fdd, fdd-draft, split, split-draft, tdd-qpsk, tdd-8psk, tdd-8psk-repeat, cqi, nr,
        split-optimal and tdd-8psk-optimal.
    code_text:
      label: TFCI Code
      dtype: string
      default: tfci_code_0
      hide: ${ 'none' if code == 'text' else 'all' }
      help: with Variable or text, the ID of a TFCI Code variable, or a text such as fdd:10:30.
    bits: &bits
      label: Bits
      dtype: int
      default: '10'
      hide: ${ 'all' if code in ('text', 'custom') else 'none' }
      help: information bits, from 1 to 10; to 9 for the split codes, 5 for cqi, and 3 to 11 for nr.
    length: &length
      label: Length
      dtype: int
      default: '0'
      hide: ${ 'all' if code == 'text' or mother == 'True' else 'none' if length else 'part' }
      help: cuts or cyclically repeats the word; 0 is the code's own. A radio frame has 30 or 120.
    mother: &mother
      label: Mother Word
      dtype: enum
      default: 'False'
      options: &no_yes {'False': 'No', 'True': 'Yes'}
      hide: ${ 'all' if code == 'text' else 'none' if mother == 'True' else 'part' }
      help: the word before puncturing or repetition, for the blocks that do those as a stage.
    positions: &positions
      label: Positions
      dtype: list
      default: '[]'
      hide: ${ 'all' if code == 'text' else 'part' if str(positions) in ('[]', 'None') else 'none' }
      help: only these bits of the word, in this order, as in range(2, 32); [] is all.
  python: >-
    ${'tfci.code(%s)' % code_text if code == 'text' else "tfci.code('%s', %s, %s)" % (code, bits, length)}@steps
  cpp: >-
    gr::tfci::code(${grc.cpp(code_text) if code == 'text' else
    '"%s", %s, %s' % (code, grc.cpp(bits), grc.cpp(length))})@steps

tdd_code:
  <<: *code_argument
  fields:
    <<: *code_fields
    code:
      <<: *code
      default: tdd-8psk

shared_code:
  fields:
    code:
      <<: *code
      options:
        <<: *families
        custom: Custom masks
        text: Text
      help: a named code, one from your own masks, or any code by its text.
    value: # GRC's C++ generator takes a variable's type from the field of this name.
      label: Text
      dtype: string
      default: fdd:10:30
      hide: ${ 'none' if code == 'text' else 'all' }
      help: a code's text, as Python's str(code) gives it and the command line's --code takes it.
    masks:
      label: Masks
      dtype: string
      default: '00101000011000111111000001110111'
      hide: ${ 'none' if code == 'custom' else 'all' }
      help: for a custom code, runs of 2^m digits in natural order, with commas between them.
    ones:
      label: All-Ones Word
      dtype: enum
      default: 'True'
      options: *no_yes
      hide: ${ 'none' if code == 'custom' else 'all' }
      help: whether a custom code has that word, beside its m Walsh functions and its masks.
    bits: *bits
    length: *length
    mother: *mother
    positions: *positions
  python: >-
    ${'tfci.code(%s)' % value if code == 'text' else
    "tfci.code('custom:' + %s%s).resized(%s)" % (masks, " + ':no-ones'" * (ones == 'False'), length) if code == 'custom' else
    "tfci.code('%s', %s, %s)" % (code, bits, length)}@steps
  cpp: >-
    ${'gr::tfci::code(%s)' % grc.cpp(value) if code == 'text' else
    'gr::tfci::code(std::string("custom:") + %s%s).resized(%s)' % (grc.cpp(masks), ' + ":no-ones"' * (ones == 'False'), grc.cpp(length)) if code == 'custom' else
    'gr::tfci::code("%s", %s, %s)' % (code, grc.cpp(bits), grc.cpp(length))}@steps

allowed:
  label: Allowed Values
  dtype: list
  default: '[]'
  hide: ${ 'part' if str(allowed) in ('[]', 'None') else 'none' }
  help: the values that may have been sent, as in range(200); [] is all. No other can win.

false_alarm:
  label: False Alarm Rate
  dtype: raw
  default: None
  options: {None: Default}
  hide: part
  python: ${false_alarm or None}
  help: >-
    how often noise alone may be called valid; 1 turns the test off. The default is 0.01, and 1 for
    words under 16 bits.

invert:
  label: Invert
  dtype: bool
  default: 'False'
  options: *no_yes
  hide: ${ 'none' if invert else 'part' }
  python: ${invert or False}
  help: takes positive as 0, as 3GPP sends it. With the wrong sign, fdd gives each value XOR 32.

scale:
  label: Scale
  dtype: real
  default: '1'
  help: what the soft bits are multiplied by, to be log-likelihood ratios. For -1 and 1 in Gaussian noise, it is 2 over the noise's variance.

kernel:
  label: Kernel
  dtype: enum
  default: auto
  options:
    auto: The fastest on this CPU
    avx512: AVX-512
    avx2: AVX2
    sse: SSE
    neon: NEON
    volk: VOLK
    generic: Plain C++
  hide: part
  help: the instructions that the search uses. All give the same result.

parallelism:
  fields:
    ndim:
      label: Parallelism
      dtype: enum
      default: '0'
      options: {'0': One coder, '1': A list, '2': A list of lists}
      help: lists of coders, for gr-fec's threading and its BER curve generator.
    dim1:
      label: Dimension 1
      dtype: int
      default: '1'
      hide: ${ 'none' if int(ndim) >= 1 else 'all' }
      help: the length of the list.
    dim2:
      label: Dimension 2
      dtype: int
      default: '1'
      hide: ${ 'none' if int(ndim) >= 2 else 'all' }
      help: the length of each inner list.

# Channels

ebn0_db:
  label: Eb/N0 (dB)
  dtype: real
  default: '10'
  help: the energy of an information bit over the noise density.

channel_modulation:
  id: modulation
  label: Modulation
  dtype: enum
  default: bpsk
  options: {bpsk: BPSK, qpsk: QPSK, 8psk: 8PSK}
  hide: ${ 'part' if modulation == 'bpsk' else 'none' }
  help: one, two or three bits a symbol. Zeros fill a word's last symbol.

hard:
  label: Hard Decisions
  dtype: bool
  default: 'False'
  options: *no_yes
  hide: ${ 'none' if hard else 'part' }
  python: ${hard or False}
  help: keeps only the sign of each soft bit.

noise_kind:
  id: channel
  label: Channel
  dtype: string
  default: awgn
  options: {awgn: AWGN, rayleigh: Rayleigh fading}
  help: Gaussian noise alone, or with fading. A variable holds awgn or rayleigh.

speed_kmh:
  label: Speed (km/h)
  dtype: real
  default: '30'
  hide: &in_fading ${ 'part' if channel == 'awgn' else 'none' }
  help: how fast a word fades, at 2 GHz. Each word fades independently of the one before it.

timing:
  label: Timing
  dtype: enum
  default: fdd
  options: {fdd: FDD, tdd: TDD}
  hide: *in_fading
  help: in fading, FDD spreads a word over 15 slots in 10 ms, and TDD sends its halves 5 ms apart.

paths:
  label: Paths
  dtype: int
  default: '1'
  hide: ${ 'part' if paths == 1 else 'none' }
  help: in fading, this many equal paths are combined by maximum ratio.

eb_bits:
  label: Bits in Eb
  dtype: real
  default: '0'
  hide: ${ 'none' if eb_bits else 'part' }
  help: a word's energy is this many times Eb; 0 is the code's information bits.

seed: &seed
  id: seed
  label: Seed
  dtype: int
  default: '1'
  hide: part
  help: two blocks with one seed make the same noise.

path_speed_kmh:
  id: speed_kmh
  label: Speed (km/h)
  dtype: real
  default: '30'
  help: from 0 to 500, at 2 GHz.

delays:
  label: Delays
  dtype: list
  default: '[0]'
  help: the delay of each path, in samples.

path_seed: {<<: *seed, help: two blocks with one seed fade alike.}

# Instruments and displays

window:
  label: Window
  dtype: int
  default: '0'
  help: the rate is over this many of the latest words; 0 is all.

pattern_bits:
  id: bits
  label: Bits
  dtype: int
  default: '10'
  help: the information bits of the code, from 1 to 15. Both ends need the same.

title: &title
  id: title
  label: Title
  dtype: string
  default: Status
  help: the display's first line.

meter_title: {<<: *title, default: Word error rate}
symbols_title: {<<: *title, default: Symbols}
spectrum_title: {<<: *title, default: Spectrum}
code_power_title: {<<: *title, default: Code-domain power}
probability_title: {<<: *title, default: How sure the decoder is}
tti_title: {<<: *title, default: TTI}

text:
  label: Text
  dtype: string
  default: Look at this.
  help: a sentence or two.

labels:
  label: Labels
  dtype: string
  default: Measured
  help: a name for each input, with commas between them.

curves:
  label: Curves
  dtype: raw
  default: "{'Soft': {'code': 'fdd'}, 'Hard': {'code': 'fdd', 'hard': True}}"
  hide: part
  help: each curve's name, with its code and its settings as Python's tfci.simulate takes them.

shown_ebn0_db:
  id: ebn0_db
  label: Eb/N0 (dB)
  dtype: real
  default: '4'
  help: where the points stand. Give it the variable that the Channel has.

lowest_db:
  label: Lowest (dB)
  dtype: real
  default: '0'
  hide: part
  help: the left end of the axis.

highest_db:
  label: Highest (dB)
  dtype: real
  default: '8'
  hide: part
  help: the right end of the axis.

points:
  label: Points
  dtype: int
  default: '500'
  help: how many symbols are shown at once, up to 8192.

marks:
  label: Marks
  dtype: list
  default: '[]'
  hide: part
  help: complex numbers that each get a cross, such as the symbols that can be sent.

shown_rate:
  id: sample_rate
  label: Sample Rate
  dtype: real
  default: '7.68e6'
  help: that of the input, in samples a second.

frequency:
  label: Frequency (Hz)
  dtype: real
  default: '0'
  help: the centre of the axis.

shown_dch_bits:
  id: dch_bits
  label: DCH Bits
  dtype: int
  default: '5'
  help: the dedicated channel's share of the 10 bits, from 1 to 9. The downlink shared channel has the rest.

shown_segments:
  id: segments
  label: Segments
  dtype: list
  default: '[5, 2, 5, 5]'
  help: the size of each of 1, 2, 4 or 8 radio frames.

shown_prune:
  id: prune
  label: Prune
  dtype: string
  default: top
  options: {top: From the top, bottom: From the bottom, spread: Spread evenly, none: Nowhere}
  help: where a short frame's column is barred.

frame:
  label: Frame
  dtype: int
  default: '0'
  help: the radio frame whose cells are red, from 0.

items:
  label: Items
  dtype: int
  default: '17'
  help: the soft bits of a TTI, up to 1024.

gui_hint:
  label: GUI Hint
  dtype: gui_hint
  default: ''
  hide: part
  help: its place in the window, as row, column, rows and columns.

# Hard split

dch_bits:
  label: DCH Bits
  dtype: int
  default: '5'
  help: the dedicated channel's share of the 10 bits, from 1 to 9. The downlink shared channel has the rest. A tfci_split tag changes it.

draft:
  label: Scheme
  dtype: enum
  default: 'False'
  options: {'False': Revised (32 bits), 'True': First (30 bits)}
  help: the revised proposal, whose code is Hard split; or the first, whose code is Hard split, draft.

outputs:
  label: Outputs
  dtype: enum
  default: '1'
  options: {'1': Values, '2': 'Values, confidences', '3': 'Values, confidences, valid'}
  hide: part
  help: the ports that the block shows.

# 8PSK

psk8_bits:
  id: bits
  label: Bits
  dtype: int
  default: '10'
  help: information bits, from 1 to 10.

mode:
  label: Mode
  dtype: enum
  default: puncture
  options: {puncture: Puncture, repeat: Repeat}
  help: Puncture goes with the code TDD 8PSK, and Repeat with TDD 8PSK, repeated.

modulation:
  label: Modulation
  dtype: enum
  default: 8psk
  options: {8psk: 8PSK, qpsk: QPSK}
  help: three bits a symbol, or two.

noise_power:
  label: Noise Power
  dtype: float
  default: '1.0'
  help: the variance of a complex noise sample.

# Frames

frame_length:
  id: length
  label: Length
  dtype: int
  default: '0'
  options: {'0': Automatic, '30': 30 bits, '120': 120 bits}
  help: >-
    30, or 120 on a downlink with a spreading factor under 128. Automatic is the length of the
    transmitter or receiver that the block is wired to, and 30 without one.

link:
  label: Link
  dtype: enum
  default: downlink
  options: {downlink: Downlink, uplink: Uplink}
  help: the two differ only in compressed frames.

type:
  label: Type
  dtype: enum
  default: byte
  options: {byte: Byte, float: Float, complex: Complex}
  option_attributes: {fcn: [bb, ff, cc]}
  hide: part
  help: bits, soft bits or symbols.

segments:
  label: Segments
  dtype: list
  default: '[5, 2, 5, 5]'
  help: the size of each of 1, 2, 4 or 8 radio frames. A tfci_segments tag changes them.

prune:
  label: Prune
  dtype: string
  default: top
  options: {top: From the top, bottom: From the bottom, spread: Spread evenly, none: Nowhere}
  help: >-
    where a short frame's column is barred. Nowhere cuts the unchanged interleaver's output. A
    variable or a tfci_prune tag holds top, bottom, spread or none.

keep_pruned:
  label: Keep Prune Bits
  dtype: enum
  default: 'False'
  options: *no_yes
  hide: ${ 'none' if keep_pruned == 'True' else 'part' }
  help: the barred cells are in the interleaved stream, so that all frames are equal.

marker:
  label: Marker
  dtype: raw
  default: None
  options: {None: Nothing sent}
  hide: ${ 'none' if keep_pruned == 'True' else 'all' }
  python: ${marker if marker() is not None else 2 if type == 'byte' else 0}
  cpp: ${grc.cpp(marker) if marker() is not None else 2 if type == 'byte' else 0}
  help: the value of a kept prune bit. Nothing sent is 2 among bits, and otherwise 0.

# Air

output_rate: &rate
  id: sample_rate
  label: Sample Rate
  dtype: real
  default: '7.68e6'
  help: from 5 to 122.88 MS/s.

input_rate:
  <<: *rate
  help: from 2 to 61.44 MS/s.

long_code: &scrambling_code
  id: scrambling_code
  label: Scrambling Code
  dtype: int
  default: '0'
  help: the long code, below 2^24.

primary_code:
  <<: *scrambling_code
  help: the primary code, from 0 to 511.

wanted_cell:
  <<: *scrambling_code
  default: '-1'
  options: {'-1': Strongest}
  help: the primary code, from 0 to 511, or -1 for the strongest cell.

uplink_slot_format:
  id: slot_format
  label: Slot Format
  dtype: int
  default: '0'
  options: {'0': 0 (no FBI), '2': 2 (FBI)}
  help: that of the DPCCH, which is 0, or 2 with a feedback bit (FBI).

dpdch_sf: &dpdch_sf
  label: DPDCH
  dtype: int
  default: '0'
  options: {'0': None, '4': SF 4, '8': SF 8, '16': SF 16, '32': SF 32, '64': SF 64, '128': SF 128, '256': SF 256}
  help: the spreading factor of the data channel.

received_dpdch_sf:
  <<: *dpdch_sf
  id: dpdch_sf
  hide: ${ 'none' if dpdch_sf else 'part' }
  help: the spreading factor of the data channel, which the data output needs.

gap:
  label: Gap
  dtype: list
  default: '[]'
  hide: ${ 'none' if gap else 'part' }
  help: >-
    the first slot and the slots of the gap in compressed frames, such as 4, 3. The receiver finds the
    frames that have it, and tags them tfci_gap. Leave it empty if there is none.

ebn0:
  fields:
    ebn0: &ebn0
      label: Eb/N0 (dB)
      dtype: raw
      default: None
      hide: ${ 'part' if ebn0 is None else 'none' }
      help: adds noise for this Eb/N0 of the TFCI, and scales the sum down so that it fits. None adds none.
    bits:
      label: Information Bits
      dtype: int
      default: '10'
      hide: ${ 'all' if ebn0 is None else 'part' }
      help: those of the code. Eb is the TFCI fields' energy over this count.
  python: ${ebn0}, ${bits}
  cpp: ${'std::nullopt' if ebn0() is None else grc.cpp(ebn0)}, ${grc.cpp(bits)}

control_gain: &fifteenths
  label: DPCCH Gain
  dtype: int
  default: '15'
  hide: ${ 'none' if dpdch_sf else 'all' }
  help: in fifteenths, beside a DPDCH. One of the two gains is 15.

data_gain:
  <<: *fifteenths
  label: DPDCH Gain
  help: in fifteenths.

channel:
  fields:
    channel:
      label: Channel
      dtype: enum
      default: s-ccpch
      options: {s-ccpch: S-CCPCH, dpch: DPCH, p-ccpch: P-CCPCH}
      help: >-
        the channel that carries the TFCI. The P-CCPCH has none, and its code and offset are fixed. Its 270 bits a
        frame take the TFCI's place.
    sf:
      label: Spreading Factor
      dtype: int
      default: '64'
      options: {'4': SF 4, '8': SF 8, '16': SF 16, '32': SF 32, '64': SF 64, '128': SF 128, '256': SF 256, '512': SF 512}
      help: the channel's. Under 128 a frame has 120 TFCI bits, and otherwise 30. Only a DPCH has 512.
    ovsf:
      label: OVSF Code
      dtype: int
      default: '1'
      help: the channel's channelisation code, below its spreading factor.
    offset:
      label: Frame Offset
      dtype: int
      default: '0'
      help: >-
        how long after the P-CPICH's the channel's frame starts, in 256 chips, from 0 to 149. A
        receiver searches for an offset of -1, and holds frames back until it is sure.
  python: tfci.downlink_channel('${channel}', ${sf}, ${ovsf}, ${offset})
  cpp: '{"${channel}", ${grc.cpp(sf)}, ${grc.cpp(ovsf)}, ${grc.cpp(offset)}}'

downlink_slot_format:
  id: slot_format
  label: Slot Format
  dtype: int
  default: '-1'
  options: {'-1': The first that suits}
  hide: part
  help: the number of the channel's slot format in TS 25.211, or -1 for the first that suits it.

level_db: &level
  label: Level (dB)
  dtype: real
  default: '0'
  hide: part
  help: the channel's power over the P-CPICH's.

gain:
  label: Gain
  dtype: float
  default: '1'
  help: at 1 the output never clips, and 0 switches it off.

live:
  label: Source
  dtype: enum
  default: 'False'
  options: {'False': Recording, 'True': Live radio}
  help: a recording is searched with nothing skipped. A live search skips input rather than hold the radio up.

freq_offset:
  label: Frequency Offset
  dtype: real
  default: '0'
  help: how far the carrier is above the input's centre, in Hz. A change costs the frame that is under way.

ppm:
  label: Clock Error (ppm)
  dtype: real
  default: '0'
  hide: part
  help: how fast the radio's sample clock runs, if that is known.

received_code:
  id: code_text
  label: TFCI Code
  dtype: string
  default: ''
  hide: ${ 'none' if code_text else 'part' }
  help: >-
    the ID of a TFCI Code variable, or a text such as fdd:10. With it, the receiver keeps back a word
    that is only near a codeword. Without it, a search for the frame offset takes fdd.

# TDD

tdd_output_rate: &tdd_rate
  <<: *rate
  default: '2.56e6'
  help: from 2 to 122.88 MS/s.

tdd_input_rate:
  <<: *tdd_rate
  help: from 1.92 to 20.48 MS/s.

tdd_cell: &tdd_cell
  <<: *scrambling_code
  label: Cell
  help: its scrambling code, from 0 to 127.

wanted_tdd_cell:
  <<: *tdd_cell
  default: '-1'
  options: {'-1': Strongest}
  help: its scrambling code, from 0 to 127, or -1 for the strongest cell.

tdd_channel:
  id: channel
  fields:
    timeslot:
      label: Timeslot
      dtype: int
      default: '4'
      help: from 2 to 6; or 0, with an OVSF code from 2 and a midamble from 3 of 8.
    sf:
      label: Spreading Factor
      dtype: int
      default: '16'
      options: {'16': SF 16, '1': SF 1}
      help: 16 or 1.
    ovsf:
      label: OVSF Code
      dtype: int
      default: '0'
      help: the channelisation code, below the spreading factor. The standard's c(16,1) is 0.
    midamble:
      label: Midamble
      dtype: int
      default: '1'
      hide: part
      help: the k of m(k), from 1.
    midambles:
      label: Midambles
      dtype: int
      default: '8'
      hide: part
      help: how many the timeslot allows, which is an even number from 2 to 16.
    ss_tpc_symbols:
      label: SS/TPC Symbols
      dtype: int
      default: '0'
      hide: part
      help: those of each of the two fields, which is 0, 1, or 16 over the spreading factor.
  python: tfci.tdd_channel(${timeslot}, ${sf}, ${ovsf}, ${midamble}, ${midambles}, ${ss_tpc_symbols})
  cpp: >-
    {${grc.cpp(timeslot)}, ${grc.cpp(sf)}, ${grc.cpp(ovsf)}, ${grc.cpp(midamble)},
    ${grc.cpp(midambles)}, ${grc.cpp(ss_tpc_symbols)}}

tdd_level_db:
  <<: *level
  id: level_db
  help: the burst's power over that of one of the beacon's two codes.

tdd_ebn0:
  <<: *ebn0
  id: ebn0
  cpp: ${'std::nullopt' if ebn0() is None else grc.cpp(ebn0)}

# Tags

start_tag: &tag
  label: Start Tag
  category: Tags
  dtype: string
  default: tfci_start
  hide: part
  help: marks a word's first item, and realigns the stream. An empty name turns that off.

length_tag:
  <<: *tag
  label: Length Tag
  default: packet_len
  help: holds a packet's count of items, which becomes the count of its output items.

formats_text:
  id: value
  label: Formats
  dtype: string
  default: rmc-12.2
  options: &transport_names
    {bch: Broadcast, rmc-12.2: 12.2 kbit/s, rmc-64: 64 kbit/s, rmc-144: 144 kbit/s, rmc-384: 384 kbit/s}
  help: >-
    a reference channel, or the JSON form as text. For a file, give
    open('formats.json').read().

formats:
  label: Formats
  dtype: string
  default: rmc-12.2
  options: *transport_names
  help: a reference channel, or the ID of a Transport Formats variable.
  python: tfci.transport_formats(${formats})
  cpp: gr::tfci::transport_formats(${grc.cpp(formats)})

transport_link:
  fields:
    link:
      label: Link
      dtype: enum
      default: downlink
      options: {downlink: Downlink, uplink: Uplink}
      help: that of the transmitter and the receiver.
    physical:
      label: Channel
      dtype: enum
      default: by-formats
      options: {by-formats: By the formats, s-ccpch: S-CCPCH, dpch: DPCH}
      hide: ${ 'all' if link == 'uplink' else 'none' }
      help: the downlink's physical channel. A reference channel takes a DPCH, and other formats an S-CCPCH.
    sf:
      label: Spreading Factor
      dtype: int
      default: '0'
      hide: ${ 'none' if sf else 'part' }
      help: >-
        that of the downlink channel, or of the DPDCH. 0 is the reference channel's, or else 64 on the
        downlink and the least that a TFCI needs on the uplink.
    slot_format:
      label: Slot Format
      dtype: int
      default: '-1'
      hide: ${ 'all' if link == 'uplink' else 'part' }
      help: the downlink's. -1 is the reference channel's, or else the first that suits.
    prune:
      label: Prune
      dtype: enum
      default: top
      options: {top: From the top, bottom: From the bottom, spread: Spread evenly, none: Nowhere}
      hide: ${ 'all' if link == 'uplink' else 'part' }
      help: where the first interleaver bars a compressed frame's column.
  python: >-
    tfci.transport_link('${link}', '${'' if physical == 'by-formats' else physical}', ${sf},
    ${slot_format}, '${prune}')
  cpp: >-
    gr::tfci::transport_link{"${link}", "${'' if physical == 'by-formats' else physical}",
    ${grc.cpp(sf)}, ${grc.cpp(slot_format)}, "${prune}"}

pads:
  id: live
  label: Live
  dtype: enum
  default: 'False'
  options: *no_yes
  help: frames go on, with an empty TFCI, while no block waits. Choose this before a radio or a Throttle.

sent_gap:
  id: gap
  label: Gap
  dtype: list
  default: '[]'
  hide: ${ 'none' if gap else 'part' }
  help: the first slot and the slots of the gap in compressed frames, such as 4, 3. Leave it empty for none.

gap_every:
  label: Gap Every
  dtype: int
  default: '4'
  hide: ${ 'none' if gap else 'all' }
  help: the gap starts in the first frame of every so many.
