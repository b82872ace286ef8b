id: tfci_tdd_constellation
label: TDD Constellation
category: '[TFCI]/8PSK'
flags: [show_id, python]

parameters:
- id: modulation
  label: Modulation
  dtype: enum
  default: 8psk
  options: [8psk, qpsk]
  option_labels: [8PSK, QPSK]

value: ${ tfci.tdd_constellation(modulation) }

templates:
  imports: from gnuradio import tfci
  var_make: self.${id} = ${id} = tfci.tdd_constellation('${modulation}')

documentation: The TDD symbols of TS 25.223 as a constellation object, for gr-digital's blocks. The earlier bit is a label's more significant one.

file_format: 1
