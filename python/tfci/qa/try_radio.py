# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets up each of the mock's personalities as the commands do, and prints the results as JSON.

It is a program of its own, since SoapySDR reads its search path once. Arguments: their names.
"""

import json
import sys

import numpy as np
from gnuradio.tfci import radio
from gnuradio.tfci.iq.soapy import Radio, RadioOptions

MESSAGE_SAMPLES = 1000


def tried(like, transmits, rate, band, sends=False, gain=None):
    name = f"soapy:driver=tfci_mock_{like},path=cable,speed=1000"
    try:
        device = Radio(name, transmits, rate, RadioOptions(947.6e6, gain), band)
    except ValueError as error:
        return {"refusal": str(error).removeprefix(name + ": ")}
    found = device.settings._asdict() | device._block.get_channel_info(0)
    found["iq_balance"] = abs(found["iq_balance"])
    found["is_said_to_tell"] = device.quirks.tells_overflows
    if sends:
        with device.sending() as write:
            write(np.full(MESSAGE_SAMPLES, 0.5, np.complex64))
        found["share_sent"] = np.count_nonzero(np.fromfile("cable", "i1")[16:]) / MESSAGE_SAMPLES
    return found


results = {
    like: {
        "receive": tried(like, False, None, radio.FDD),
        "transmit": tried(like, True, None, radio.FDD),
        "receive tdd": tried(like, False, None, radio.TDD),
        "transmit tdd": tried(like, True, None, radio.TDD, sends=True),
        "52 dB": tried(like, False, None, radio.FDD, gain=52),
        "asked": tried(like, False, 7.68e6, radio.FDD),
    }
    for like in sys.argv[1:]
}
print(json.dumps(results))
