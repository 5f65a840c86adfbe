"""The two ways in which a run can fail."""


class InputError(ValueError):
    """A case, a model file or an option is wrong. This is a `ValueError`.

    Attributes:
        problems: Every problem that was found, each with its place and its remedy.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class SolveError(RuntimeError):
    """The solver failed, or no physically valid schedule was found. This is a `RuntimeError`."""
