"""Reading the screen and typing at it."""

import asyncio
import time
from itertools import pairwise

from textual import events
from textual.containers import Grid
from textual.keys import _character_to_key
from textual.widgets import Label

from tests.support import PATIENCE_S


def text_of(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def see(pilot, *wanted):
    deadline = time.monotonic() + PATIENCE_S
    while not all(words in " ".join(text_of(pilot.app).split()) for words in wanted):
        assert time.monotonic() < deadline, f"no {wanted} in\n{text_of(pilot.app)}"
        await asyncio.sleep(0.02)
    await pilot.pause()


async def gauge_types(pilot, text):
    """All at once after a pause, as a keyboard gauge does. Pilot's own keys are too slow."""
    await asyncio.sleep(0.32)
    for character in text:
        pilot.app.post_message(events.Key(_character_to_key(character), character))
    pilot.app.post_message(events.Key("enter", "\r"))
    await pilot.pause()


async def type_readings(pilot, values):
    for value in values:
        await pilot.press(*f"{value:.2f}", "enter")


async def fill_in(pilot, by_id):
    """Sets a form's fields, and presses Enter."""
    await pilot.pause()
    for name, text in by_id.items():
        pilot.app.screen.query_one(f"#{name}").value = text
    await pilot.press("enter")


async def answer(pilot, by_label):
    """The same for a dialog."""
    await pilot.pause()
    children = pilot.app.screen.query_one(Grid).children
    fields = {
        str(label.content): field for label, field in pairwise(children) if isinstance(label, Label)
    }
    for label, text in by_label.items():
        fields[label].value = text
    await pilot.press("enter")
