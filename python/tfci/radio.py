# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets a radio up for UMTS, with only what it offers. None of this has been tried on hardware."""

import bisect
import ctypes
import math
import os
import sys
from typing import Any, NamedTuple, Optional

from .grc import is_editing

LICENCE_WARNING = "UMTS bands are licensed. Transmit only into a cable or a shielded box"

_MOST_TUNING_ERROR_HZ = 50e3
_RATE_SLACK = 10e-6  # A radio that is asked for a limit may read it back rounded.


class Quirks(NamedTuple):
    """What a driver's source shows, and SoapySDR's interface does not."""

    most_usual_rate: float = math.inf  # What its USB link carries without loss.
    usual_gain_db: Optional[float] = None  # To receive.
    most_gain_db: float = math.inf  # To receive.
    tells_overflows: bool = True
    has_free_clock: bool = False  # It lists only the rates of its present master clock.


# By a part of the driver's name.
_QUIRKS = {
    # Over 51 dB its RF amplifier is on, which a strong signal destroys. Its LNA has steps of 8 dB.
    "hackrf": Quirks(usual_gain_db=48, most_gain_db=111),
    "rtlsdr": Quirks(most_usual_rate=2.4e6),
    "pluto": Quirks(most_usual_rate=5e6, tells_overflows=False),
    "lime": Quirks(tells_overflows=False),
    "uhd": Quirks(has_free_clock=True),
}


def _values_of(arguments: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in arguments.split(",")]
    return {key.strip(): value.strip() for key, _, value in pairs}


def quirks_of(arguments: str) -> Quirks:
    values = _values_of(arguments)
    driver = values.get("remote:driver", values.get("driver", ""))
    return next((quirks for part, quirks in _QUIRKS.items() if part in driver), Quirks())


def is_within(rate: float, limits: tuple[float, float]) -> bool:
    return limits[0] * (1 - _RATE_SLACK) <= rate <= limits[1] * (1 + _RATE_SLACK)


class Band(NamedTuple):
    """What a link needs of a radio."""

    usual_rate: float
    channel_hz: float
    received_rates: tuple[float, float]
    sent_rates: tuple[float, float]


FDD = Band(7.68e6, 5e6, (2e6, 61.44e6), (5e6, 122.88e6))
TDD = Band(2.56e6, 1.6e6, (1.92e6, 20.48e6), (2e6, 122.88e6))


class Span(NamedTuple):
    """Values that a radio offers. A step of 0 is every value."""

    least: float
    most: float
    step: float = 0

    def around(self, wanted: float) -> list[float]:
        """The offered values that are nearest to `wanted`, below it and above it."""
        inside = min(max(wanted, self.least), self.most)
        if self.step <= 0:
            return [inside]
        steps = (inside - self.least) / self.step
        return [min(self.most, self.least + f(steps) * self.step) for f in (math.floor, math.ceil)]


class Settings(NamedTuple):
    """What to ask a radio for, and what it then gives. The defaults stand in while GRC edits."""

    asked_rate: float = FDD.usual_rate
    rate: float = FDD.usual_rate
    frequency_hz: float = 0
    antenna: str = ""
    bandwidth_hz: float = 0
    least_gain_db: float = 0
    most_gain_db: float = 60
    removes_dc: bool = False
    usual_gain_db: float = 30
    iq_balance: complex = 0

    def __str__(self) -> str:
        antenna = f", antenna {self.antenna}" if self.antenna else ""
        return f"{self.rate / 1e6:.7g} MS/s at {self.frequency_hz / 1e6:.10g} MHz{antenna}"


def _in_millions(spans: list[Span]) -> str:
    texts = []
    for least, most, step in spans:
        text = f"{least / 1e6:g}"
        if most > least:
            text += f" to {most / 1e6:g}"
            if step >= 1e3:
                text += f" in steps of {step / 1e6:g}"
        texts.append(text)
    return ", ".join(texts)


class RateNotOffered(ValueError):
    """The link could use the rate, but the radio does not list it."""


