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

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: float

asserts:
- ${ 4e6 <= sample_rate <= 61.44e6 }
- ${ 0 <= scrambling_code < 2 ** 24 }
- ${ slot_format in (0, 2) }

templates:
  imports: from gnuradio import tfci
  make: |-
    tfci.uplink_receiver_cf(
        ${sample_rate},
        ${scrambling_code},
        ${slot_format},
        ${live})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/receivers.h>'
  declarations: gr::tfci::uplink_receiver_cf::sptr ${id};
  make: |-
    this->${id} = gr::tfci::uplink_receiver_cf::make(
        ${sample_rate},
        ${scrambling_code},
        ${slot_format},
        ${live});
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']
  translations:
    \bTrue\b: 'true'
    \bFalse\b: 'false'

documentation: |-
  Finds and follows an uplink DPCCH.

  In: baseband at 4 to 61.44 MS/s, within 50 kHz of the carrier.
  Out: 30 soft bits a frame, tagged tfci_start, tfci_sample, tfci_freq_offset, tfci_snr_db and tfci_cell. Nothing comes out without lock.

  Scrambling Code: the long code.
  Source: a recording is searched with nothing skipped. A live search skips input, so that it never holds the radio up.

file_format: 1
