"""The manual names the commands and the options that there are."""

import re

from typer.main import get_command

from pyscucgas.cli.app import app
from tests.manual.pages import PAGES, read

COMMANDS = get_command(app).commands
OPTIONS = {name: {flag for option in command.params for flag in option.opts} for name, command in COMMANDS.items()}


def test_every_command_and_every_option_of_run_is_listed():
    listed = set(re.findall(r"(?<=`)\w+|--[\w-]+", read("docs/cli.md") + read("docs/reference/options.md")))
    assert {*COMMANDS, *OPTIONS["run"]} - listed == set()


def test_every_command_line_uses_options_that_its_command_has():
    lines = re.findall(rf"pyscucgas ({'|'.join(COMMANDS)})\b([^`\n]*)", "\n".join(map(read, PAGES)))
    used = {(command, flag) for command, rest in lines for flag in re.findall(r"--[\w-]+", rest)}
    assert len(used) > 20
    assert {(command, flag) for command, flag in used if flag not in OPTIONS[command]} == set()
