id: tfci_downlink_receiver_cf
label: UMTS Downlink Receiver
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
  default: '-1'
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
- id: live
  label: Source
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Recording, Live radio]
- id: freq_offset
  label: Frequency Offset
  dtype: real
  default: '0'
- id: ppm
  label: Clock Error (ppm)
  dtype: real
  default: '0'
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: float
- domain: message
  id: status
  optional: true

asserts:
- ${ 2e6 <= sample_rate <= 61.44e6 }
- ${ abs(freq_offset) <= sample_rate / 2 }
- ${ abs(ppm) <= 1e4 }
- ${ -1 <= scrambling_code <= 511 }
- ${ sf in (4, 8, 16, 32, 64, 128, 256) or (sf == 512 and channel == 'dpch') }
- ${ 1 + sf // 512 <= ovsf < sf }
- ${ -1 <= offset <= 149 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.downlink_receiver_cf(
        ${sample_rate},
        ${scrambling_code},
        tfci.downlink_channel('${channel}', ${sf}, ${ovsf}, ${offset}),
        ${live},
        ${freq_offset},
        ${ppm})
  callbacks:
  - set_freq_offset(${freq_offset})
  - set_scrambling_code(${scrambling_code})
  - set_channel(tfci.downlink_channel('${channel}', ${sf}, ${ovsf}, ${offset}))

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/receivers.h>'
  declarations: gr::tfci::downlink_receiver_cf::sptr ${id};
  make: |-
    this->${id} = gr::tfci::downlink_receiver_cf::make(
        ${sample_rate},
        ${scrambling_code},
        {"${channel}", ${sf}, ${ovsf}, ${offset}},
        ${live},
        ${freq_offset},
        ${ppm});
  callbacks:
  - set_freq_offset(${freq_offset})
  - set_scrambling_code(${scrambling_code})
  - set_channel({"${channel}", ${sf}, ${ovsf}, ${offset}})
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  Finds and follows a cell with one antenna or two, and despreads a channel's TFCI.

  In: baseband, within 120 kHz of the carrier. The tags rx_time and rx_freq declare gaps.
  Out: 30 soft bits a frame, or 120 if the spreading factor is under 128, tagged tfci_start, tfci_frame, tfci_sample, tfci_freq_offset, tfci_snr_db and tfci_cell. Nothing comes out without lock.
  Status: a dictionary with the state, the cell, the carrier offset and the SNR, at each change and every ten frames.

  Sample Rate: from 2 to 61.44 MS/s.
  Scrambling Code: the primary code, or -1 for the strongest cell.
  Channel, Spreading Factor, OVSF Code: the channel that carries the TFCI.
  Frame Offset: how long after the P-CPICH's its frame starts, in 256 chips, or -1 to search for it. The search needs words of the fdd code, and holds frames back until it is sure of them.
  Source: a recording is searched with nothing skipped. A live search skips input, so that it never holds the radio up.
  Frequency Offset: how far the carrier is above the input's centre, in Hz. A change costs the frame that is under way.
  Clock Error (ppm): how fast the radio's sample clock runs, if that is known.

  Sample Rate, Source and Clock Error cannot change while the flowgraph runs. The others can, as long as a frame keeps its count of bits.

file_format: 1
