# SPDX-License-Identifier: GPL-3.0-or-later
from typing import Any, Callable, Iterable, NamedTuple, Optional, Sequence, Union

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike, NDArray

version: str
examples_from_package: str
_Integers = Optional[Iterable[int]]

class code:
    def __init__(self, name: str = ..., bits: Optional[int] = ..., length: int = ...) -> None: ...
    @property
    def name(self) -> str: ...
    @property
    def k(self) -> int: ...
    @property
    def n(self) -> int: ...
    @property
    def min_distance(self) -> int: ...
    @property
    def positions(self) -> list[int]: ...
    def weights(self) -> dict[int, int]: ...
    def generator(self) -> NDArray[np.uint8]: ...
    def mother(self) -> code: ...
    def resized(self, length: int) -> code: ...
    def select(self, positions: Iterable[int]) -> code: ...
    def subcode(self, rows: Iterable[int]) -> code: ...
    def encode(self, values: ArrayLike) -> NDArray[np.uint8]: ...

_Code = code

class code_family:
    name: str
    min_bits: int
    max_bits: int
    description: str

class designed(NamedTuple):
    code: _Code
    min_distance: int
    nearest: int
    part_distances: list[int]
    exhaustive: bool

class bound(NamedTuple):
    distance: int
    source: str

def design(
    code: _Code,
    length: int = ...,
    subcode: bool = ...,
    parts: int = ...,
    steps: int = ...,
    seed: int = ...,
    threads: int = ...,
    progress: Optional[Callable[[float, designed], object]] = ...,
) -> designed: ...
def distance_bound(n: int, k: int) -> bound: ...

class decoded(NamedTuple):
    value: NDArray[np.int16]
    confidence: NDArray[np.float32]
    valid: NDArray[np.bool_]

class posteriors(NamedTuple):
    value: NDArray[np.int16]
    probability: NDArray[np.float32]
    runner_up: NDArray[np.int16]
    bit_llrs: NDArray[np.float32]

class transform_place(NamedTuple):
    mask: int
    point: int
    sign: int

class _Searching:
    def set_allowed(self, allowed: _Integers) -> None: ...
    def set_false_alarm(self, false_alarm: Optional[float]) -> None: ...

class _Decoding(_Searching):
    def set_invert(self, invert: bool) -> None: ...

class decoder(_Decoding):
    def __init__(
        self,
        code: _Code,
        allowed: _Integers = ...,
        false_alarm: Optional[float] = ...,
        invert: bool = ...,
        kernel: str = ...,
    ) -> None: ...
    @property
    def code(self) -> _Code: ...
    @property
    def kernel(self) -> str: ...
    @property
    def false_alarm(self) -> float: ...
    @property
    def allowed(self) -> list[int]: ...
    @property
    def invert(self) -> bool: ...
    @property
    def masks(self) -> int: ...
    def stages(self, word: ArrayLike, mask: int = ..., hard: bool = ...) -> NDArray[np.float32]: ...
    def place(self, value: int) -> transform_place: ...
    def decode(self, soft: ArrayLike, hard: bool = ...) -> decoded: ...
    def decode_symbols(
        self, symbols: ArrayLike, gains: Optional[ArrayLike] = ..., modulation: str = ...
    ) -> decoded: ...
    def word_symbols(self, modulation: str = ...) -> int: ...
    def posterior(self, llrs: ArrayLike, scale: float = ..., hard: bool = ...) -> posteriors: ...
    def correlations(self, word: ArrayLike, hard: bool = ...) -> NDArray[np.float32]: ...

class interleaving:
    sources: NDArray[np.int32]
    frames: list[int]

def code_families() -> list[code_family]: ...
def custom_code(masks: Iterable[Union[str, Iterable[int]]], ones: bool = ...) -> code: ...
def kernels() -> list[str]: ...
def hard_split_map(dch_bits: int, draft: bool = ...) -> list[int]: ...
def hard_split_word(dch_bits: int, draft: bool = ...) -> code: ...
def frame_map(
    length: int, link: str = ..., gap_start: int = ..., gap_slots: int = ...
) -> list[int]: ...
def first_interleaving(
    segments: Sequence[int], prune: str = ..., keep_pruned: bool = ...
) -> interleaving: ...
def tdd_constellation(modulation: str = ...) -> Any: ...