def choose_rate(
    offered: list[Span], transmits: bool, asked: Optional[float], driver: str, band: Band = FDD
) -> float:
    """The sample rate to ask a radio for. It refuses an `asked` rate that is not offered.

    Without `asked`, it is the rate nearest to the usual one, and if possible holds the channel.
    A range's step is only a suggestion, so the radio is asked for any rate in it.
    """
    limits = least, most = band.sent_rates if transmits else band.received_rates
    usual = min(band.usual_rate, quirks_of(f"driver={driver}").most_usual_rate)
    wanted = usual if asked is None else asked
    near = sorted({min(max(wanted, span.least), span.most) for span in offered})
    best = min(
        (rate for rate in near if is_within(rate, limits)),
        key=lambda rate: (rate < min(wanted, band.channel_hz), abs(rate - wanted)),
        default=None,
    )
    if best is not None and (asked is None or abs(best - asked) < 1):
        return best
    usable = f"the rate must be from {least / 1e6:g} to {most / 1e6:g} MS/s"
    if asked is not None and not is_within(asked, limits):
        raise ValueError(usable)
    place = bisect.bisect(near, wanted)
    nearest = " and ".join(f"{rate / 1e6:.7g}" for rate in near[max(0, place - 1) : place + 1])
    if asked is None:
        raise ValueError(f"{usable}, and the radio comes no nearer than {nearest} MS/s")
    raise RateNotOffered(
        f"the rate is {asked / 1e6:g} MS/s, and the radio comes no nearer than {nearest} MS/s"
    )


def _checked_rate(given: float, transmits: bool, band: Band) -> float:
    """Refuses a rate that was read back, if the link cannot use it."""
    return choose_rate([Span(given, given)], transmits, None, "", band)


def choose_bandwidth(offered: list[Span], rate: float, band: Band = FDD) -> float:
    """The widest filter that is no wider than the rate, unless that would cut the channel.

    Returns 0 if the radio has no filter.
    """
    near = [width for span in offered for width in span.around(rate)]
    return min(
        near,
        key=lambda width: (width < min(rate, band.channel_hz), width > rate, abs(width - rate)),
        default=0,
    )


def _check_frequency(offered: list[Span], frequency_hz: float) -> None:
    if offered and not any(span.least <= frequency_hz <= span.most for span in offered):
        raise ValueError(
            f"the frequency is {frequency_hz:g} Hz, and the radio offers"
            f" {_in_millions(offered)} MHz"
        )


def _check_antenna(offered: list[str], antenna: str) -> None:
    if antenna and antenna not in offered:
        names = ", ".join(map(repr, offered)) or "no choice"
        raise ValueError(f"the antenna is {antenna!r}, and the radio offers {names}")


def _checked_tuning(asked_hz: float, given_hz: float) -> float:
    if not abs(given_hz - asked_hz) <= _MOST_TUNING_ERROR_HZ:
        raise ValueError(f"the radio tuned to {given_hz:.10g} Hz, and not to {asked_hz:.10g}")
    return given_hz


def soapy_modules() -> list[str]:
    """Lists the files of SoapySDR's drivers, without loading them."""
    from gnuradio.soapy import soapy_python

    library, count = ctypes.CDLL(soapy_python.__file__), ctypes.c_size_t()
    library.SoapySDR_listModules.restype = ctypes.POINTER(ctypes.c_char_p)
    paths = library.SoapySDR_listModules(ctypes.byref(count))
    return [os.fsdecode(path) for path in paths[: count.value]]


def _driver_of(arguments: str) -> str:
    driver = _values_of(arguments).get("driver")
    if not driver:  # SoapySDR would try every driver, and some search the network.
        raise ValueError("the driver must be named, as in driver=hackrf")
    return driver


