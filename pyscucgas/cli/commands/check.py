"""`pyscucgas check`."""

from pyscucgas.cli.commands.options import CaseOption, ModelsOption


def check_command(case: CaseOption, models: ModelsOption = None) -> None:
    """Check a case without solving it, and list all its problems. With --models, also translate the models."""
    from pyscucgas.case.size import check_size
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.case import show_case
    from pyscucgas.formulation import read_formulation
    from pyscucgas.loading import load_case
    from pyscucgas.results.words.phrases import count

    terminal = Terminal()
    formulation = read_formulation(models)
    checked = load_case(case, models=formulation)  # so that a column which no model reads is an error
    check_size(checked)
    is_translated = True
    if formulation.edits:
        from pyscucgas.solver.model_check import check_models

        is_translated = check_models(formulation, checked)
    show_case(terminal, checked)
    warnings = f", with {count(len(checked.warnings), 'warning')}" if checked.warnings else ""
    terminal.say(f"The case is valid{warnings}.", "green")
    if not is_translated:
        terminal.warn(["the models use what only AMPL can read, so only a run can check them."])
    elif models or formulation.edits:
        for note in formulation.notes:
            terminal.say(note)
        edits = len(formulation.edits)
        terminal.say(f"The models are valid, with {count(edits, 'edit')}.", "green")
