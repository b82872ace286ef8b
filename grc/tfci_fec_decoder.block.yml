id: tfci_fec_decoder
label: TFCI Decoder Definition
category: '[TFCI]/Packets'
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: enum
  default: fdd
  options: [fdd, fdd-draft, split, split-draft, tdd-qpsk, tdd-8psk, tdd-8psk-repeat, cqi, nr]
- id: bits
  label: Bits
  dtype: int
  default: '10'
- id: length
  label: Length
  dtype: int
  default: '0'
  hide: ${ 'all' if mother == 'True' else 'none' if length else 'part' }
- id: mother
  label: Mother Word
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if mother == 'True' else 'part' }
- id: positions
  label: Positions
  dtype: int_vector
  default: '[]'
  hide: ${ 'none' if len(positions) else 'part' }
- id: allowed
  label: Allowed Values
  dtype: int_vector
  default: '[]'
  hide: ${ 'none' if len(allowed) else 'part' }
- id: invert
  label: Invert
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if invert == 'True' else 'part' }
- id: ndim
  label: Parallelism
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
- id: dim1
  label: Dimension 1
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 1 else 'all' }
- id: dim2
  label: Dimension 2
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 2 else 'all' }

asserts:
- ${ 1 <= bits <= 10 or code == 'nr' }
- ${ 1 <= bits <= 9 or code not in ('split', 'split-draft') }
- ${ bits == 5 or code != 'cqi' }
- ${ 3 <= bits <= 11 or code != 'nr' }
- ${ 0 <= length <= 8192 }
- ${ len(positions) <= 8192 }
- ${ len(positions) == 0 or 0 <= min(positions) <= max(positions) < (tfci.code(code, bits).mother() if mother == 'True' else tfci.code(code, bits, length)).n }
- ${ len(allowed) == 0 or 0 <= min(allowed) <= max(allowed) < 2 ** bits }
- ${ dim1 >= 1 }
- ${ dim2 >= 1 }

value: ${ tfci.fec_decoder.make(tfci.code(code, bits, length)) }

templates:
  imports: from gnuradio import tfci
  var_make: self.${id} = ${id} = ${'[' * int(ndim)}tfci.fec_decoder.make(tfci.code('${code}', ${bits}, ${length})${'.mother()' if mother == 'True' else ''}${'.select(%s)' % positions if positions() else
    ''}, ${allowed}, ${invert})${''.join(' for _ in range(%s)]' % size for size in [dim2, dim1][2 - int(ndim):])}

documentation: |-
  A code for gr-fec's decoder blocks: k unpacked bits a word, a_0 first. Set their puncture pattern to '11', and use unpacked bits in the async blocks.

  Code, Bits: the code and its information bits; `gr_tfci codes` lists them.
  Length: cuts or cyclically repeats the word; 0 is the code's own.
  Mother Word: the word before puncturing or repetition.
  Positions: use only these bits of the word, in this order.
  Allowed Values, Invert: as in the IFHT Decoder.
  Parallelism: lists of coders, for threading and the BER curve generator.

file_format: 1
