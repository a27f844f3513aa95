"""Tells a second press of the button from one press that arrived twice."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

BOUNCE_S = 0.3
# A keyboard gauge that is read through hidapi may type the same reading as well.
ECHO_S = 1.0
# Longer than the usual wait before a held key, or a held pedal, starts to repeat.
HELD_KEY_S = 0.8


@dataclass(frozen=True, slots=True)
class Press:
    at_s: float
    gauge: str
    digits: Decimal
    route: Literal["serial", "hid", "typed"]
    echoed: bool = False


def repeat_of(last: Press | None, press: Press) -> Press | None:
    """If this press only repeats the last, what to remember of the two."""
    if last is None or press.digits != last.digits:
        return None
    apart_s = abs(press.at_s - last.at_s)
    if {last.route, press.route} == {"hid", "typed"} and not last.echoed and apart_s < ECHO_S:
        return replace(last, echoed=True)
    # Timed from the latest, so that a button held down counts once.
    return press if press.gauge == last.gauge and apart_s < BOUNCE_S else None
