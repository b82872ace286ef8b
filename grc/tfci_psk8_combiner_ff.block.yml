id: tfci_psk8_combiner_ff
label: 8PSK Combiner
category: '[TFCI]/8PSK'
flags: [python, cpp]

parameters:
- id: bits
  label: Bits
  dtype: int
  default: '10'
- id: mode
  label: Mode
  dtype: enum
  default: puncture
  options: [puncture, repeat]
  option_labels: [Puncture, Repeat]
- id: start_tag
  label: Start Tag
  category: Tags
  dtype: string
  default: tfci_start
  hide: part
- id: length_tag
  label: Length Tag
  category: Tags
  dtype: string
  default: packet_len
  hide: part

inputs:
- domain: stream
  dtype: float

outputs:
- domain: stream
  dtype: float

asserts:
- ${ 1 <= bits <= 10 }

templates:
  imports: from gnuradio import tfci
  make: tfci.psk8_combiner_ff(${bits}, '${mode}', ${start_tag}, ${length_tag})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/psk8.h>'
  declarations: gr::tfci::psk8_combiner_ff::sptr ${id};
  make: this->${id} = gr::tfci::psk8_combiner_ff::make(${bits}, "${mode}", "${start_tag()}", "${length_tag()}");
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']

documentation: |-
  Sums repeated bits, and inserts zeros for punctured ones.

  In: 6, 12, 24 or 48 soft bits.
  Out: soft words for an IFHT Decoder with Mother Word on.

  Bits: information bits, 1 to 10.
  Mode: Puncture goes with code tdd-8psk, and Repeat with tdd-8psk-repeat.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
