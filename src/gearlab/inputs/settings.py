"""The one settings file. The user edits it, and gearlab remembers things in it."""

import os
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

import platformdirs
from pydantic import ConfigDict, Field, ValidationError

from gearlab.analysis import catalogue
from gearlab.analysis.catalogue import STANDARD, Catalogue, PressureAngle, ToothSystem
from gearlab.analysis.conformity import Rule
from gearlab.analysis.geometry import OddTeeth
from gearlab.errors import InputError
from gearlab.inputs.gauges import Gauge, OwnProtocol
from gearlab.inputs.text_files import decode, read_bytes
from gearlab.inputs.toml_files import MAX_TOML_MB, Strict, explain, parse_toml, write_toml
from gearlab.units import Unit

# Someone who adds an entry expects to meet it.
_OWN_WEIGHT = 0.3


class Form(Strict):
    """The set-up form as it was last used."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    part: str = ""
    serial: str = ""
    operator: str = ""
    batch: str = ""
    teeth: int | None = None
    unit: Unit = "mm"
    positions: int = Field(3, ge=1, le=12)
    odd_teeth: OddTeeth = "chord"
    rule: Rule = "simple"


class OwnToothSystem(Strict):
    name: str
    addendum: float = Field(ge=0.3, le=2)
    clearance: float = Field(ge=0, le=1)


class OwnCatalogue(Strict):
    modules: tuple[Annotated[float, Field(ge=0.02, le=100)], ...] = ()
    diametral_pitches: tuple[Annotated[float, Field(ge=0.254, le=1270)], ...] = ()
    pressure_angles: tuple[Annotated[float, Field(ge=10, le=45)], ...] = ()
    tooth_systems: tuple[OwnToothSystem, ...] = ()

    @property
    def with_standard(self) -> Catalogue:
        return _with_standard(self)


# Cached by value: a worker process gets a new copy of the settings with each chunk of gears, and
# each new Catalogue has its designs worked out again.
@lru_cache(maxsize=4)
def _with_standard(own: OwnCatalogue) -> Catalogue:
    if not own.model_dump(exclude_defaults=True):
        return STANDARD
    own_sizes = [
        *map(catalogue.module_size, own.modules),
        *map(catalogue.diametral_pitch_size, own.diametral_pitches),
    ]
    own_angles = [PressureAngle(a, _OWN_WEIGHT, _OWN_WEIGHT) for a in own.pressure_angles]
    own_systems = [
        ToothSystem(system.name, system.addendum, system.clearance, _OWN_WEIGHT, _OWN_WEIGHT)
        for system in own.tooth_systems
    ]
    # An entry that is already there is replaced, or the two would halve each other's odds.
    sizes = {round(size.module_mm, 6): size for size in (*STANDARD.sizes, *own_sizes)}
    angles = {angle.degrees: angle for angle in (*own_angles, *STANDARD.pressure_angles)}
    return Catalogue(
        tuple(sizes.values()), tuple(angles.values()), (*STANDARD.tooth_systems, *own_systems)
    )


class Settings(Strict):
    form: Form = Form()
    gauge: tuple[Gauge, ...] = ()
    protocol: dict[str, OwnProtocol] = Field(default_factory=dict)
    catalogue: OwnCatalogue = OwnCatalogue()


def settings_path() -> Path:
    chosen = os.environ.get("GEARLAB_SETTINGS")
    usual = platformdirs.user_config_path("gearlab", appauthor=False) / "settings.toml"
    return Path(chosen).expanduser() if chosen else usual


def _text_of(path: Path) -> str:
    if not os.path.exists(path):
        return ""
    return decode(read_bytes(path, MAX_TOML_MB), path).text.replace("\xa0", " ")


def load_settings(path: Path | None = None) -> Settings:
    path = path or settings_path()
    try:
        settings = Settings.model_validate(parse_toml(_text_of(path), path))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error, Settings)}") from error
    names = [gauge.name for gauge in settings.gauge]
    if len(set(names)) < len(names):
        raise InputError(f"{path}: two gauges have the same name. Rename one.")
    return settings


def remember_form(form: Form, path: Path) -> None:
    def change(document: Any) -> None:
        _update(document.setdefault("form", {}), form.model_dump(exclude_none=True))

    _edit(path, change)


def remember_gauge(gauge: Gauge | None, old_name: str, path: Path) -> None:
    """Replaces the gauge called `old_name`, adds a new one, or with None forgets it."""
    import tomlkit

    def change(document: Any) -> None:
        tables = document.get("gauge") or tomlkit.aot()
        index = next((i for i, table in enumerate(tables) if table.get("name") == old_name), None)
        if gauge is None:
            if index is not None:
                del tables[index]
        elif index is None:
            tables.append(gauge.model_dump(exclude_defaults=True))
        else:
            _update(tables[index], gauge.model_dump(exclude_defaults=True))
        if not document.get("gauge"):
            document["gauge"] = tables

    _edit(path, change)


def _update(table: Any, values: dict[str, Any]) -> None:
    for key in [key for key in table if key not in values]:
        del table[key]
    for key, value in values.items():
        if table.get(key) != value:
            table[key] = value


def _edit(path: Path, change: Callable[[Any], None]) -> None:
    """Through tomlkit, so that the user's comments and order survive."""
    import tomlkit

    load_settings(path)  # a broken file is reported, never overwritten
    document = tomlkit.parse(_text_of(path))
    change(document)
    write_toml(document, path, make_folder=True)