# Simulation

class code_pair:
    name: str
    k: int
    n: int
    def __init__(self, bits: int = ..., length: int = ..., alternating: bool = ...) -> None: ...

class split_field:
    dch_bits: int
    field: str
    draft: bool
    length: int
    def __init__(
        self, dch_bits: int = ..., field: str = ..., draft: bool = ..., length: int = ...
    ) -> None: ...

class simulation_point(NamedTuple):
    ebn0_db: float
    words: int
    errors: int
    wer: float
    low: float
    high: float

def measured_point(ebn0_db: float, words: int, errors: int) -> simulation_point: ...

class simulator:
    def __init__(
        self,
        code: Union[code, code_pair, split_field],
        *,
        modulation: str = ...,
        hard: bool = ...,
        channel: str = ...,
        paths: int = ...,
        speed_kmh: float = ...,
        carrier_hz: float = ...,
        power_control: bool = ...,
        timing: str = ...,
        allowed: _Integers = ...,
        eb_bits: float = ...,
        symbols: bool = ...,
    ) -> None: ...
    def run(
        self,
        ebn0_db: float,
        errors: int = ...,
        words: int = ...,
        seed: int = ...,
        threads: int = ...,
        progress: Optional[Callable[[int, int], object]] = ...,
    ) -> simulation_point: ...

# Air interface

class downlink_channel:
    type: str
    sf: int
    ovsf: int
    offset: int
    def __init__(
        self, type: str = ..., sf: int = ..., ovsf: int = ..., offset: int = ...
    ) -> None: ...
    def frame_bits(self) -> int: ...
    def data_bits(self, slot_format: int = ..., gap_slots: int = ...) -> int: ...
    def tfci_position(self) -> int: ...

class tdd_channel:
    timeslot: int
    sf: int
    ovsf: int
    midamble: int
    midambles: int
    ss_tpc_symbols: int
    def __init__(
        self,
        timeslot: int = ...,
        sf: int = ...,
        ovsf: int = ...,
        midamble: int = ...,
        midambles: int = ...,
        ss_tpc_symbols: int = ...,
    ) -> None: ...

class cell(NamedTuple):
    scrambling_code: int
    sample: int
    carrier_offset_hz: float
    ec_io_db: float

class cell_finder:
    def __init__(
        self, sample_rate: float, freq_offset: float = ..., ppm: float = ..., link: str = ...
    ) -> None: ...
    def push(self, baseband: ArrayLike) -> None: ...
    def declare_gap(self, seconds: float = ...) -> None: ...
    def finish(self) -> list[cell]: ...
    def measured_rate(self) -> Optional[float]: ...

class cell_frame(NamedTuple):
    cell: int
    frame: int
    snr_db: float
    broadcast: NDArray[np.float32]
    code_power_db: NDArray[np.float32]
    delay_profile: NDArray[np.float32]

class code_channel(NamedTuple):
    cell: int
    sf: int
    ovsf: int
    offset: Optional[int]
    power_db: float
    kind: str
    has_tfci: Optional[bool]
    is_idle: bool
    symbols: NDArray[np.complex64]

class cell_monitor:
    def __init__(
        self,
        sample_rate: float,
        scrambling_code: Optional[int] = ...,
        freq_offset: float = ...,
        ppm: float = ...,
        lists_channels: bool = ...,
    ) -> None: ...
    def push(self, baseband: ArrayLike) -> list[cell_frame]: ...
    def declare_gap(self, seconds: float = ...) -> None: ...
    def finish(self) -> list[cell_frame]: ...
    def channels(self) -> list[code_channel]: ...
    def measured_rate(self) -> Optional[float]: ...

def find_cells(
    baseband: ArrayLike,
    sample_rate: float,
    freq_offset: float = ...,
    ppm: float = ...,
    link: str = ...,
) -> list[cell]: ...
def find_offsets(soft: ArrayLike, channel: downlink_channel, code: code) -> list[int]: ...
def scrambling_code(link: str, number: int) -> NDArray[np.complex64]: ...

