"""AMPL's part: the commands that the engine and amplpy send."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np

from pyscucgas import InputError
from pyscucgas.engines.embedded.glpk import check_form
from pyscucgas.language import parse_model
from tests.engines.double.driver import BASIC, GUROBI, NONE, Request, run_driver
from tests.engines.double.messages import Complaint, display, say, spelt
from tests.engines.double.pieces import Pieces, linearised
from tests.engines.double.stand_in import way
from tests.engines.double.translator import ModelError, Rows, Translator, symbols

RUBBISH = 12345.0  # where AMPL would hold a value that means nothing
_TEXT = r"'(?:[^']|'')*'"
_MEMBERS = r"(?:\{(?P<dummies>\w+|\(\w+(?:, \w+)+\)) in (?P<keys>\w+)\} )?"
_ASSIGNMENT = re.compile(
    rf"(?P<command>fix|let) {_MEMBERS}(?P<variable>\w+)(?P<sub>\[.+\]|) := (?P<numbers>\w+)(?P=sub)"
)
_DROP = re.compile(rf"drop {_MEMBERS}(?P<variable>\w+)(?P<sub>\[.+\])")
_WEIGHT = r"(?P<numbers>\w+)(?P<sub>\[[^]]+\]|)"
_SQUARE = re.compile(rf" \+ (?:sum )?{_MEMBERS}0\.5 \* {_WEIGHT} \* (?P<variable>\w+)(?P=sub)\^2")
_PIECES = re.compile(
    rf" \+ (?:sum )?{_MEMBERS}<<(?P<corners>[^;]+); (?P<slopes>(?:\S+ \* {_WEIGHT}(?:, )?)+)>> "
    r"(?P<variable>\w+)(?P=sub)"
)


class Ampl:
    def __init__(self, stand_in):
        self.stand_in = stand_in
        self.options = {"presolve": "10", "presolve_eps": "0", "relax_integrality": "0"}
        self.reset()

    def obey(self, statement):
        for pattern, method in (
            (r"option (?:prompt1|omit_zero_rows) .*|model", lambda: None),
            (rf"option ({_TEXT}) ({_TEXT})", lambda *texts: self.options.update([symbols(" ".join(texts))])),
            (r"print '(\w+)'", lambda word: say("print", f"{word}\n")),
            (r"reset", self.reset),
            (rf"model ({_TEXT})", self.read_model),
            (rf"data ({_TEXT})", self.read_data),
            (r"reset data (\w+(?:, \w+)*)", self.reset_data),
            (r"(set|param) (\w+)(?: dimen \d| \{\w+\})?", self.declare),
            (r"minimize (\w+): (.*)", self.add_objective),
            (r"objective (\w+)", lambda name: setattr(self, "objective", name)),
            (r"let \w+\.(\w+) := 0", lambda suffix: self.objective_suffixes.update({suffix: 0})),
            (
                r"let \{(\w+) in 1\.\._ncons: _con\[\1\]\.sstatus = 'none'\} _con\[\1\]\.sstatus := 'bas'",
                self.make_basic,
            ),
            (r"((?:drop|restore|fix|unfix|let) .*)", self.set_members),
            (r"_display (.*)", self.display),
            (r"solve ?", self.solve),
        ):
            if match := re.fullmatch(pattern, statement, re.DOTALL):
                return method(*match.groups())
        raise AssertionError(f"the stand-in does not know this command: {statement}")

    def reset(self):
        self.translator = self.objective = None
        self.declared, self.carried, self.squares, self.pieces = {}, {}, {}, {}
        self.suffixes = {name: np.empty(0) for name in ("val", "dual", "rc", "sstatus", "fixed", "astatus")}
        self.objective_suffixes, self.result = {}, -1

    def read_model(self, quoted):
        assert self.translator is None, "its names are already defined"
        [file] = symbols(quoted)
        self.model = parse_model(Path(file).read_text(encoding="utf-8"), "model")
        self.declared = {statement.name: statement.kind for statement in self.model.statements}
        try:
            check_form(self.model)
        except InputError as fault:
            error = ModelError(fault)
            kind = "error_warning" if "not defined" in error.message else "error_syntax"
            raise Complaint(error.message, kind, file=file, line=error.line) from None
        self.translator = Translator(self.model)

    def read_data(self, quoted):
        [file] = symbols(quoted)
        for line, text in enumerate(Path(file).read_text(encoding="utf-8").split("\n")[:-1], 1):
            kind, name, content = re.fullmatch(r"(set|param) (\w+) := (.*);", text).groups()
            statement = self.model.by_name.get(name)
            assert not (self.translator.data.get(name) or name in self.carried), f"data for {name} already read"
            if self.declared.get(name) != kind or (statement and not statement.takes_data):
                raise Complaint(f"{name} is not a {kind}", "error_data", file=file, line=line)
            if statement:
                self.translator.set_data(name, f"{text}\n")
            else:
                self.carried[name] = symbols(content)

    def reset_data(self, names):
        for name in names.split(", "):
            assert name in self.declared, f"{name} is not defined"
            self.carried.pop(name, None)
            if name in self.model.by_name:
                self.translator.set_data(name, "")

    def declare(self, kind, name):
        assert name not in self.declared, f"{name} is already defined"
        self.declared[name] = kind

    def add_objective(self, name, terms):
        self.declare("objective", name)
        assert self.model.statements[-1].text.endswith(f": {_PIECES.sub('', _SQUARE.sub('', terms))};")
        self.squares[name], self.pieces[name] = list(_SQUARE.finditer(terms)), list(_PIECES.finditer(terms))

    def make_basic(self, _):
        rows, status = self._constraints().numbers, self._suffix("sstatus")
        status[rows[np.nan_to_num(status[rows]) == NONE]] = BASIC

    def set_members(self, text):
        if match := _DROP.fullmatch(text):
            members, _ = self._carried({**match.groupdict(), "numbers": match["keys"].removesuffix("_keys")})
            self._suffix("dropped")[members] = 1
            self._suffix("dual")[members] = RUBBISH
        elif match := re.fullmatch(r"restore (\w+)", text):
            members = self._generated().all_members(match[1])
            self._suffix("dropped")[members] = np.nan
        elif match := re.fullmatch(r"unfix (\w+)", text):
            members = self._generated().all_members(match[1])
            self._suffix("fixed")[members] = np.nan
        elif match := _ASSIGNMENT.fullmatch(text):
            members, numbers = self._carried(match)
            self._suffix("val")[members] = numbers
            self._suffix("fixed")[members if match["command"] == "fix" else []] = 1
        else:
            raise AssertionError(f"the stand-in does not know this command: {text}")

    def display(self, expressions):
        name = expressions.partition(".")[0]
        if self.declared.get(name) not in ("var", "constraint"):
            return display([()], {"value": [spelt(self._value(expressions))]})
        members = self._generated().members(name)
        columns = {each: self._listed(name, each.removeprefix(f"{name}."), members) for each in expressions.split(", ")}
        return display([self.translator.keys[member] for member in members], columns)

    def solve(self):
        behaviour, solver = self.stand_in.behaviour, self.options["solver"]
        self._meet_mishaps(behaviour)
        rows, fixed = self._constraints(), self._suffix("fixed") == 1
        sent = self._suffix("dropped")[rows.numbers] != 1
        rows = Rows(*(field[sent] for field in vars(rows).values()))
        objective = self.objective or self.model.names("objective")[0]
        used = self._used(rows, objective)
        columns = np.flatnonzero(used & ~fixed)
        self._suffix("astatus")[:] = np.select([fixed, used], [1, 2])
        drivers = {"highs": behaviour.highs, "gurobi": GUROBI}
        # After these errors the result code of the solve before stays.
        if solver not in drivers:
            raise Complaint(f'Error executing "solve" command:\nCannot invoke {solver}: No such file or directory')
        if len(columns) > behaviour.size_limit:
            raise Complaint(f"Sorry, a demo license for AMPL is limited to {behaviour.size_limit} variables.")
        if behaviour.refusal:
            raise Complaint(behaviour.refusal)
        options = dict(word.split("=") for word in self.options.get(f"{solver}_options", "").split())
        request = self._request(rows, columns, np.where(fixed, self._suffix("val"), 0), objective)
        self._presolve(rows, request, fixed)
        if behaviour.records:
            self.stand_in.note("solves", (options, request))
        reply = run_driver(drivers[solver], options, linearised(request, columns, self._pieces(objective)))
        for members, suffixes in ((columns, reply.columns), (rows.numbers, reply.rows)):
            for name, values in suffixes.items():
                is_lost = name == "dual" and int(self.options["presolve"])
                self._suffix(name)[members] = RUBBISH if is_lost else values[: len(members)]
        cost, _, weights = self._objective(objective)  # AMPL works out reduced costs from the duals, fixed or not
        slopes = cost + weights * np.nan_to_num(self._suffix("val"))
        self._suffix("rc")[:] = slopes - np.nan_to_num(self._suffix("dual")[rows.numbers]) @ rows.matrix
        self.objective_suffixes |= reply.objective
        signs = ["any", way(options), *map("=".join, options.items())]
        self.result = next((behaviour.codes[sign] for sign in signs if sign in behaviour.codes), reply.code)
        say("solve_output", f"{solver}: {reply.message}\n")

    def _meet_mishaps(self, behaviour):
        if behaviour.lapses_at in self.declared:
            say("error_ampl_lic", "The lease has expired.\n")
            sys.exit(1)
        if behaviour.hangs:
            solver = subprocess.Popen(["sleep", "600"])
            self.stand_in.note("started", solver.pid)
            if behaviour.interrupts:
                os.kill(os.getppid(), signal.SIGINT)
            solver.wait()

    def _used(self, rows, objective):
        """Only these variables reach the solver."""
        cost, _, weights = self._objective(objective)
        used = (cost != 0) | (weights != 0)
        for members in (rows.matrix.indices, *(term.members for term in self._pieces(objective))):
            used[members] = True
        return used

    def _presolve(self, rows, request, fixed):
        """Even with its presolve off, it checks the fixed variables, and the rows that have no others."""
        held = np.intersect1d(np.flatnonzero(fixed), self.translator.columns)
        lower, upper, _ = self.translator.bounds_and_integrality(held)
        values, empty = self._suffix("val")[held], np.diff(request.matrix.indptr) == 0
        for kind, members, excess in (
            ("variable", held, np.maximum(lower - values, values - upper)),
            ("constraint", rows.numbers[empty], np.maximum(request.row_bounds[0], -request.row_bounds[1])[empty]),
        ):
            if excess.max(initial=0) > float(self.options["presolve_eps"]):
                self.result, name = 299, self.translator.name_of(members[excess.argmax()])
                raise Complaint(
                    f"presolve: {kind} {name} cannot hold:\n\tdifference = {excess.max()}", "error_presolve"
                )

    def _value(self, expression):
        name, _, suffix = expression.partition(".")
        if name == "solve_result_num":
            return self.result
        if name == "_ncons":
            return len(self._constraints().numbers)
        if match := re.fullmatch(r"card\((.*)\)", expression, re.DOTALL):
            return len(self._generated().members(self.translator.indexed_by(match[1])))
        if suffix:
            if suffix not in self.objective_suffixes:
                raise Complaint(f"Bad suffix .{suffix} for {name}")
            return self.objective_suffixes[suffix]
        cost, offset, weights = self._objective(name)
        values = np.nan_to_num(self._suffix("val"))
        return float(cost @ values + offset + weights @ values**2 / 2) + sum(p.cost(values) for p in self._pieces(name))

    def _listed(self, name, suffix, members):
        if suffix not in self.suffixes:
            raise Complaint(f"Bad suffix .{suffix} for {name}")
        is_idle = suffix == "val" and ~(self._suffix("astatus")[members] > 0)
        values = np.where(is_idle, RUBBISH, np.nan_to_num(self._suffix(suffix)[members])).tolist()
        words = {"iis": ("non", "mem"), "astatus": ("unused", "fix", "in")}.get(suffix)
        return [words[int(value)] for value in values] if words else map(repr, values)

    def _carried(self, match):
        """The members of a variable that a command indexes, and the parameter's number for each."""
        assert (match["dummies"] or "").strip("()") == match["sub"].strip("[]")
        width, flat = len(re.findall(r"\w+", match["sub"])) + 1, self.carried[match["numbers"]]
        keys = [flat[start : start + width - 1] for start in range(0, len(flat), width)]
        assert [part for key in keys for part in key] == list(self.carried.get(match["keys"], ())), "invalid subscripts"
        members = self._generated().by_key(match["variable"])
        if not members.keys() >= set(keys):
            raise Complaint(f"invalid subscript of {match['variable']}")
        return [members[key] for key in keys], flat[width - 1 :: width]

    def _suffix(self, name):
        """By the number of each row and column. NaN where it has never been set."""
        known = self.suffixes.get(name, np.empty(0))
        if missing := len(self.translator.keys) - len(known):
            self.suffixes[name] = np.append(known, np.full(missing, np.nan))
        return self.suffixes[name]

    def _generated(self, blamed_objective=None):
        """AMPL finds faults in the data only when it needs the data, and names the entity, not the line."""
        try:
            self.translator.generate()
        except ModelError as error:
            culprit = [statement for statement in self.model.statements if statement.line <= error.line][-1]
            if culprit.kind == "check":
                raise Complaint("check fails") from None
            name = blamed_objective if culprit.kind == "objective" and blamed_objective else culprit.name
            raise Complaint(f"error processing {culprit.kind} {name}:\n\t{error.message}") from None
        return self.translator

    def _constraints(self):
        return self._generated(self.objective).rows(self.model.names("constraint"))

    def _objective(self, name):
        """Its costs, its constant and the weights of its squares."""
        row = self._generated().rows([self.model.statements[-1].name if name in self.squares else name])
        weights = np.zeros(row.matrix.shape[1])
        for square in self.squares.get(name, []):
            members, numbers = self._carried(square)
            weights[members] = numbers
        return row.matrix.toarray()[0], -row.lower[0], weights

    def _pieces(self, name):
        return [Pieces.of(term["corners"], term["slopes"], *self._carried(term)) for term in self.pieces.get(name, [])]

    def _request(self, rows, columns, settled, objective):
        """The fixed variables reach the driver as constants."""
        cost, offset, weights = self._objective(objective)
        lower, upper, integer = self.translator.bounds_and_integrality(columns)
        shift, status = rows.matrix @ settled, np.nan_to_num(self._suffix("sstatus")).astype(int)
        return Request(
            cost=cost[columns],
            offset=offset + cost @ settled + weights @ settled**2 / 2,
            weights=weights[columns],
            column_bounds=(lower, upper),
            integer=integer & (not int(self.options["relax_integrality"])),
            matrix=rows.matrix[:, columns],
            row_bounds=(rows.lower - shift, rows.upper - shift),
            values=self._suffix("val")[columns],
            duals=self._suffix("dual")[rows.numbers],
            column_status=status[columns],
            row_status=status[rows.numbers],
        )
