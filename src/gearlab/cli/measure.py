"""`gearlab measure`."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from gearlab.cli import options
from gearlab.cli.chosen_gauge import check_timeout, chosen_gauge
from gearlab.cli.keyboard import is_interactive
from gearlab.cli.plain import PlainRun, print_result
from gearlab.errors import InputError
from gearlab.inputs.gauges import Gauge
from gearlab.inputs.settings import Settings, load_settings, settings_path
from gearlab.logbook.connection import logbook_path
from gearlab.logbook.record import LABEL_NAMES, Labels
from gearlab.session.bench import Bench
from gearlab.session.plan import MAX_POSITIONS, identification_plan, span_teeth_of


@click.command(epilog="Example: gearlab measure --plain --teeth 25 --device COM3")
@click.option("--plain", is_flag=True, help="Prompt line by line, without the full screen.")
@click.option("--teeth", type=int, help="The tooth count z.")
@click.option("--span-teeth", type=int, help="k, if not the suggested one.")
@click.option("--positions", type=click.IntRange(1, MAX_POSITIONS), help="Default: 3.")
@click.option("--resume", metavar="ID|last", help="Go on with an unfinished record.")
@options.connection
@click.option("--settle", is_flag=True, help="Take a streaming gauge's value when it has settled.")
@click.option(
    "--gauge", "names", multiple=True, metavar="NAME", help="A gauge from the settings; repeatable."
)
@click.option("--zero-check", is_flag=True, help="Begin with a reading of the shut jaws.")
@options.labels
@options.reading_the_gear
@options.size
@options.unit
@options.db
@options.as_json
def measure(plain: bool, resume: str | None, db: Path | None, as_json: bool, **given: Any) -> None:
    """Measure Wk, Wk+1, root and tip diameter, identify the gear, and log it.

    With --plain and no --device, readings are typed, one on each line.
    """
    check_timeout(given["timeout"])
    settings = load_settings()
    gauges = _gauges(settings, given, plain=plain or as_json)
    planned = {
        "teeth": given["teeth"],
        "span_teeth": given["span_teeth"],
        "positions": given["positions"],
        "unit": given["unit"],
        "helix_angle_deg": given["helix_angle"],
        "odd_teeth": given["odd_teeth"],
        "worn": given["worn"] or None,
        "module_mm": options.module_from(given["module"], given["dp"]),
        "pressure_angle_deg": given["pressure_angle"],
    }
    planned = {key: value for key, value in planned.items() if value is not None}
    labels = {key: given[key] for key in LABEL_NAMES if given[key] is not None}
    bench = Bench(logbook_path(db), settings, settings_path())

    if not (plain or as_json):
        check_terminal()
        from gearlab.tui.app import GearlabApp

        chosen = ("device", "names", "protocol", "instrument", "zero_check")
        GearlabApp(
            bench, gauges if any(given[key] for key in chosen) else None, planned | labels, resume
        ).run()
        return

    if resume is None and "teeth" not in planned:
        raise InputError(
            "Give the tooth count with --teeth, or a record to go on with: --resume last."
        )
    plan = identification_plan(**planned) if resume is None else None
    with closing(bench):
        if resume is not None:
            bench.resume(resume)
            _check_resumable(bench, planned)
        bench.rack.use(gauges, wait=True)
        if plan is not None:
            bench.begin(Labels(**labels), plan)
        PlainRun(
            bench, timeout_s=given["timeout"], typing_bounces=given["protocol"] == "keyboard"
        ).run()
    print_result(bench.current.record, as_json=as_json)


def check_terminal() -> None:
    if not has_terminal():
        raise InputError("The full screen needs a terminal. Use `gearlab measure --plain` here.")


def has_terminal() -> bool:
    return is_interactive() and sys.stdout.isatty()


def _gauges(settings: Settings, given: dict[str, Any], *, plain: bool) -> list[Gauge]:
    if given["poll"] and given["settle"]:
        raise click.UsageError("Give --poll or --settle, not both.")
    trigger = "poll" if given["poll"] else "settle" if given["settle"] else None
    zero_check = given["zero_check"] or None
    known = {gauge.name: gauge for gauge in settings.gauge}
    gauges = []
    for name in given["names"]:
        if name not in known:
            choices = ", ".join(known) or "none yet"
            raise InputError(f"{settings_path()} has no gauge {name!r}. It has: {choices}.")
        changes = {
            "trigger": trigger,
            "zero_check": zero_check,
            "listen_only": False,
            "in_use": True,
        }
        gauges.append(
            known[name].model_copy(update={k: v for k, v in changes.items() if v is not None})
        )
    if given["device"] or not gauges:
        if trigger and not given["device"]:
            raise InputError(f"--{trigger} needs a gauge. Name its port with --device.")
        gauge = chosen_gauge(
            settings,
            given["device"],
            given["protocol"],
            line=given["line"],
            channel=given["channel"],
            kind=given["instrument"],
            # In the TUI, typed numbers follow the form's unit.
            unit=given["unit"] if given["device"] or plain else None,
            trigger=trigger,
            zero_check=zero_check,
        )
        gauges.append(gauge)
    return gauges


def _check_resumable(bench: Bench, planned: dict[str, Any]) -> None:
    record = bench.current.record
    if record.status == "complete":
        raise InputError(
            f"Record {record.number} is complete. `gearlab log show {record.number}` shows it."
        )
    stored = record.plan.model_dump() | {"span_teeth": span_teeth_of(record.plan)}
    for key, value in planned.items():
        if key != "unit" and value != stored[key]:
            raise InputError(
                f"Record {record.number} was begun with {key.replace('_', ' ')} {stored[key]}, "
                f"not {value}. Leave that option out, or start a new record."
            )
