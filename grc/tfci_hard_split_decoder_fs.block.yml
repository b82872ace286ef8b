id: tfci_hard_split_decoder_fs
label: Hard Split Decoder
category: '[TFCI]/Hard Split'
flags: [python, cpp]

parameters:
- id: dch_bits
  label: DCH Bits
  dtype: int
  default: '5'
- id: draft
  label: Scheme
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Revised (32 bits), First (30 bits)]
- id: invert
  label: Invert
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if invert == 'True' else 'part' }
- id: outputs
  label: Outputs
  dtype: enum
  default: '1'
  options: ['1', '2', '3']
  option_labels: [Values, 'Values, confidences', 'Values, confidences, valid']
  hide: part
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
- label: dch
  domain: stream
  dtype: short
- label: dsch
  domain: stream
  dtype: short
- label: dch conf
  domain: stream
  dtype: float
  hide: ${ int(outputs) < 2 }
- label: dsch conf
  domain: stream
  dtype: float
  hide: ${ int(outputs) < 2 }
- label: dch valid
  domain: stream
  dtype: byte
  hide: ${ int(outputs) < 3 }
- label: dsch valid
  domain: stream
  dtype: byte
  hide: ${ int(outputs) < 3 }

asserts:
- ${ 1 <= dch_bits <= 9 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.hard_split_decoder_fs(
        ${dch_bits},
        ${draft},
        ${invert},
        ${start_tag},
        ${length_tag})
  callbacks:
  - set_dch_bits(${dch_bits})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/hard_split.h>'
  declarations: gr::tfci::hard_split_decoder_fs::sptr ${id};
  make: |-
    this->${id} = gr::tfci::hard_split_decoder_fs::make(
        ${dch_bits},
        ${draft},
        ${invert},
        "${start_tag()}",
        "${length_tag()}");
  callbacks:
  - set_dch_bits(${dch_bits})
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  The depuncturer and two IFHT decoders in one block. It follows tfci_split tags.

  In: 32 or 30 soft bits; positive is 1.
  Out: each field's value, confidence and validity.

  DCH Bits: the DCH's share of the 10 bits, 1 to 9. The DSCH has the rest.
  Scheme: the revised proposal or the first.
  Invert: take positive as 0.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
