"""`--report`: the manager's page is written as soon as it has its verdict, and then completed."""

from argparse import Namespace
from functools import cached_property
from pathlib import Path

from elsp.analysis.comparison.case import Case
from elsp.analysis.comparison.evidence import searched_case, with_lived
from elsp.charts.manager_page import page_of_work
from elsp.cli.output import progress_bar, tell, write_files
from elsp.work.scenario import Scenario


class ManagerPage:
    """The manager's page for `--report`, whose searches run only once."""

    def __init__(self, work: Scenario, args: Namespace) -> None:
        self.work, self.args = work, args

    @cached_property
    def _case(self) -> Case:
        with progress_bar() as watcher:
            return searched_case(self.work, watcher)

    def first(self) -> bytes:
        """A pipe or a device can be written only once, so it waits for the whole page."""
        path = Path(self.args.report)
        if path.exists() and not path.is_file():
            return self._whole()
        return page_of_work(self.work, self._case).encode()

    def complete(self) -> None:
        """Living both plans takes longer than all the rest, so it is added to the file last."""
        if self.args.report and Path(self.args.report).is_file() and self._case.can_be_lived:
            tell("The manager's page is written. The simulated weeks will be added to it.")
            write_files(self.args, {"--report": self._whole})

    def _whole(self) -> bytes:
        with progress_bar() as watcher:
            case = with_lived(self._case, self.work, watcher)
        return page_of_work(self.work, case).encode()
