id: tfci_error_rate_sf
label: Word Error Rate
category: '[TFCI]/Instruments'
flags: [python, cpp]

parameters:
- id: window
  label: Window
  dtype: int
  default: '0'

inputs:
- label: sent
  domain: stream
  dtype: short
- label: decoded
  domain: stream
  dtype: short

outputs:
- domain: stream
  dtype: float

asserts:
- ${ 0 <= window <= 2 ** 26 }

templates:
  imports: from gnuradio import tfci
  make: tfci.error_rate_sf(${window})

cpp_templates:
  includes:
  - '#include <gnuradio/tfci/error_rate_sf.h>'
  declarations: gr::tfci::error_rate_sf::sptr ${id};
  make: this->${id} = gr::tfci::error_rate_sf::make(${window});
  packages: [gnuradio-tfci]
  link: ['gnuradio::gnuradio-tfci']

documentation: |-
  Compares two streams of values.

  In: the values sent, and those decoded.
  Out: the word error rate after each word.

  Window: the rate is over this many of the latest words; 0 is all.

file_format: 1