# Blocks. Those with the same parameters share a private base here.

class _OfCode(gr.block):
    def __init__(self, code: code, start_tag: str = ..., length_tag: str = ...) -> None: ...

class _Split(gr.block):
    def __init__(
        self, dch_bits: int, draft: bool = ..., start_tag: str = ..., length_tag: str = ...
    ) -> None: ...

class _Ratio:
    def set_dch_bits(self, dch_bits: int) -> None: ...
    def dch_bits(self) -> int: ...

class _Psk8(gr.block):
    def __init__(
        self, bits: int, mode: str = ..., start_tag: str = ..., length_tag: str = ...
    ) -> None: ...

class _Frame(gr.block):
    def __init__(
        self, length: int = ..., link: str = ..., start_tag: str = ..., length_tag: str = ...
    ) -> None: ...

class _Tti(gr.block):
    def set_segments(self, segments: Iterable[int]) -> None: ...
    def set_prune(self, prune: str) -> None: ...

class _Interleaver(_Tti):
    def __init__(
        self,
        segments: Sequence[int],
        prune: str = ...,
        keep_pruned: bool = ...,
        marker: complex = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...

class _Deinterleaver(_Tti):
    def __init__(
        self,
        segments: Sequence[int],
        prune: str = ...,
        keep_pruned: bool = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...

class _Air(gr.block):
    def frame_bits(self) -> int: ...

class _Transmitter(_Air):
    def set_gain(self, gain: float) -> None: ...
    def data_bits(self, gap_slots: int = ...) -> int: ...
    def set_ebn0(self, ebn0_db: Optional[float], bits: int = ...) -> None: ...

class encoder_sb(_OfCode): ...
class correlator_ff(_OfCode): ...
class hard_split_puncturer_bb(_Split): ...
class hard_split_depuncturer_ff(_Split): ...
class hard_split_encoder_sb(_Split, _Ratio): ...
class psk8_repeater_puncturer_bb(_Psk8): ...
class psk8_combiner_ff(_Psk8): ...
class frame_mapper_bb(_Frame): ...
class frame_demapper_ff(_Frame): ...
class first_interleaver_bb(_Interleaver): ...
class first_interleaver_ff(_Interleaver): ...
class first_interleaver_cc(_Interleaver): ...
class first_deinterleaver_bb(_Deinterleaver): ...
class first_deinterleaver_ff(_Deinterleaver): ...
class first_deinterleaver_cc(_Deinterleaver): ...

class ifht_decoder_fs(gr.block, _Decoding):
    def __init__(
        self,
        code: code,
        allowed: _Integers = ...,
        false_alarm: Optional[float] = ...,
        invert: bool = ...,
        kernel: str = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...
    def kernel(self) -> str: ...

class posterior_decoder_fs(gr.block):
    def __init__(
        self,
        code: code,
        allowed: _Integers = ...,
        scale: float = ...,
        invert: bool = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...
    def set_allowed(self, allowed: _Integers) -> None: ...
    def set_scale(self, scale: float) -> None: ...
    def set_invert(self, invert: bool) -> None: ...

class error_rate_sf(gr.block):
    def __init__(self, window: int = ...) -> None: ...
    def reset(self) -> None: ...
    def words(self) -> int: ...
    def errors(self) -> int: ...

class hard_split_decoder_fs(gr.block, _Ratio):
    def __init__(
        self,
        dch_bits: int,
        draft: bool = ...,
        invert: bool = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...
    def set_invert(self, invert: bool) -> None: ...

class psk8_mapper_bc(gr.block):
    def __init__(
        self, modulation: str = ..., start_tag: str = ..., length_tag: str = ...
    ) -> None: ...

class psk8_demapper_cf(gr.block):
    def __init__(
        self,
        noise_power: float = ...,
        modulation: str = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...
    def set_noise_power(self, noise_power: float) -> None: ...
    def noise_power(self) -> float: ...

class psk8_decoder_cs(gr.block, _Searching):
    def __init__(
        self,
        code: code,
        allowed: _Integers = ...,
        false_alarm: Optional[float] = ...,
        modulation: str = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...

class _Channel:
    def set_ebn0_db(self, ebn0_db: float) -> None: ...
    def set_channel(self, channel: str) -> None: ...
    def set_speed_kmh(self, speed_kmh: float) -> None: ...

class channel_bf(gr.block, _Channel):
    def __init__(
        self,
        code: code,
        ebn0_db: float,
        modulation: str = ...,
        hard: bool = ...,
        channel: str = ...,
        speed_kmh: float = ...,
        timing: str = ...,
        paths: int = ...,
        eb_bits: float = ...,
        seed: int = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...
    def set_hard(self, hard: bool) -> None: ...

class channel_bc(gr.block, _Channel):
    def __init__(
        self,
        code: code,
        ebn0_db: float,
        modulation: str = ...,
        channel: str = ...,
        speed_kmh: float = ...,
        timing: str = ...,
        paths: int = ...,
        eb_bits: float = ...,
        seed: int = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...
    def noise_power(self) -> float: ...

class pdu_encoder(gr.block):
    def __init__(self, code: code) -> None: ...

class pdu_decoder(gr.block, _Decoding):
    def __init__(
        self,
        code: code,
        allowed: _Integers = ...,
        false_alarm: Optional[float] = ...,
        invert: bool = ...,
        kernel: str = ...,
    ) -> None: ...

class fec_encoder:
    @staticmethod
    def make(code: code) -> Any: ...

class fec_decoder:
    @staticmethod
    def make(code: code, allowed: _Integers = ..., invert: bool = ...) -> Any: ...

class uplink_transmitter_bc(_Transmitter):
    def __init__(
        self,
        sample_rate: float,
        scrambling_code: int,
        slot_format: int = ...,
        dpdch_sf: int = ...,
        control_gain: int = ...,
        data_gain: int = ...,
        gain: float = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...

class downlink_transmitter_bc(_Transmitter):
    def __init__(
        self,
        sample_rate: float,
        scrambling_code: int,
        channel: downlink_channel = ...,
        slot_format: int = ...,
        level_db: float = ...,
        gain: float = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...

class tdd_transmitter_bc(_Transmitter):
    def __init__(
        self,
        sample_rate: float,
        code: code,
        scrambling_code: int = ...,
        channel: tdd_channel = ...,
        level_db: float = ...,
        gain: float = ...,
        start_tag: str = ...,
        length_tag: str = ...,
    ) -> None: ...

class _Receiver(_Air):
    def locked(self) -> bool: ...
    def set_freq_offset(self, freq_offset: float) -> None: ...
    def set_scrambling_code(self, scrambling_code: int) -> None: ...
    def set_tfci_code(self, tfci_code: code) -> None: ...
    def set_withholding(self, withholds: bool) -> None: ...

class _FddReceiver(_Receiver):
    def set_gap(self, gap: Optional[Sequence[int]]) -> None: ...

class uplink_receiver_cf(_FddReceiver):
    def __init__(
        self,
        sample_rate: float,
        scrambling_code: int,
        slot_format: int = ...,
        live: bool = ...,
        freq_offset: float = ...,
        ppm: float = ...,
        dpdch_sf: int = ...,
        gap: Optional[Sequence[int]] = ...,
    ) -> None: ...
    def set_slot_format(self, slot_format: int) -> None: ...

class downlink_receiver_cf(_FddReceiver):
    def __init__(
        self,
        sample_rate: float,
        scrambling_code: int = ...,
        channel: downlink_channel = ...,
        live: bool = ...,
        freq_offset: float = ...,
        ppm: float = ...,
        slot_format: int = ...,
        gap: Optional[Sequence[int]] = ...,
    ) -> None: ...
    def set_channel(self, channel: downlink_channel) -> None: ...

class tdd_receiver_cf(_Receiver):
    def __init__(
        self,
        sample_rate: float,
        code: code,
        scrambling_code: int = ...,
        channel: tdd_channel = ...,
        live: bool = ...,
        freq_offset: float = ...,
        ppm: float = ...,
    ) -> None: ...
    def set_channel(self, channel: tdd_channel) -> None: ...

# The link tester

def pattern_values(bits: int, count: int, first: int = ...) -> NDArray[np.int16]: ...

class pattern_counter:
    def __init__(self, bits: int) -> None: ...
    def push(self, value: int, frame_number: Optional[int] = ...) -> list[tuple[int, bool]]: ...
    def finish(self) -> list[tuple[int, bool]]: ...
    def open_frames(self) -> int: ...
    def in_step(self) -> bool: ...

class pattern_source_s(gr.block):
    def __init__(self, bits: int = ...) -> None: ...

class pattern_checker_s(gr.block):
    def __init__(self, bits: int = ...) -> None: ...
    def in_step(self) -> bool: ...
    def right(self) -> int: ...
    def wrong(self) -> int: ...
    def lost(self) -> int: ...
    def reset(self) -> None: ...

# Transport channels

class transport_channel:
    name: str
    tti_ms: int
    coding: str
    crc_bits: int
    rate_matching: int
    formats: list[tuple[int, int]]

class transport_link:
    link: str
    channel: str
    sf: int
    slot_format: int
    prune: str
    def __init__(
        self,
        link: str = ...,
        channel: str = ...,
        sf: int = ...,
        slot_format: int = ...,
        prune: str = ...,
    ) -> None: ...

class transport_formats:
    def __init__(self, text: str) -> None: ...
    @property
    def text(self) -> str: ...
    @property
    def channels(self) -> list[transport_channel]: ...
    @property
    def positions(self) -> str: ...
    @property
    def ctfcs(self) -> list[int]: ...
    @property
    def control_gain(self) -> int: ...
    def combination(self, tfci: int) -> list[int]: ...
    def complete(self, link: transport_link = ...) -> transport_link: ...

class transport_frame(NamedTuple):
    tfci: int
    bits: NDArray[np.uint8]
    gap: tuple[int, ...]

class transport_block(NamedTuple):
    channel: str
    frame: int
    tfci: int
    block: int
    bits: NDArray[np.uint8]
    crc: Optional[bool]
    lost_frames: int

class transport_sender:
    def __init__(
        self,
        formats: transport_formats,
        link: transport_link = ...,
        gap: _Integers = ...,
        gap_every: int = ...,
        tti_offset: int = ...,
    ) -> None: ...
    def add(self, channel: str, bits: ArrayLike) -> None: ...
    def waiting(self) -> int: ...
    def has_more(self) -> bool: ...
    def next(self) -> transport_frame: ...
    def unchecked_stand_ins(self) -> int: ...

class transport_receiver:
    def __init__(
        self, formats: transport_formats, link: transport_link = ..., kernel: str = ...
    ) -> None: ...
    def push(
        self,
        frame: int,
        word: ArrayLike,
        data: ArrayLike,
        gap: _Integers = ...,
        snr_db: float = ...,
    ) -> list[transport_block]: ...
    def finish(self) -> list[transport_block]: ...
    def guessed_blocks(self) -> int: ...

class transport_simulator:
    def __init__(
        self,
        formats: transport_formats,
        link: transport_link = ...,
        *,
        gap: _Integers = ...,
        gap_every: int = ...,
        gap_loss_db: float = ...,
        tfci: str = ...,
        channel: str = ...,
        paths: int = ...,
        speed_kmh: float = ...,
        carrier_hz: float = ...,
        power_control: bool = ...,
        allowed: _Integers = ...,
    ) -> None: ...
    def run(
        self,
        ebn0_db: float,
        errors: int = ...,
        words: int = ...,
        seed: int = ...,
        threads: int = ...,
        progress: Optional[Callable[[int, int], object]] = ...,
    ) -> list[simulation_point]: ...

class transport_encoder(gr.block):
    def __init__(
        self,
        formats: transport_formats,
        link: transport_link = ...,
        live: bool = ...,
        gap: _Integers = ...,
        gap_every: int = ...,
    ) -> None: ...

class transport_decoder(gr.block):
    def __init__(self, formats: transport_formats, link: transport_link = ...) -> None: ...
