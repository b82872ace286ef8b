id: tfci_hard_split_puncturer_bb
label: Hard Split Puncturer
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
- label: dch
  domain: stream
  dtype: byte
- label: dsch
  domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ 1 <= dch_bits <= 9 }

templates:
  imports: from gnuradio import tfci
  make: tfci.hard_split_puncturer_bb(${dch_bits}, ${draft}, ${start_tag}, ${length_tag})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/hard_split.h>'
  declarations: gr::tfci::hard_split_puncturer_bb::sptr ${id};
  make: |-
    this->${id} = gr::tfci::hard_split_puncturer_bb::make(
        ${dch_bits},
        ${draft},
        "${start_tag()}",
        "${length_tag()}");
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  Punctures two fields and merges them into one word.

  In: 32-bit words from two TFCI Encoders, with code split or split-draft and Mother Word on.
  Out: 32 or 30 unpacked bits.

  DCH Bits: the DCH's share of the 10 bits, 1 to 9. The DSCH has the rest.
  Scheme: the revised proposal or the first.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
