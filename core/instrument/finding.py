"""Finding the NanoVNA. No port is opened unless it was named, or has a NanoVNA's USB id."""

import os

from serial.tools import list_ports

from core.errors import InstrumentError
from core.instrument.nanovna import TINYSA, NanoVna
from core.instrument.shell import BINARY_FAMILY, Shell, Transcript

_TEXT_SHELL, _BINARY = (0x0483, 0x5740), (0x04B4, 0x0008)


def connect(device: str | None, transcript: Transcript) -> NanoVna:
    ports = list_ports.comports()
    if device is not None:
        ports = [port for port in ports if port.device == os.path.realpath(device)]
    refusals, devices = [], []
    for port in sorted(ports, key=lambda port: port.device):
        if (port.vid, port.pid) == _BINARY:
            refusals.append(InstrumentError(BINARY_FAMILY))
        elif "tinysa" in (port.product or "").lower():
            refusals.append(InstrumentError(TINYSA))
        elif (port.vid, port.pid) == _TEXT_SHELL:
            devices.append(port.device)
    for path in devices if device is None or refusals else [device]:
        try:
            return _open(path, transcript)
        except InstrumentError as error:
            refusals.insert(0, error)
    raise next(iter(refusals), None) or InstrumentError(
        "No NanoVNA was found. Plug it into the computer that Quarterwave runs on, with a lead "
        "that carries data, and switch it on. Or name its port with --device."
    )


def _open(device: str, transcript: Transcript) -> NanoVna:
    shell = Shell(device, transcript)
    try:
        return NanoVna(shell)
    except BaseException:
        shell.close()
        raise
