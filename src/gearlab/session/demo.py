"""A bench with a simulated caliper, a scratch logbook, and no memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from gearlab.drivers.simulated import SIMULATED, SimulatedCaliper
from gearlab.inputs.settings import Settings
from gearlab.logbook.record import Labels, Plan
from gearlab.session.bench import Bench

DEMO_LABELS = Labels(part="DEMO", serial="0001")


class DemoBench(Bench):
    def __init__(self, logbook_path: Path) -> None:
        self._caliper = SimulatedCaliper()
        super().__init__(logbook_path, Settings(gauge=(SIMULATED,)), None, self._caliper.open)

    def begin(self, labels: Labels, plan: Plan) -> None:
        self._caliper.pick_gear(plan.teeth, plan.helix_angle_deg)
        super().begin(labels, plan.model_copy(update={"simulated": True}))

    def poll(self, at_s: float | None = None) -> None:
        """The simulated inspector measures what the step asks for."""
        if self.session is not None and self.session.step is not None:
            self._caliper.hold(self.session.step[0])
            self.rack.links[0].request(SIMULATED)


@contextmanager
def demo_bench() -> Iterator[DemoBench]:
    with TemporaryDirectory(prefix="gearlab-demo-", ignore_cleanup_errors=True) as folder:
        yield DemoBench(Path(folder) / "simulated.db")
