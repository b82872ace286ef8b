# SPDX-License-Identifier: GPL-3.0-or-later
"""A link's settings, and the blocks at its two ends."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Optional, Union

from . import radio, tfci_python as tfci
from .messages import warn
from .word import Word

_WORD_BITS = 32
_UPLINK_FRAME_BITS = 30
_FRAME_CHIPS = 38400
_STANDARD_CUT = 2  # A frame of 30 bits costs the standard's code this much distance.


@dataclass(frozen=True)
class FddLink:
    name: str
    scrambling_code: Optional[int]
    channel: tfci.downlink_channel
    slot_format: int
    gap: tuple[int, ...]
    # For transport channels:
    has_data: bool = False
    dpdch_sf: int = 0
    control_gain: int = 15

    band = radio.FDD
    modulation = "bpsk"  # The simulator takes the bits of both FDD links as BPSK.

    @property
    def frame_bits(self) -> int:
        return _UPLINK_FRAME_BITS if self.name == "uplink" else self.channel.frame_bits()

    @property
    def is_broadcast(self) -> bool:
        return self.name == "downlink" and self.channel.type == "p-ccpch"

    @property
    def title(self) -> str:
        return f"FDD {self.name}"

    @property
    def settings_to_check(self) -> str:
        own = "--slot-format" if self.name == "uplink" else "--channel, --sf, --ovsf, --offset"
        return own + ", --gap, --code and --bits"

    @property
    def given_offset(self) -> Optional[int]:
        return None if self.channel.offset < 0 else self.channel.offset

    def data_bits(self, gap: tuple[int, ...]) -> int:
        """Those that are read of a frame with this part of a gap."""
        if not self.has_data:
            return 0
        if self.name == "uplink":
            return _FRAME_CHIPS // self.dpdch_sf
        return self.channel.data_bits(self.slot_format, gap[1] if gap else 0)

    def sent_word(self, word: Word) -> Word:
        """The word resized to a frame, or with a gap to the 32 bits that the frame mapper takes.

        It warns if a frame costs the code more distance than it costs the standard's code.
        """
        sent = word.resized(_WORD_BITS if self.gap else self.frame_bits)
        whole, cut = word.code.min_distance, sent.resized(self.frame_bits).code.min_distance
        if cut < whole - _STANDARD_CUT or (cut == 0 and whole > 0):
            kept = min(sent.code.n, self.frame_bits)
            result = ", so some values share a word" if cut == 0 else ""
            warn(
                f"a frame has room for {kept} of the code's {word.code.n} bits, which cuts its"
                f" distance from {whole} to {cut}{result}"
            )
        return sent

    def transmitter(self, rate: float, dpdch_sf: int, level_db: float) -> Any:
        number = self.scrambling_code or 0
        if self.name == "uplink":
            return tfci.uplink_transmitter_bc(
                rate, number, self.slot_format, self.dpdch_sf or dpdch_sf, self.control_gain
            )
        return tfci.downlink_transmitter_bc(rate, number, self.channel, self.slot_format, level_db)

    def receiver(
        self, rate: float, code: tfci.code, live: bool, shift_hz: float, ppm: float
    ) -> Any:
        number = -1 if self.scrambling_code is None else self.scrambling_code
        block: Any
        if self.name == "uplink":
            block = tfci.uplink_receiver_cf(
                rate, number, self.slot_format, live, shift_hz, ppm, self.dpdch_sf
            )
        else:
            slot_format = self.slot_format if self.has_data else -1
            block = tfci.downlink_receiver_cf(
                rate, number, self.channel, live, shift_hz, ppm, slot_format
            )
        if not self.is_broadcast:
            block.set_tfci_code(code)
        block.set_gap(self.gap)
        return block


@dataclass(frozen=True)
class TddLink:
    scrambling_code: Optional[int]
    channel: tfci.tdd_channel
    code: tfci.code

    name = "tdd"
    title = "1.28 Mcps TDD"
    band = radio.TDD
    gap = ()
    is_broadcast = False
    given_offset = None
    settings_to_check = (
        "--timeslot, --midamble, --midambles, --sf, --ovsf, --ss-tpc-symbols, --code and --bits"
    )

    @property
    def frame_bits(self) -> int:
        return self.code.n

    @property
    def modulation(self) -> str:
        return "8psk" if self.code.n % 3 == 0 else "qpsk"

    def data_bits(self, gap: tuple[int, ...]) -> int:
        return 0

    def sent_word(self, word: Word) -> Word:
        return word

    def transmitter(self, rate: float, dpdch_sf: int, level_db: float) -> Any:
        number = self.scrambling_code or 0
        return tfci.tdd_transmitter_bc(rate, self.code, number, self.channel, level_db)

    def receiver(
        self, rate: float, code: tfci.code, live: bool, shift_hz: float, ppm: float
    ) -> Any:
        number = -1 if self.scrambling_code is None else self.scrambling_code
        return tfci.tdd_receiver_cf(rate, code, number, self.channel, live, shift_hz, ppm)


Link = Union[FddLink, TddLink]


def _or_usual(given: Optional[int], usual: int) -> int:
    return usual if given is None else given


class LinkOptions(NamedTuple):
    """A link as a user gives it. None takes the default."""

    link: str = "downlink"
    scrambling_code: Optional[int] = None
    channel: Optional[str] = None
    sf: Optional[int] = None
    ovsf: Optional[int] = None
    offset: Optional[int] = None
    slot_format: Optional[int] = None
    gap: Optional[tuple[int, ...]] = None
    timeslot: int = 4
    midamble: int = 1
    midambles: int = 8
    ss_tpc_symbols: int = 0

    @property
    def names_no_channel(self) -> bool:
        return all(
            own is None
            for own in (self.channel, self.sf, self.ovsf, self.offset, self.slot_format, self.gap)
        )

    def make(self, word: Word, usual_offset: int) -> Link:
        if self.link == "tdd":
            sf, ovsf = _or_usual(self.sf, 16), _or_usual(self.ovsf, 0)
            place = tfci.tdd_channel(
                self.timeslot, sf, ovsf, self.midamble, self.midambles, self.ss_tpc_symbols
            )
            return TddLink(self.scrambling_code, place, word.code)
        channel = tfci.downlink_channel(
            self.channel or ("dpch" if self.sf == 512 or self.gap else "s-ccpch"),
            _or_usual(self.sf, 64),
            _or_usual(self.ovsf, 1),
            _or_usual(self.offset, usual_offset),
        )
        usual_format = 0 if self.link == "uplink" else -1  # -1 asks for the first that suits.
        slot_format = _or_usual(self.slot_format, usual_format)
        return FddLink(self.link, self.scrambling_code, channel, slot_format, self.gap or ())


TDD_OPTIONS = ("timeslot", "midamble", "midambles", "ss_tpc_symbols")
OPTIONS_OF_LINK = {
    "uplink": ("dpdch_sf", "slot_format", "gap"),
    "downlink": ("channel", "sf", "ovsf", "offset", "level", "slot_format", "gap"),
    "tdd": ("sf", "ovsf", "level", "symbols", *TDD_OPTIONS),
}


def links_needed_by(option: str, link: str) -> str:
    """Names the links that have this option, unless `link` does or all do."""
    links = [name for name, own in OPTIONS_OF_LINK.items() if option in own]
    return "" if link in links else " or ".join(links)
