# SPDX-License-Identifier: GPL-3.0-or-later
"""Refuses a wrong block in GRC, in a sentence, before the flowgraph runs.

A block's own constructor is the judge, so GRC refuses exactly what a run would.
"""

import inspect
import numbers
import re
from types import SimpleNamespace
from typing import Any, Iterator, Optional

from .. import tfci_python as tfci
from .fields import code_text, listed
from .stages import Advice, stage_advice

_LISTS = ("positions", "allowed", "segments", "gap", "delays")
_FLAGS = {"invert", "hard"}
_LARGEST_INT = 2**31 - 1

# GRC checks every block at every click, and a receiver takes a while to make.
_refusals: dict[str, Optional[str]] = {}
_advised: set[tuple[str, Advice]] = set()


def _callers() -> Iterator[Any]:
    """Yields the `self` of each of GRC's functions on the call stack, the innermost first."""
    frame = inspect.currentframe()
    while frame:
        if frame.f_globals.get("__name__", "").startswith("gnuradio.grc."):
            yield frame.f_locals.get("self")
        frame = frame.f_back


def is_editing() -> bool:
    """Whether GRC is evaluating the caller, rather than a flowgraph running it."""
    return any(True for _ in _callers())


def _type_refusal(key: str, value: Any) -> Optional[str]:
    """A sentence for a value that pybind11 would refuse with a page of signatures, or None."""
    entries = listed(value) if key in _LISTS else [value]
    if any(isinstance(entry, int) and abs(entry) > _LARGEST_INT for entry in entries):
        return f"{key} is {value!r}, which is too large"
    if key in ("segments", "gap") and not all(
        isinstance(entry, numbers.Real) and entry % 1 == 0 for entry in entries
    ):
        return f"{key} is {value!r}, but it must hold whole numbers"
    if key in ("false_alarm", "ebn0") and not (value is None or isinstance(value, numbers.Real)):
        return f"{key} is {value!r}, but it must be a number"
    if key in _FLAGS and value not in (False, True):
        return f"{key} is {value!r}, but it must be True or False"
    if key == "seed" and value < 0:
        return f"{key} is {value}, but it must be at least 0"
    if key in ("dim1", "dim2") and value < 1:
        return f"{key} is {value}, but it must be at least 1"
    return None


def _marker_refusal(marker: Any, kind: str) -> Optional[str]:
    if kind == "byte" and not (isinstance(marker, numbers.Integral) and 0 <= int(marker) <= 255):
        return f"marker is {marker!r}, but it must be a whole number from 0 to 255"
    if not isinstance(marker, numbers.Real if kind == "float" else numbers.Complex):
        return f"marker is {marker!r}, but it must be a {kind} number"
    return None


def _variable_refusal(text: str) -> Optional[str]:
    """Refuses the name of a missing variable, which GRC would pass on as text."""
    names = [family.name for family in tfci.code_families()]
    if text.isidentifier() and text.lower() not in names:
        return (
            f"code_text is {text!r}, but the flowgraph has no valid TFCI Code variable of that ID"
        )
    return None


def _field_refusals(values: dict[str, Any]) -> Iterator[Optional[str]]:
    yield from (_type_refusal(key, value) for key, value in values.items())
    if values.get("marker") is not None:
        yield _marker_refusal(values["marker"], values["type"])
    if "code_text" in values and values.get("code", "text") == "text":
        yield _variable_refusal(values["code_text"])


def _constructor_refusal(source: str, namespace: dict[str, Any]) -> Optional[str]:
    try:
        exec(source, {**namespace, "self": SimpleNamespace()})
    except ValueError as error:
        return str(error)
    except (SyntaxError, TypeError):
        return "a field is not a Python expression of the type that it needs"
    return None


def _values_of(block: Any) -> dict[str, Any]:
    return {key: param.get_evaluated() for key, param in block.params.items()}


