id: tfci_frame_mapper_bb
label: TFCI Frame Mapper
category: '[TFCI]/Frames'
flags: [python, cpp]

parameters:
- id: length
  label: Length
  dtype: int
  default: '30'
  options: ['30', '120']
- id: link
  label: Link
  dtype: enum
  default: downlink
  options: [downlink, uplink]
  option_labels: [Downlink, Uplink]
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
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ length in (30, 120) }
- ${ length == 30 or link == 'downlink' }

templates:
  imports: from gnuradio import tfci
  make: tfci.frame_mapper_bb(${length}, '${link}', ${start_tag}, ${length_tag})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/frame_mapper.h>'
  declarations: gr::tfci::frame_mapper_bb::sptr ${id};
  make: |-
    this->${id} = gr::tfci::frame_mapper_bb::make(
        ${length},
        "${link}",
        "${start_tag()}",
        "${length_tag()}");
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']

documentation: |-
  Maps a word to the TFCI fields of an FDD frame.

  In: 32 unpacked bits.
  Out: a frame's TFCI bits; 2 is DTX.

  A tfci_gap tag of (first slot, slots) on a word makes its frame a compressed one.

  Length: 30, or 120 on a downlink with a spreading factor under 128.
  Link: the two differ in compressed frames.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
