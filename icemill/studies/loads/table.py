"""The table of a case's design loads: those worked out so far, and what each of the others lacks."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from icemill.cases.inputs import Inputs
from icemill.results.loads import NotComputed
from icemill.rules.classes import IceClass
from icemill.rules.working import Working


@dataclass
class LoadTable:
    """Loads by their keys in the result. One that rests on a load that was not computed inherits what that needs."""

    inputs: Inputs
    ice_class: IceClass
    computed: dict[str, Working] = field(default_factory=dict)
    not_computed: dict[str, NotComputed] = field(default_factory=dict)

    def __getitem__(self, load: str) -> float:
        return self.computed[load].value

    def __setitem__(self, load: str, working: Working) -> None:
        self.computed[load] = working

    def __contains__(self, load: str) -> bool:
        return load in self.computed

    def ready(self, load: str, name: str, *keys: object, needs: Iterable[str] = (), after: Iterable[str] = ()) -> bool:
        """Whether a load can be computed from these keys, and the loads that it comes ``after``.

        ``needs`` is what else is known to be lacking. A load that is not ready is listed as not computed.
        """
        earlier = [self.not_computed[other] for other in after if other not in self]
        lacking = [*(need for other in earlier for need in other.needs), *needs, *self.inputs.missing(*keys)]
        if reason := next((other.reason for other in earlier if other.reason), ""):
            self.refuse(load, name, reason)
        elif lacking:
            self.not_computed[load] = NotComputed(name, tuple(dict.fromkeys(lacking)))
        return not (earlier or lacking)

    def refuse(self, load: str, name: str, reason: str) -> None:
        """List a load that the rule gives no value for in this case."""
        self.not_computed[load] = NotComputed(name, reason=reason)
