id: tfci_uplink_transmitter_bc
label: UMTS Uplink Transmitter
category: '[TFCI]/Air'
flags: [python, cpp]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 7.68e6
- id: scrambling_code
  label: Scrambling Code
  dtype: int
  default: '0'
- id: slot_format
  label: Slot Format
  dtype: int
  default: '0'
  options: ['0', '2']
- id: dpdch_sf
  label: DPDCH
  dtype: int
  default: '0'
  options: ['0', '4', '8', '16', '32', '64', '128', '256']
  option_labels: [None, SF 4, SF 8, SF 16, SF 32, SF 64, SF 128, SF 256]
- id: control_gain
  label: DPCCH Gain
  dtype: int
  default: '15'
  hide: ${ 'none' if dpdch_sf else 'all' }
- id: data_gain
  label: DPDCH Gain
  dtype: int
  default: '15'
  hide: ${ 'none' if dpdch_sf else 'all' }
- id: gain
  label: Gain
  dtype: float
  default: '1'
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

asserts:
- ${ 5e6 <= sample_rate <= 122.88e6 }
- ${ 0 <= gain <= 1e6 }
- ${ 0 <= scrambling_code < 2 ** 24 }
- ${ slot_format in (0, 2) }
- ${ dpdch_sf in (0, 4, 8, 16, 32, 64, 128, 256) }
- ${ 1 <= control_gain <= 15 }
- ${ 0 <= data_gain <= 15 }
- ${ max(control_gain, data_gain) == 15 or dpdch_sf == 0 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.uplink_transmitter_bc(
        ${sample_rate},
        ${scrambling_code},
        ${slot_format},
        ${dpdch_sf},
        ${control_gain},
        ${data_gain},
        ${gain},
        ${start_tag},
        ${length_tag})
  callbacks:
  - set_gain(${gain})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/transmitters.h>'
  declarations: gr::tfci::uplink_transmitter_bc::sptr ${id};
  make: |-
    this->${id} = gr::tfci::uplink_transmitter_bc::make(
        ${sample_rate},
        ${scrambling_code},
        ${slot_format},
        ${dpdch_sf},
        ${control_gain},
        ${data_gain},
        ${gain},
        "${start_tag()}",
        "${length_tag()}");
  callbacks:
  - set_gain(${gain})
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']

documentation: |-
  Sends the TFCI on the uplink DPCCH.

  In: 30 unpacked bits a frame.
  Out: pulse-shaped baseband.

  Scrambling Code: the long code.
  DPDCH: a data channel of random bits.
  DPCCH and DPDCH Gain: in fifteenths; one of them is 15.
  Gain: at 1 the output never clips, and 0 switches it off.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