def _code_of(values: dict[str, Any]) -> Optional[tfci.code]:
    if "code" not in values:
        return None
    shape = (values[key] for key in ("bits", "length", "mother", "positions"))
    custom = (values[key] for key in ("masks", "ones") if key in values)
    text = code_text(values["code"], values.get("code_text", values.get("value")), *shape, *custom)
    return tfci.code(text) if text else None


def _warn(sentence: str) -> None:
    from gnuradio.grc.core import Messages

    Messages.send_warning(sentence)


def _warn_of_distance(block: Any, values: dict[str, Any]) -> None:
    code = _code_of(values)
    if code is not None and code.min_distance == 0:
        _warn(
            f"The code of {block.name} has distance 0: some values share a word, and decode as "
            "the lowest."
        )


def _check_stage(block: Any) -> None:
    """A released flowgraph whose other code could work must still run, so that gets a warning."""
    code = _code_of(_values_of(block))
    advice = None if code is None else stage_advice(block, code)
    if advice and not advice.could_work:
        block.params["code"].add_error_message(advice.sentence)
    elif advice and (block.name, advice) not in _advised:
        _advised.add((block.name, advice))
        _warn(f"{block.name} has an unusual code. {advice.sentence}")


def _refusal(block: Any) -> Optional[str]:
    values = _values_of(block)
    for flag in _FLAGS & values.keys():  # GRC has made it a bool, whatever it was.
        values[flag] = block.parent_flowgraph.evaluate(block.params[flag].value or "False")
    source = block.templates.render("var_make") or (
        f"self.{block.name} = " + block.templates.render("make")
    )
    key = source + repr([listed(values[k]) if k in _LISTS else values[k] for k in values])
    if key not in _refusals:
        of_field = next(filter(None, _field_refusals(values)), None)
        _refusals[key] = of_field or _constructor_refusal(source, block.parent_flowgraph.namespace)
        _warn_of_distance(block, values)
    return _refusals[key]


def _report(block: Any, refusal: str) -> None:
    """Shows a refusal on the first field that it names, with the dialog's labels for the names."""
    subject, verb, rest = refusal.partition(" is ")
    named = [block.params[word] for word in re.findall(r"\w+", subject) if word in block.params]
    named = [param for param in named if param.key != "code" or subject == "code"]
    for param in named:
        subject = re.sub(rf"\b{param.key}\b", param.name, subject)
    sentence = subject + verb + rest
    (named[0] if named else block).add_error_message(sentence[0].upper() + sentence[1:] + ".")


def _check_ports(block: Any) -> None:
    """Refuses an unconnected output before a connected one, as GNU Radio cannot skip a port."""
    ports = [port for port in block.sources if port.domain == "stream"]
    used = [any(True for _ in port.connections(enabled=True)) for port in ports]
    for port, later, is_used, is_later_used in zip(ports, ports[1:], used, used[1:]):
        if port.optional and is_later_used and not is_used:
            port.add_error_message(
                f"To use {later.name}, connect {port.name} too, if only to a Null Sink."
            )


def _check_data_port(block: Any) -> None:
    """The uplink has data only with a DPDCH."""
    ports = [port for port in block.sinks + block.sources if port.name == "data"]
    if "dpdch_sf" in block.params and block.params["dpdch_sf"].get_evaluated() == 0:
        if any(True for port in ports for _ in port.connections(enabled=True)):
            _report(block, "dpdch_sf is None, but the data port needs a spreading factor")


def check() -> bool:
    """A block's one assertion.

    GRC would show a failed assertion as a Python expression. So this finds the block that is being
    checked, gives it its own messages, and always passes.
    """
    block = next((caller for caller in _callers() if getattr(caller, "is_block", False)), None)
    if block is not None:
        _check_ports(block)
        if all(param.is_valid() for param in block.params.values()):
            if refusal := _refusal(block):
                _report(block, refusal)
            _check_data_port(block)
            _check_stage(block)
    return True
