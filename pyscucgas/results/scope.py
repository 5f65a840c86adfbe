"""Which outages a result speaks for, and so what its "secure" covers."""

from collections import Counter
from dataclasses import dataclass

from pyscucgas.case.states import outage_states, plain_line_outages
from pyscucgas.results.types import Result
from pyscucgas.results.words.phrases import count, in_words

# The kinds of element whose loss a reader may take "secure" to cover. The table of each is its plural.
_KINDS = ("line", "dc_line", "unit", "renewable", "pipe", "compressor", "regulator", "well", "storage")
_LISTED = "contingency"  # an entry of contingencies.csv, in which any elements may fail


@dataclass(frozen=True)
class Scope:
    """Each count is by kind, and only the kinds that the case has are there."""

    outages: dict[str, int]  # those studied, with the entries of contingencies.csv as one more kind
    elements: dict[str, int]
    spared: dict[str, int]  # the elements that fail in no outage that was studied

    @property
    def total(self) -> int:
        return sum(self.outages.values())

    @property
    def kinds_not_studied(self) -> list[str]:
        return [kind for kind, number in self.spared.items() if number == self.elements[kind]]

    @property
    def studied(self) -> str:
        """Such as "37 line outages, 2 well outages and 1 listed contingency"."""
        nouns = {kind: f"{_noun(kind)} outage" for kind in _KINDS} | {_LISTED: "listed contingency"}
        return in_words([count(number, nouns[kind]) for kind, number in self.outages.items() if number])

    @property
    def omissions(self) -> str:
        """Such as "Not studied: outages of units, storages and 1 of the 38 lines.", or nothing."""
        whole = self.kinds_not_studied
        parts = [f"{_noun(kind)}s" for kind in whole] + [
            f"{number:,} of the {count(self.elements[kind], _noun(kind))}"
            for kind, number in self.spared.items()
            if number and kind not in whole
        ]
        if not self.total:
            return "No outage was studied." + f" That leaves out {in_words(parts)}." * bool(parts)
        return f"Not studied: outages of {in_words(parts)}." if parts else ""

    def __str__(self) -> str:
        return (f"Studied: {self.studied}. " * bool(self.total) + self.omissions).rstrip()


def scope_of(result: Result) -> Scope:
    """The one source of the words on what was studied. Without a response, a line that splits the grid is not."""
    case = result.case
    studied = _studied(result)
    outages = Counter(kind for kind, _ in studied)
    failing = Counter(kind for kind, _ in {element for _, elements in studied for element in elements})
    elements = {kind: number for kind in _KINDS if (number := len(case.table(f"{kind}s")))}
    return Scope(
        outages={kind: outages[kind] for kind in [*elements, *[_LISTED] * bool(len(case.contingencies))]},
        elements=elements,
        spared={kind: number - failing[kind] for kind, number in elements.items()},
    )


def _studied(result: Result) -> list[tuple[str, list[tuple[str, str]]]]:
    """Each outage's kind, with the kind and the id of every element that fails in it."""
    case, options, splitting = result.case, result.options, {outage.line for outage in result.islanding_outages}
    lines = [line for line in case.lines.index[plain_line_outages(case, options)] if line not in splitting]
    return [("line", [("line", line)]) for line in lines] + [
        (one.kind, [(failure.kind, failure.element) for failure in one.failures])
        for one in outage_states(case, options).values()
    ]


def _noun(kind: str) -> str:
    return kind.replace("dc_", "DC ")
