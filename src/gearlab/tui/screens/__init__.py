"""The screens by name. Each is loaded when it is first wanted, so that the first comes sooner."""

import re
from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = [
    "CmmPlotsScreen",
    "GaugesScreen",
    "LogbookScreen",
    "MeasuringScreen",
    "PartsScreen",
    "ReplaceScreen",
    "ResultScreen",
    "SetupScreen",
    "StatisticsScreen",
    "TrainScreen",
    "TrayScreen",
    "VerdictScreen",
]

if TYPE_CHECKING:
    from gearlab.tui.screens.cmm_plots import CmmPlotsScreen
    from gearlab.tui.screens.gauges import GaugesScreen
    from gearlab.tui.screens.logbook import LogbookScreen
    from gearlab.tui.screens.measuring import MeasuringScreen
    from gearlab.tui.screens.parts import PartsScreen
    from gearlab.tui.screens.replace import ReplaceScreen
    from gearlab.tui.screens.result import ResultScreen
    from gearlab.tui.screens.setup import SetupScreen
    from gearlab.tui.screens.statistics import StatisticsScreen
    from gearlab.tui.screens.train import TrainScreen
    from gearlab.tui.screens.tray import TrayScreen
    from gearlab.tui.screens.verdict import VerdictScreen
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(name)
        module = re.sub(r"\B(?=[A-Z])", "_", name.removesuffix("Screen")).lower()
        return getattr(import_module(f"{__name__}.{module}"), name)
