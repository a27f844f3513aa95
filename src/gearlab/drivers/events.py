"""What a gauge can say."""

from decimal import Decimal
from typing import Literal, NamedTuple

from gearlab.units import Unit


class Event(NamedTuple):
    kind: Literal["reading", "fault", "cancel", "info"]
    value: Decimal | None = None
    unit: Unit | None = None  # only if the gauge said so
    channel: int = 0
    message: str = ""
    raw: bytes = b""


def reading(digits: str, unit: Unit | None = None, channel: int = 0) -> Event:
    return Event("reading", Decimal(digits.replace(" ", "")), unit, channel)


def fault(message: str, channel: int = 0) -> Event:
    return Event("fault", channel=channel, message=message)


def info(message: str = "", channel: int = 0) -> Event:
    """With a message, it is worth showing to the inspector."""
    return Event("info", channel=channel, message=message)


def printable(raw: bytes) -> str:
    """Bytes as a person can read them, like 01A+00007.09\\r."""
    return repr(raw)[2:-1]
