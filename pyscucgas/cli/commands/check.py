"""`pyscucgas check`."""

from pyscucgas.bundled import MODELS
from pyscucgas.cli.commands.options import CaseOption, ModelsOption


def check_command(case: CaseOption, models: ModelsOption = None) -> None:
    """Check a case without solving it, and list all its problems."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.case import show_case
    from pyscucgas.loading import load_case
    from pyscucgas.results.wording import count

    terminal = Terminal()
    checked = load_case(case, models=models or MODELS)  # so that a column which no model reads is an error
    show_case(terminal, checked)
    warnings = f", with {count(len(checked.warnings), 'warning')}" if checked.warnings else ""
    terminal.say(f"The case is valid{warnings}.", "green")
