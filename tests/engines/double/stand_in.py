"""The tests' side: puts the program in a folder, tells it how to behave, and reads what it was asked."""

import math
import pickle
import sys
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import psutil

from tests.engines.double.driver import HIGHS_AUGUST_2026

_LAUNCHER = f"""#!{sys.executable}
import sys
from pathlib import Path

sys.path.insert(0, {str(Path(__file__).parents[3])!r})
from tests.engines.double.program import serve

serve(Path(__file__).parent)
"""


@dataclass(frozen=True)
class Behaviour:
    """The program reads this before each solve."""

    highs: dict = field(default_factory=HIGHS_AUGUST_2026.copy)
    size_limit: float = math.inf  # a demo licence's
    codes: dict = field(default_factory=dict)  # in place of the driver's: by `way`, by a `name=value` option, or "any"
    refusal: str = ""  # an error in place of each solve
    lapses_at: str = ""  # the licence, at the first solve of a model that declares this name
    hangs: bool = False  # in a solver that never ends
    interrupts: bool = False  # sends Ctrl-C to its parent as it hangs
    records: bool = False  # each request to the driver


def way(options):
    return options.get("alg:method") or ("warm" if options.get("alg:basis") == "3" else "cold")


class StandIn:
    """What all the programs started from one folder share."""

    def __init__(self, folder):
        self.folder = folder

    def install(self):
        (self.folder / "ampl").write_text(_LAUNCHER, encoding="utf-8")
        (self.folder / "ampl").chmod(0o755)
        self.reset()
        return self

    def reset(self):
        (self.folder / "behaviour").write_bytes(pickle.dumps(Behaviour()))
        self.forget()

    @property
    def behaviour(self):
        return pickle.loads((self.folder / "behaviour").read_bytes())

    def behave(self, **changes):
        (self.folder / "behaviour").write_bytes(pickle.dumps(replace(self.behaviour, **changes)))

    def note(self, subject, record):
        with (self.folder / f"{subject}.notes").open("ab") as file:
            file.write(pickle.dumps(record))

    def notes(self, subject):
        """Of `started` process ids, `commands`, `solves` as options and request, or the program's own `faults`."""
        found = []
        with (self.folder / f"{subject}.notes").open("a+b") as file:
            file.seek(0)
            while file.peek(1):
                found.append(pickle.load(file))
        return found

    def forget(self):
        for subject in ("commands", "solves", "faults"):
            (self.folder / f"{subject}.notes").unlink(missing_ok=True)

    @property
    def solves(self):
        return self.notes("solves")

    @property
    def running(self):
        return [pid for pid in self.notes("started") if not has_ended(pid)]


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_for(condition):
    """The deadline only keeps a failure from hanging. It is far below the solver's 600 seconds."""
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
