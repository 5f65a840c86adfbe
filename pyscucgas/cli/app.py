"""The list of commands."""

from typing import Annotated

import typer

from pyscucgas import __version__
from pyscucgas.cli.commands.assess import assess_command
from pyscucgas.cli.commands.cases import cases_command
from pyscucgas.cli.commands.check import check_command
from pyscucgas.cli.commands.compare import compare_command
from pyscucgas.cli.commands.explain import explain_command
from pyscucgas.cli.commands.export import export_command
from pyscucgas.cli.commands.importing import import_command
from pyscucgas.cli.commands.init import init_command
from pyscucgas.cli.commands.report import report_command
from pyscucgas.cli.commands.reproduce import reproduce_command
from pyscucgas.cli.commands.respond import respond_command
from pyscucgas.cli.commands.roll import roll_command
from pyscucgas.cli.commands.run import run_command
from pyscucgas.cli.commands.simulate import simulate_command
from pyscucgas.cli.commands.sweep import sweep_command
from pyscucgas.cli.commands.verify import verify_command

# Plain help: rich's would double the time that `--help` takes.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("run")(run_command)
app.command("roll")(roll_command)
app.command("check")(check_command)
app.command("verify")(verify_command)
app.command("simulate")(simulate_command)
app.command("assess")(assess_command)
app.command("respond")(respond_command)
app.command("explain")(explain_command)
app.command("report")(report_command)
app.command("export")(export_command)
app.command("compare")(compare_command)
app.command("sweep")(sweep_command)
app.command("reproduce")(reproduce_command)
app.command("cases")(cases_command)
app.command("init")(init_command)
app.command("import")(import_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"pyscucgas {__version__}")
        raise typer.Exit


@app.callback()
def _common_options(
    version: Annotated[
        bool, typer.Option("--version", is_eager=True, callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Schedule power plants with the gas network that fuels them, secure against outages in both.

    Start with: pyscucgas run --case case1
    """
