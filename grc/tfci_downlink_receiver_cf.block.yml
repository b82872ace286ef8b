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

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: float

asserts:
- ${ 4e6 <= sample_rate <= 61.44e6 }
- ${ -1 <= scrambling_code <= 511 }
- ${ sf in (4, 8, 16, 32, 64, 128, 256) or (sf == 512 and channel == 'dpch') }
- ${ 1 + sf // 512 <= ovsf < sf }
- ${ 0 <= offset <= 149 }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.downlink_receiver_cf(
        ${sample_rate},
        ${scrambling_code},
        tfci.downlink_channel('${channel}', ${sf}, ${ovsf}, ${offset}),
        ${live})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/receivers.h>'
  declarations: gr::tfci::downlink_receiver_cf::sptr ${id};
  make: |-
    this->${id} = gr::tfci::downlink_receiver_cf::make(
        ${sample_rate},
        ${scrambling_code},
        {"${channel}", ${sf}, ${ovsf}, ${offset}},
        ${live});
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  Finds and follows a cell, and despreads a channel's TFCI.

  In: baseband at 4 to 61.44 MS/s, within 50 kHz of the carrier.
  Out: 30 soft bits a frame, or 120 if the spreading factor is under 128, tagged tfci_start, tfci_sample, tfci_freq_offset, tfci_snr_db and tfci_cell. Nothing comes out without lock.

  Scrambling Code: the primary code, or -1 for the strongest cell.
  Channel, Spreading Factor, OVSF Code: the channel that carries the TFCI.
  Frame Offset: how long after the P-CPICH's its frame starts, in 256 chips. `gr_tfci receive` can find it.
  Source: a recording is searched with nothing skipped. A live search skips input, so that it never holds the radio up.

file_format: 1
