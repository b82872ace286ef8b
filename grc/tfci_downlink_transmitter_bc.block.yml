id: tfci_downlink_transmitter_bc
label: UMTS Downlink Transmitter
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
- id: channel
  label: Channel
  dtype: enum
  default: s-ccpch
  options: [s-ccpch, dpch]
  option_labels: [S-CCPCH, DPCH]
- id: sf
  label: Spreading Factor
  dtype: int
  default: '256'
  options: ['4', '8', '16', '32', '64', '128', '256', '512']
- id: ovsf
  label: OVSF Code
  dtype: int
  default: '2'
- id: offset
  label: Frame Offset
  dtype: int
  default: '0'
- id: slot_format
  label: Slot Format
  dtype: int
  default: '-1'
  hide: part
- id: level_db
  label: Level (dB)
  dtype: real
  default: '0'
  hide: part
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
- ${ 0 <= scrambling_code <= 511 }
- ${ sf in (4, 8, 16, 32, 64, 128, 256) or (sf == 512 and channel == 'dpch') }
- ${ 1 + sf // 512 <= ovsf < sf }
- ${ 0 <= offset <= 149 }
- '${ slot_format == -1 or {''s-ccpch'': {256: (2, 3), 128: (6, 7), 64: (8, 9), 32: (10, 11), 16: (12, 13), 8: (14, 15), 4: (16, 17)}, ''dpch'': {512: (1,), 256: (3, 5, 7), 128: (9, 11), 64: (12,), 32:
  (13,), 16: (14,), 8: (15,), 4: (16,)}}[channel][sf].count(slot_format) }'
- ${ -40 <= level_db <= 20 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.downlink_transmitter_bc(
        ${sample_rate},
        ${scrambling_code},
        tfci.downlink_channel('${channel}', ${sf}, ${ovsf}, ${offset}),
        ${slot_format},
        ${level_db},
        ${gain},
        ${start_tag},
        ${length_tag})
  callbacks:
  - set_gain(${gain})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/transmitters.h>'
  declarations: gr::tfci::downlink_transmitter_bc::sptr ${id};
  make: |-
    this->${id} = gr::tfci::downlink_transmitter_bc::make(
        ${sample_rate},
        ${scrambling_code},
        {"${channel}", ${sf}, ${ovsf}, ${offset}},
        ${slot_format},
        ${level_db},
        ${gain},
        "${start_tag()}",
        "${length_tag()}");
  callbacks:
  - set_gain(${gain})
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']

documentation: |-
  Sends the SCH, the P-CPICH and a channel with a TFCI.

  In: 30 unpacked bits a frame, or 120 if the spreading factor is under 128.
  Out: pulse-shaped baseband.

  Scrambling Code: the primary code, 0 to 511.
  Channel, Spreading Factor, OVSF Code: the channel that carries the TFCI.
  Frame Offset: how long after the P-CPICH's its frame starts, in 256 chips.
  Slot Format: -1 takes the first that suits.
  Level: the channel's power over the P-CPICH's.
  Gain: at 1 the output never clips, and 0 switches it off.
  Start Tag: marks a word's first item, and realigns the stream.
  Length Tag: its value is rescaled.

file_format: 1
