"""`pyscucgas reproduce`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pyscucgas.bundled import DATA
from pyscucgas.cli.commands import options
from pyscucgas.cli.exits import STATUS_CODES, ExitCode
from pyscucgas.cli.interrupts import deferring_interrupts
from pyscucgas.options.declared import StudyOptions


@options.taking(StudyOptions, "solver")
def reproduce_command(
    *,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also save the results, in DIR/exp1 to DIR/exp4.")
    ] = None,
    engine: options.EngineOption = "auto",
    workers: options.WorkersOption = 1,
    scheduler: options.SchedulerOption = None,
    as_json: options.JsonOption = False,
    **asked: Any,
) -> None:
    """Run the paper's four experiments, and show its findings beside ours."""
    from pyscucgas.cli.terminal import Terminal
    from pyscucgas.cli.views.paper import as_content, show_paper
    from pyscucgas.cli.views.study_progress import counting
    from pyscucgas.engines import choose_engine
    from pyscucgas.formulation import read_formulation
    from pyscucgas.loading import load_case
    from pyscucgas.results import Result, check_destination, save_result
    from pyscucgas.runtime.parallel import open_executor
    from pyscucgas.studies.paper import EXPERIMENTS, SOURCE
    from pyscucgas.studies.tasks import Task, Unsolved, solve_all

    terminal = Terminal(json_only=as_json)
    folders = {name: out / name.lower() for name in EXPERIMENTS} if out else {}
    for folder in folders.values():
        check_destination(folder)
    chosen, formulation = choose_engine(engine, asked["solver"]), read_formulation()
    if formulation.edits:
        terminal.warn([f"the models differ from the shipped ones, in {', '.join(sorted(formulation.adopted.files))}."])
    tasks = {
        name: Task(load_case(DATA / one.case), formulation, chosen, asked | one.options)
        for name, one in EXPERIMENTS.items()
    }
    terminal.say(f"The experiments of {SOURCE}, solved afresh and verified.")
    terminal.say(f"Engine: {chosen.description}.")

    results: dict[str, Result] = {}
    with open_executor(workers, scheduler) as executor, counting(terminal, len(tasks)) as tell:

        def keep(name: str, outcome: Result | Unsolved) -> None:
            with deferring_interrupts():
                tell(f"{name}, {EXPERIMENTS[name].case} with {EXPERIMENTS[name].purpose}", outcome)
                if isinstance(outcome, Result):
                    results[name] = outcome
                    if folders:
                        save_result(outcome, folders[name])

        solve_all(tasks, executor, keep)
    if len(results) < len(tasks):
        raise typer.Exit(ExitCode.FAILED)
    if as_json:
        terminal.print_json(as_content(results))
    show_paper(terminal, results)
    if out:
        terminal.say(f"Results: {out}", wrap=False)
    raise typer.Exit(max(STATUS_CODES[result.status] for result in results.values()))