def open_soapy(arguments: str, transmits: bool) -> Any:
    """gr-soapy's source or sink, for arguments such as "driver=hackrf,serial=123"."""
    driver = _driver_of(arguments)
    try:
        from gnuradio import soapy
    except ImportError:
        raise ValueError("this GNU Radio was built without gr-soapy") from None
    try:
        return (soapy.sink if transmits else soapy.source)(arguments, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        if "Unsupported number of channels" in str(error):
            raise ValueError(f"the radio cannot {'transmit' if transmits else 'receive'}") from None
        modules = ", ".join(map(os.path.basename, soapy_modules())) or "none"
        raise ValueError(
            f"no radio could be opened with the driver {driver!r} ({error}). Check that it is"
            f" plugged in, and its driver installed; SoapySDR's modules here are: {modules}"
        ) from None


def _soapy_spans(ranges: list[Any]) -> list[Span]:
    return [Span(one.minimum(), one.maximum(), one.step()) for one in ranges]


def tune_soapy(
    block: Any,
    arguments: str,
    transmits: bool,
    frequency_hz: float,
    antenna: str = "",
    rate: Optional[float] = None,
    band: Band = FDD,
) -> Settings:
    """Sets everything except the gain. With no `antenna`, the driver's default is kept."""
    offered, quirks = _soapy_spans(block.get_sample_rate_range(0)), quirks_of(arguments)
    asked_rate = choose_rate(offered, transmits, rate, _driver_of(arguments), band)
    _check_frequency(_soapy_spans(block.get_frequency_range(0)), frequency_hz)
    _check_antenna(block.list_antennas(0), antenna)
    block.set_sample_rate(0, asked_rate)
    given_rate = _checked_rate(block.get_sample_rate(0), transmits, band)
    if bandwidth := choose_bandwidth(_soapy_spans(block.get_bandwidth_range(0)), given_rate, band):
        block.set_bandwidth(0, bandwidth)
    if antenna:
        block.set_antenna(0, antenna)
    block.set_frequency(0, frequency_hz)
    removes_dc = not transmits and block.has_dc_offset_mode(0)
    if removes_dc:
        block.set_dc_offset_mode(0, True)
    gains = block.get_gain_range(0)
    least_db, most_db = gains.minimum(), gains.maximum()
    usual_db = least_db
    if not transmits:
        usual_db = quirks.usual_gain_db or (least_db + most_db) / 2
        most_db = min(most_db, quirks.most_gain_db)
    return Settings(
        asked_rate,
        given_rate,
        _checked_tuning(frequency_hz, block.get_frequency(0)),
        block.get_antenna(0),
        bandwidth,
        least_db,
        most_db,
        removes_dc,
        usual_db,
        # GRC's blocks always set it. Their default of 0 is no correction to some drivers, and
        # silences a Lime's I.
        block.get_iq_balance(0) if block.has_iq_balance(0) else 0,
    )


def tune_uhd(
    block: Any, transmits: bool, frequency_hz: float, antenna: str = "", band: Band = FDD
) -> Settings:
    """Finds the settings for a UHD radio.

    UHD takes any rate, and gives the nearest that its clock can be divided to.
    """
    frequencies, gains = block.get_freq_range(0), block.get_gain_range(0)
    _check_frequency([Span(frequencies.start(), frequencies.stop())], frequency_hz)
    _check_antenna(block.get_antennas(0), antenna)
    block.set_samp_rate(band.usual_rate)
    given_rate = _checked_rate(block.get_samp_rate(), transmits, band)
    return Settings(
        band.usual_rate,
        given_rate,
        frequency_hz,
        antenna or block.get_antenna(0),
        least_gain_db=gains.start(),
        most_gain_db=gains.stop(),
        usual_gain_db=gains.start() if transmits else (gains.start() + gains.stop()) / 2,
    )


def _tried_settings(
    library: str, arguments: str, transmits: bool, frequency_hz: float, antenna: str, band: Band
) -> Settings:
    if library == "soapy":
        block = open_soapy(arguments, transmits)
        return tune_soapy(block, arguments, transmits, frequency_hz, antenna, band=band)
    from gnuradio import uhd

    make = uhd.usrp_sink if transmits else uhd.usrp_source
    return tune_uhd(
        make(arguments, uhd.stream_args("fc32", channels=[0])),
        transmits,
        frequency_hz,
        antenna,
        band,
    )


def settings_for(
    library: str,
    arguments: str,
    transmits: bool,
    frequency_hz: float,
    antenna: str = "",
    band: Band = FDD,
) -> Settings:
    """For a flowgraph's variable: opens a "soapy" or "uhd" radio, tries it, and closes it again.

    The flowgraph's own block then opens it with these settings. GRC itself opens nothing.
    """
    if is_editing():
        # For an empty antenna, GRC's UHD blocks would leave out the line that sets it.
        return Settings(band.usual_rate, band.usual_rate, antenna="TX/RX" if transmits else "RX2")
    try:
        settings = _tried_settings(library, arguments, transmits, frequency_hz, antenna, band=band)
    except (ValueError, RuntimeError) as error:
        sys.exit(f"{arguments or library}: {' '.join(str(error).split())}.")
    warning = f" {LICENCE_WARNING}." if transmits else ""
    print(f"The radio gives {settings}.{warning}", flush=True)
    return settings
