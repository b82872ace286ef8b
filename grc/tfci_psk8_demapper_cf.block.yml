id: tfci_psk8_demapper_cf
label: 8PSK Soft Demapper
category: '[TFCI]/8PSK'
flags: [python, cpp]

parameters:
- id: noise_power
  label: Noise Power
  dtype: float
  default: '1.0'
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
  dtype: complex
- label: channel
  domain: stream
  dtype: complex
  optional: true

outputs:
- domain: stream
  dtype: float

asserts:
- ${ 1e-37 <= noise_power <= 1e37 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.psk8_demapper_cf(
        ${noise_power},
        '${modulation}',
        ${start_tag},
        ${length_tag})
  callbacks:
  - set_noise_power(${noise_power})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/psk8.h>'
  declarations: gr::tfci::psk8_demapper_cf::sptr ${id};
  make: |-
    this->${id} = gr::tfci::psk8_demapper_cf::make(
        ${noise_power},
        "${modulation}",
        "${start_tag()}",
        "${length_tag()}");
  callbacks:
  - set_noise_power(${noise_power})
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']

documentation: |-
  Gives the exact log-likelihood ratio of each bit.

  In: symbols; and, optionally, the complex gain of each.
  Out: soft bits in the order sent; positive is 1.

  Noise Power: the variance of a complex noise sample.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
