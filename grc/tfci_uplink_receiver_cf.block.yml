id: tfci_uplink_receiver_cf
label: UMTS Uplink Receiver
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
- ${ 0 <= scrambling_code < 2 ** 24 }
- ${ slot_format in (0, 2) }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.uplink_receiver_cf(
        ${sample_rate},
        ${scrambling_code},
        ${slot_format},
        ${live},
        ${freq_offset},
        ${ppm})
  callbacks:
  - set_freq_offset(${freq_offset})
  - set_scrambling_code(${scrambling_code})
  - set_slot_format(${slot_format})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/receivers.h>'
  declarations: gr::tfci::uplink_receiver_cf::sptr ${id};
  make: |-
    this->${id} = gr::tfci::uplink_receiver_cf::make(
        ${sample_rate},
        ${scrambling_code},
        ${slot_format},
        ${live},
        ${freq_offset},
        ${ppm});
  callbacks:
  - set_freq_offset(${freq_offset})
  - set_scrambling_code(${scrambling_code})
  - set_slot_format(${slot_format})
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  Finds and follows an uplink DPCCH.

  In: baseband, within 120 kHz of the carrier. The tags rx_time and rx_freq declare gaps.
  Out: 30 soft bits a frame, tagged tfci_start, tfci_frame, tfci_sample, tfci_freq_offset, tfci_snr_db and tfci_cell. Nothing comes out without lock.
  Status: a dictionary with the state, the cell, the carrier offset and the SNR, at each change and every ten frames.

  Sample Rate: from 2 to 61.44 MS/s.
  Scrambling Code: the long code.
  Slot Format: 0, or 2 for a DPCCH with a feedback bit.
  Source: a recording is searched with nothing skipped. A live search skips input, so that it never holds the radio up.
  Frequency Offset: how far the carrier is above the input's centre, in Hz. A change costs the frame that is under way.
  Clock Error (ppm): how fast the radio's sample clock runs, if that is known.

  Sample Rate, Source and Clock Error cannot change while the flowgraph runs. The others can.

file_format: 1
