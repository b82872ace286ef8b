# SPDX-License-Identifier: GPL-3.0-or-later
"""Transport formats on a physical channel, and the link that carries them."""

import dataclasses
from typing import NamedTuple, Optional

from . import tfci_python as tfci
from .link import FddLink, LinkOptions
from .word import Word


class Transport(NamedTuple):
    formats: tfci.transport_formats
    link: tfci.transport_link  # With its defaults filled in.

    @classmethod
    def on(
        cls,
        formats: tfci.transport_formats,
        options: LinkOptions,
        prune: str = "top",
        gap_every: int = 10**9,
    ) -> "Transport":
        """It refuses formats that do not fit."""
        slot_format = -1 if options.slot_format is None else options.slot_format
        channel = options.channel or ("dpch" if options.gap else "")
        link = formats.complete(
            tfci.transport_link(options.link, channel, options.sf or 0, slot_format, prune)
        )
        tfci.transport_sender(formats, link, options.gap or (), gap_every)
        return cls(formats, link)

    @property
    def is_broadcast(self) -> bool:
        return self.link.link == "downlink" and self.link.channel == "p-ccpch"

    def air_link(self, options: LinkOptions, usual_offset: int) -> FddLink:
        """The link of these options, with the defaults that the formats give."""
        physical = self.link
        if self.is_broadcast:
            fixed: dict[str, Optional[int]] = {
                "sf": 256,
                "ovsf": 1,
                "offset": 0,
                "slot_format": None,
            }
            for name, value in fixed.items():
                if getattr(options, name) not in (None, value):
                    raise ValueError(f"--{name.replace('_', '-')} cannot be used with the P-CCPCH")
            options = options._replace(channel="p-ccpch", sf=256, ovsf=1, offset=0)
        elif physical.link == "downlink":
            options = options._replace(
                channel=physical.channel, sf=physical.sf, slot_format=physical.slot_format
            )
        link = options.make(Word(tfci.code()), usual_offset)
        assert isinstance(link, FddLink)
        return dataclasses.replace(
            link,
            has_data=not self.is_broadcast,
            dpdch_sf=physical.sf if physical.link == "uplink" else 0,
            control_gain=self.formats.control_gain,
        )
