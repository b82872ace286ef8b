id: tfci_ifht_decoder_fs
label: TFCI IFHT Decoder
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
- id: allowed
  label: Allowed Values
  dtype: int_vector
  default: '[]'
  hide: ${ 'none' if len(allowed) else 'part' }
- id: false_alarm
  label: False Alarm Rate
  dtype: raw
  default: None
  hide: part
- id: invert
  label: Invert
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if invert == 'True' else 'part' }
- id: kernel
  label: Kernel
  dtype: enum
  default: auto
  options: [auto, avx512, avx2, sse, neon, volk, generic]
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
- label: value
  domain: stream
  dtype: short
- label: confidence
  domain: stream
  dtype: float
  optional: true
- label: valid
  domain: stream
  dtype: byte
  optional: true

asserts:
- ${ 1 <= bits <= 10 or code == 'nr' }
- ${ 1 <= bits <= 9 or code not in ('split', 'split-draft') }
- ${ bits == 5 or code != 'cqi' }
- ${ 3 <= bits <= 11 or code != 'nr' }
- ${ 0 <= length <= 8192 }
- ${ len(positions) <= 8192 }
- ${ len(positions) == 0 or 0 <= min(positions) <= max(positions) < (tfci.code(code, bits).mother() if mother == 'True' else tfci.code(code, bits, length)).n }
- ${ len(allowed) == 0 or 0 <= min(allowed) <= max(allowed) < 2 ** bits }
- ${ false_alarm is None or 0 < false_alarm <= 1 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.ifht_decoder_fs(
        tfci.code('${code}', ${bits}, ${length})${'.mother()' if mother == 'True' else ''}${'.select(%s)' % positions if positions() else ''},
        ${allowed},
        ${false_alarm},
        ${invert},
        '${kernel}',
        ${start_tag},
        ${length_tag})
  callbacks:
  - set_allowed(${allowed})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/ifht_decoder_fs.h>'
  declarations: gr::tfci::ifht_decoder_fs::sptr ${id};
  make: |-
    this->${id} = gr::tfci::ifht_decoder_fs::make(
        gr::tfci::code("${code}", ${bits}, ${length})${'.mother()' if mother == 'True' else ''}${'.select({%s})' % ', '.join(map(str, positions())) if positions() else ''},
        {${', '.join(map(str, allowed() or []))}},
        ${false_alarm},
        ${invert},
        "${kernel}",
        "${start_tag()}",
        "${length_tag()}");
  callbacks:
  - set_allowed({${', '.join(map(str, allowed() or []))}})
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'
    \bNone\b: std::nullopt

documentation: |-
  Finds the most likely value of each word, by masks and a fast Hadamard transform.

  In: soft bits of any scale. Positive is 1, and zero is erased.
  Out: the value; its confidence, 0 to 1; valid, 1 if the word is unlike Gaussian noise. To use valid, connect confidence too.

  Code, Bits: the code and its information bits; `gr_tfci codes` lists them.
  Length: cuts or cyclically repeats the word; 0 is the code's own.
  Mother Word: the word before puncturing or repetition.
  Positions: use only these bits of the word, in this order.
  DECode, Bits: the code and its information bits; `gr_tfci codes` lists them.
  Length: cuts or cyclically repeats the word; 0 is the code's own.
  Mother Word: the word before puncturing or repetition.
  Positions: use only these bits of the word, in this order.R
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
