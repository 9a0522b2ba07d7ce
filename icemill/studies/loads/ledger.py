"""The loads worked out so far, and what each of the others lacks."""

from collections.abc import Callable, Iterable

from icemill.cases.assembly.given import given
from icemill.cases.inputs import Inputs
from icemill.results.loads import NotComputed
from icemill.rules.classes import IceClass
from icemill.rules.working import Given, Working


class Ledger:
    """Collects a case's loads by key. A load that rests on one that was not computed inherits what that one needs."""

    def __init__(self, inputs: Inputs, ice_class: IceClass) -> None:
        self.inputs = inputs
        self.ice_class = ice_class
        self.loads: dict[str, Working] = {}
        self.not_computed: dict[str, NotComputed] = {}

    def __getitem__(self, key: str) -> float:
        return self.loads[key].value

    def numbers(self, table: str, *names: str) -> dict[str, Given]:
        """Numbers of one table of the case by name, to pass to a formula whose arguments have the same names."""
        return {name: given(self.inputs, f"{table}.{name}") for name in names}

    def lacks(self, table: str, *names: str) -> tuple[str, ...]:
        """Those of one table's keys that the case leaves out."""
        return self.inputs.missing(*(f"{table}.{name}" for name in names))

    def ready(self, key: str, name: str, needs: Iterable[str] = (), after: Iterable[str] = ()) -> bool:
        """Whether a load can be computed, given the keys that it lacks and the loads that it comes ``after``.

        If not, it is listed as not computed.
        """
        earlier = [self.not_computed[load] for load in after if load not in self.loads]
        lacking = tuple(dict.fromkeys([*(need for load in earlier for need in load.needs), *needs]))
        if reason := next((load.reason for load in earlier if load.reason), ""):
            self.refuse(key, name, reason)
        elif lacking:
            self.not_computed[key] = NotComputed(name, lacking)
        return not (earlier or lacking)

    def add(
        self, key: str, name: str, compute: Callable[[], Working], needs: Iterable[str] = (), after: Iterable[str] = ()
    ) -> None:
        """Compute a load if it is `ready`."""
        if self.ready(key, name, needs, after):
            self.loads[key] = compute()

    def refuse(self, key: str, name: str, reason: str) -> None:
        """List a load that the rule gives no value for in this case."""
        self.not_computed[key] = NotComputed(name, reason=reason)
