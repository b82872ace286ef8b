# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what to set in an encoder before a puncturing stage, or in a decoder after one."""

from typing import Any, Iterator, NamedTuple, Optional

from .. import tfci_python as tfci

_SPLIT_STAGES = ("tfci_hard_split_puncturer_bb", "tfci_hard_split_depuncturer_ff")
_PSK8_STAGES = ("tfci_psk8_repeater_puncturer_bb", "tfci_psk8_combiner_ff")
# These stock blocks leave words as they are.
_PLAIN_WIRES = ("blocks_throttle", "blocks_throttle2", "blocks_copy", "blocks_head")


class Advice(NamedTuple):
    sentence: str
    could_work: bool  # As another code does, if both ends have it and it stands the puncturing.


def _wired_ports(port: Any) -> Iterator[Any]:
    for wire in port.connections(enabled=True):
        other = wire.sink_port if port.is_source else wire.source_port
        block = other.parent_block
        if block.key in _PLAIN_WIRES:
            yield from _wired_ports(block.sources[0] if port.is_source else block.sinks[0])
        else:
            yield other


def _stage_code(port: Any) -> Optional[tfci.code]:
    """The code whose mother words a stage has on this port."""
    stage = port.parent_block
    is_mother_side = port.is_sink == stage.key.endswith("_bb")
    if stage.key not in _SPLIT_STAGES + _PSK8_STAGES or not is_mother_side:
        return None
    values = {key: param.get_evaluated() for key, param in stage.params.items()}
    try:
        if stage.key in _PSK8_STAGES:
            name = "tdd-8psk-repeat" if values["mode"] == "repeat" else "tdd-8psk"
            return tfci.code(name, values["bits"])
        bits = values["dch_bits"] if port.key == "0" else 10 - values["dch_bits"]
        return tfci.code("split-draft" if values["draft"] == "True" else "split", bits)
    except (TypeError, ValueError):  # The stage has an error of its own.
        return None


def stage_advice(block: Any, code: tfci.code) -> Optional[Advice]:
    """For a block with this code, if a stage beside it needs another."""
    ports = block.sources[:1] if block.key == "tfci_encoder_sb" else block.sinks[:1]
    for other in (found for port in ports for found in _wired_ports(port)):
        wanted = _stage_code(other)
        if wanted is None or wanted.mother().generator().tolist() == code.generator().tolist():
            continue
        label = block.params["code"].options[wanted.name]
        return Advice(
            f'For the {other.parent_block.label}, set Code to "{label}", Bits to {wanted.k} and'
            " Mother Word to Yes.",
            code.n == wanted.mother().n and code.select(wanted.positions).min_distance > 0,
        )
    return None
