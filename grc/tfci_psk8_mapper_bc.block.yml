id: tfci_psk8_mapper_bc
label: 8PSK Mapper
category: '[TFCI]/8PSK'
flags: [python, cpp]

parameters:
- id: modulation
  label: Modulation
  dtype: enum
  default: 8psk
  options: [8psk, qpsk]
  option_labels: [8PSK, QPSK]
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
  dtype: complex

templates:
  imports: from gnuradio import tfci
  make: tfci.psk8_mapper_bc('${modulation}', ${start_tag}, ${length_tag})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/psk8.h>'
  declarations: gr::tfci::psk8_mapper_bc::sptr ${id};
  make: this->${id} = gr::tfci::psk8_mapper_bc::make("${modulation}", "${start_tag()}", "${length_tag()}");
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']

documentation: |-
  Maps bits to the TDD symbols of TS 25.223.

  In: unpacked bits, three a symbol for 8PSK and two for QPSK.
  Out: symbols of unit power; 0 for DTX.

  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
