"""Finds what GLPK accepts in a model but AMPL refuses or reads differently. GLPK itself finds the converse."""

import re
from itertools import pairwise

from pyscucgas import InputError
from pyscucgas.engines.embedded.glpk import check_form
from pyscucgas.language import Model
from pyscucgas.language.tree import RELATIONS

# Appendix A of the AMPL book: reserved words, then predefined ones.
AMPL_WORDS = frozenset(
    re.findall(
        r"\w+",
        """Current IN INOUT Infinity Initial LOCAL OUT all binary by check complements contains default dimen div else
        environ exists forall if in integer less logical max min option setof shell_exitcode solve_exitcode
        solve_message solve_result solve_result_num suffix sum symbolic table then union until while within
        time ctime next nextw prev prevw first last member ord ord0 card arity alias prod product from to node arc obj
        coeff cover net_in net_out to_come interval ordered circular reversed Reals Integers set param var minimize
        maximize data model end solve solution problem objective let fix unfix drop restore reset update display print
        printf read write load close delete show expand include function for repeat abs ceil floor exp log sqrt round
        trunc precision length num char match sub gsub substr""",
    )
)


def departures(model):
    """Each way in which a model leaves the language that both translators share, with its place."""
    try:
        check_form(model)
    except InputError as error:
        return [str(error).replace(": ", ": GLPK refuses it: ", 1)]
    return [
        f"{statement.place}: {departure}"
        for position, statement in enumerate(model.statements)
        for departure in _departures(statement, Model(model.statements[:position]))
    ]


def _departures(statement, earlier):
    dummies = _dummies(statement.tokens)
    for name in {statement.name, *dummies}:
        if name in AMPL_WORDS or name.startswith("_") or name.startswith("pyscucgas_"):
            yield f"{name} is a word of AMPL's or the engine's"
    if clash := dummies & {statement.name, *earlier.by_name}:
        yield f"the dummy index {clash} has an entity's name"
    outer = _outermost(statement.tokens)
    if statement.kind == "check" and (outer[1] == "{") != (":" in outer):
        yield "a check has a colon after its indexing, and only then"
    if statement.kind == "constraint" and any(a == "," and b in RELATIONS for a, b in pairwise(outer)):
        yield "a comma before a relation"
    if statement.kind in ("set", "param", "var"):
        yield from _attribute_departures(statement.kind, [token for token in outer[2:] if token not in "{}"])
    if any(a in ("min", "max") and b == "{" for a, b in pairwise(statement.tokens)):
        yield "an iterated min or max is infinite in AMPL, and an error in GLPK, when its set is empty"
    if "." in statement.tokens and re.search(r"[\w\]]\.(lb|ub|val|dual|status)\b", statement.text):
        yield "a suffix"


def _attribute_departures(kind, attributes):
    # What follows := or `if` is an expression, in which = compares.
    head = re.split(r":=|\bif\b", " ".join(attributes))[0]
    if head.startswith(","):
        yield "a comma before the first attribute"
    if re.search(r"(?<![<>!])=", head):
        yield "= defines in AMPL, and checks or fixes in GLPK"
    if "logical" in attributes:
        yield "a logical parameter"
    if kind == "set" and re.search(r"\bin\b", head):
        yield "a set is within another, not in it"
    if "symbolic" in attributes and (attributes[0] != "symbolic" or re.search(r"<(?!>)|(?<!<)>", head)):
        yield "symbolic comes first, and has no order"


def _outermost(tokens):
    """The tokens outside all brackets, with the outermost brackets themselves."""
    kept, depth = [], 0
    for token in tokens:
        depth -= token in (")", "]", "}")
        if depth == 0:
            kept.append(token)
        depth += token in ("(", "[", "{")
    return kept


def _dummies(tokens):
    """The names that stand before `in`, alone or in a tuple, at the start of an item of an indexing expression."""
    items = re.findall(r"(?<=[{,] )(\w+|\( \w+(?: , \w+)+ \)) in ", " ".join(tokens))
    return {name for item in items for name in re.findall(r"[A-Za-z_]\w*", item)}
