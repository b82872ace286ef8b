id: tfci_encoder_sb
label: TFCI Encoder
category: '[TFCI]'
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: enum
  default: fdd
  options: [fdd, fdd-draft, split, split-draft, tdd-qpsk, tdd-8psk, tdd-8psk-repeat, cqi, nr]
- id: bits
  label: Bits
  dtype: int
  default: '10'
- id: length
  label: Length
  dtype: int
  default: '0'
  hide: ${ 'all' if mother == 'True' else 'none' if length else 'part' }
- id: mother
  label: Mother Word
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if mother == 'True' else 'part' }
- id: positions
  label: Positions
  dtype: int_vector
  default: '[]'
  hide: ${ 'none' if len(positions) else 'part' }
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
  dtype: short

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ 1 <= bits <= 10 or code == 'nr' }
- ${ 1 <= bits <= 9 or code not in ('split', 'split-draft') }
- ${ bits == 5 or code != 'cqi' }
- ${ 3 <= bits <= 11 or code != 'nr' }
- ${ 0 <= length <= 8192 }
- ${ len(positions) <= 8192 }
- ${ len(positions) == 0 or 0 <= min(positions) <= max(positions) < (tfci.code(code, bits).mother() if mother == 'True' else tfci.code(code, bits, length)).n }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.encoder_sb(
        tfci.code('${code}', ${bits}, ${length})${'.mother()' if mother == 'True' else ''}${'.select(%s)' % positions if positions() else ''},
        ${start_tag},
        ${length_tag})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/encoder_sb.h>'
  declarations: gr::tfci::encoder_sb::sptr ${id};
  make: |-
    this->${id} = gr::tfci::encoder_sb::make(
        gr::tfci::code("${code}", ${bits}, ${length})${'.mother()' if mother == 'True' else ''}${'.select({%s})' % ', '.join(map(str, positions())) if positions() else ''},
        "${start_tag()}",
        "${length_tag()}");
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  Encodes each value into a word.

  In: values. One that the code lacks is sent as 0 and tagged tfci_error.
  Out: unpacked bits, b_0 first.

  Code, Bits: the code and its information bits; `gr_tfci codes` lists them.
  Length: cuts or cyclically repeats the word; 0 is the code's own.
  Mother Word: the word before puncturing or repetition.
  Positions: use only these bits of the word, in this order.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
