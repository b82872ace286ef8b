id: tfci_first_interleaver_xx
label: First Interleaver
category: '[TFCI]/Frames'
flags: [python, cpp]

parameters:
- id: type
  label: Type
  dtype: enum
  default: byte
  options: [byte, float, complex]
  option_labels: [Byte, Float, Complex]
  option_attributes:
    fcn: [bb, ff, cc]
  hide: part
- id: segments
  label: Segments
  dtype: int_vector
  default: '[5, 2, 5, 5]'
- id: prune
  label: Prune
  dtype: enum
  default: top
  options: [top, bottom, spread, none]
  option_labels: [Top, Bottom, Spread, None]
- id: keep_pruned
  label: Keep Prune Bits
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if keep_pruned == 'True' else 'part' }
- id: marker
  label: Marker
  dtype: ${ 'int' if type == 'byte' else type }
  default: '2'
  hide: ${ 'none' if keep_pruned == 'True' else 'all' }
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
  dtype: ${ type }

outputs:
- domain: stream
  dtype: ${ type }

asserts:
- ${ len(segments) in (1, 2, 4, 8) }
- ${ min(segments) >= 0 }
- ${ 1 <= sum(segments) <= 2 ** 22 }
- ${ len(segments) * max(segments) <= 2 ** 22 or keep_pruned == 'False' or prune == 'none' }
- ${ type != 'byte' or 0 <= marker <= 255 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.first_interleaver_${type.fcn}(
        list(${segments}),
        '${prune}',
        ${keep_pruned},
        ${marker},
        ${start_tag},
        ${length_tag})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/first_interleaver.h>'
  declarations: gr::tfci::first_interleaver_${type.fcn}::sptr ${id};
  make: |-
    this->${id} = gr::tfci::first_interleaver_${type.fcn}::make(
        {${', '.join(map(str, segments() or []))}},
        "${prune}",
        ${keep_pruned},
        ${marker},
        "${start_tag()}",
        "${length_tag()}");
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  The first interleaver of TS 25.212, with prune bits.

  In: the items of each TTI.
  Out: its radio frames; the first item of each is tagged tfci_frame_len.

  Segments: the size of each of 1, 2, 4 or 8 radio frames. A tfci_segments tag changes them from its TTI on.
  Prune: which cells of a short column are barred. None cuts the unchanged interleaver's output.
  Keep Prune Bits: barred cells are in the interleaved stream, so that frames are equal.
  Marker: the value of a kept prune bit.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
