# SPDX-License-Identifier: GPL-3.0-or-later
"""A link's settings, and the blocks at its two ends."""

from dataclasses import dataclass
from typing import Any, Optional, Union

from . import radio, tfci_python as tfci
from .messages import warn
from .word import Word

_WORD_BITS = 32
_UPLINK_FRAME_BITS = 30
_STANDARD_CUT = 2  # A frame of 30 bits costs the standard's code this much distance.


@dataclass(frozen=True)
class FddLink:
    name: str
    scrambling_code: Optional[int]
    channel: tfci.downlink_channel
    slot_format: int
    gap: tuple[int, ...]

    band = radio.FDD
    modulation = "bpsk"  # The simulator takes the bits of both FDD links as BPSK.

    @property
    def frame_bits(self) -> int:
        return _UPLINK_FRAME_BITS if self.name == "uplink" else self.channel.frame_bits()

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
            return tfci.uplink_transmitter_bc(rate, number, self.slot_format, dpdch_sf)
        return tfci.downlink_transmitter_bc(rate, number, self.channel, self.slot_format, level_db)

    def receiver(self, rate: float, code: tfci.code, *live_and_tuning: Any) -> Any:
        number = -1 if self.scrambling_code is None else self.scrambling_code
        block: Any
        if self.name == "uplink":
            block = tfci.uplink_receiver_cf(rate, number, self.slot_format, *live_and_tuning)
        else:
            block = tfci.downlink_receiver_cf(rate, number, self.channel, *live_and_tuning)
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

    def sent_word(self, word: Word) -> Word:
        return word

    def transmitter(self, rate: float, dpdch_sf: int, level_db: float) -> Any:
        number = self.scrambling_code or 0
        return tfci.tdd_transmitter_bc(rate, self.code, number, self.channel, level_db)

    def receiver(self, rate: float, code: tfci.code, *live_and_tuning: Any) -> Any:
        number = -1 if self.scrambling_code is None else self.scrambling_code
        return tfci.tdd_receiver_cf(rate, code, number, self.channel, *live_and_tuning)


Link = Union[FddLink, TddLink]
