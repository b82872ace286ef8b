# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the downlink channel that is being read with those that the cell has."""

from typing import Optional

from .. import tfci_python as tfci
from .channel_list import code_name

_KINDS = {
    "p-cpich": "the common pilot (P-CPICH)",
    "p-ccpch": "the broadcast channel (P-CCPCH)",
    "pich": "the paging indicator channel (PICH)",
    "s-ccpch": "an S-CCPCH",
    "dpch": "a DPCH",
    "other": "a channel of no known kind",
}


def _overlap(one: tfci.code_channel, other: tfci.downlink_channel) -> bool:
    least = min(one.sf, other.sf)
    return one.ovsf * least // one.sf == other.ovsf * least // other.sf


class ChannelAdvice:
    def __init__(self, wanted: tfci.downlink_channel, channels: list[tfci.code_channel]) -> None:
        self._wanted = wanted
        self.overlapping = [one for one in channels if _overlap(one, wanted)]
        self.own = next((one for one in self.overlapping if one.sf == wanted.sf), None)
        # A common channel comes first, as its data are no one user's.
        carriers = [
            one for one in channels if one.has_tfci and one.kind != "other" and one is not self.own
        ]
        self.other = max(
            carriers, key=lambda one: (one.kind == "s-ccpch", one.power_db), default=None
        )

    @property
    def choice(self) -> str:
        """Names the other channel, with the options that read it."""
        assert self.other
        one = self.other
        offset = "" if one.offset is None else f" --offset {one.offset}"
        options = f"--channel {one.kind} --sf {one.sf} --ovsf {one.ovsf}{offset}"
        return f"{_KINDS[one.kind]} on {code_name(one)} ({options})"

    def warning(self, has_values: bool, knows_words: bool) -> Optional[str]:
        """`knows_words` is whether a TFCI here would have been recognised as one."""
        own, name = self.own, code_name(self._wanted)
        if own and own.has_tfci is False and (knows_words or own.kind in ("pich", "p-ccpch")):
            said = f"{name} is {_KINDS[own.kind]}, which has no TFCI" + (
                ", so these values mean nothing" if has_values else ""
            )
        elif (
            own
            and own.kind in ("s-ccpch", "dpch")
            and own.has_tfci
            and own.kind != self._wanted.type
        ):
            return f"{name} is {_KINDS[own.kind]}, at another offset; give --channel {own.kind}"
        elif (
            own and own.has_tfci is None and knows_words and (own.kind == "dpch" or not has_values)
        ):
            said = f"{name} is {_KINDS[own.kind]}, and is too weak to show whether it has a TFCI"
        elif not own and len(self.overlapping) == 1 and not self.overlapping[0].is_idle:
            (near,) = self.overlapping
            said = f"{name} is no channel's code: {_KINDS[near.kind]} is on {code_name(near)}"
        elif not self.overlapping and not has_values:
            said = f"nothing is on {name}"
        else:
            return None
        hint = (
            f"For a TFCI, read {self.choice}"
            if self.other
            else "gr_tfci channels lists the cell's channels"
        )
        return f"{said}. {hint}"
