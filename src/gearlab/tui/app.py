"""The application: it shows whichever screen the session is at."""

import asyncio
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from gearlab.inputs.gauges import Gauge
from gearlab.session.bench import Bench
from gearlab.session.demo import DemoBench
from gearlab.tui.screens.base import BenchScreen
from gearlab.tui.screens.measuring import MeasuringScreen
from gearlab.tui.screens.result import ResultScreen
from gearlab.tui.screens.setup import SetupScreen
from gearlab.tui.worker import BenchChanged, BenchWorker, View


# Textual's own Ctrl+Q is left out: under a French layout, a gauge's Ctrl+A would quit.
class GearlabApp(App[None], inherit_bindings=False):
    TITLE = "gearlab"
    CSS_PATH = "gearlab.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", "Quit", priority=True)]
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (34, "-tall")]  # noqa: RUF012

    def __init__(
        self,
        bench: Bench,
        gauges: Sequence[Gauge] | None = None,
        form: dict[str, Any] | None = None,
        resume: str | None = None,
    ) -> None:
        """`gauges` are used in place of the remembered ones; `form` fills the set-up form in."""
        super().__init__()
        self.animation_level = "none"  # animated scrolling drops repeated keys
        self.bench = bench
        self.is_demo = isinstance(bench, DemoBench)
        self.form = bench.rack.settings.form.model_dump(exclude_none=True) | (form or {})
        self.view = View()
        self.bench_worker = BenchWorker(bench, self.post_message)
        self._gauges, self._resume = gauges, resume
        self._main: BenchScreen | None = None

    async def on_mount(self) -> None:
        self._main = SetupScreen()
        await self.push_screen(self._main)
        worker, rack = self.bench_worker, self.bench.rack
        remembered = [gauge for gauge in rack.settings.gauge if gauge.in_use]
        worker.ask(partial(rack.use, remembered if self._gauges is None else self._gauges))
        if self._resume is None:
            worker.ask(self.bench.mention_unfinished)
        else:
            worker.ask(partial(self.bench.resume, self._resume))
        self.run_worker(worker.serve, thread=True)
        if not self.is_demo:
            self.run_worker(
                partial(worker.look_for_gauges, adopt=self._gauges is None), thread=True
            )

    async def on_unmount(self) -> None:
        self.bench_worker.stop()
        await asyncio.to_thread(self.bench_worker.stopped.wait, 10)

    async def on_bench_changed(self, message: BenchChanged) -> None:
        self.view, progress = message.view, message.view.progress
        if self._main is None or not self.is_running:
            return
        wanted: type[BenchScreen] = SetupScreen
        if progress is not None:
            finished = progress.step is None and progress.record.report is not None
            wanted = ResultScreen if finished else MeasuringScreen
        if not isinstance(self._main, wanted):
            while self.screen is not self._main:
                await self.pop_screen()
            self._main.leave()
            self._main = wanted()
            await self.switch_screen(self._main)
            if not self.is_running:
                return

        screens = [s for s in self.screen_stack if isinstance(s, BenchScreen) and s.is_mounted]
        for screen in screens:
            screen.show_view()
        if message.feedback is not None and screens:
            screens[-1].show_feedback(message.feedback)
