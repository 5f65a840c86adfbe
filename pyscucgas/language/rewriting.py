"""Changes to a statement that leave every word on its line, so that an error still names the user's."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from pyscucgas.errors import InputError
from pyscucgas.language.statements import Model, Statement
from pyscucgas.language.tree import Node

Span = tuple[int, int]  # of tokens


def rewritten(statement: Statement, changes: Mapping[Span, str]) -> Statement:
    """The statement with other words for these tokens. A span without tokens inserts."""
    text = statement.text
    for (start, end), words in sorted(changes.items(), reverse=True):
        first = statement.spans[start][0]
        last = statement.spans[end - 1][1] if end > start else first
        text = text[:first] + words + "\n" * text.count("\n", first, last) + text[last:]
    return statement.with_text(text) if changes else statement


def ending_with(statement: Statement, words: str) -> Statement:
    """The statement with more words before its semicolon."""
    end = len(statement.tokens) - 1
    return rewritten(statement, {(end, end): f" {words}"})


def renamed(statement: Statement, names: Mapping[str, str], *, dummies: bool) -> Statement:
    """The statement with new names for its dummy indices, or else for entities, itself among them."""
    if names.keys().isdisjoint(statement.tokens):
        return statement
    positions = [node.start for node in statement.tree.walk() if node.kind == "name" and node.is_entity != dummies]
    if not dummies and statement.name in statement.tokens:
        positions.append(statement.tokens.index(statement.name))
    words = ((position, statement.tokens[position]) for position in positions)
    return rewritten(statement, {(at, at + 1): names[word] for at, word in words if word in names})


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def substituted(model: Model, checked: Collection[str] = ()) -> Model:
    """The model with each use of a defined variable written out. MathProg would take one for a fixed variable.

    The declarations stay, for their values. A subscript outside the indexing of a `checked` one is still an error.
    """
    defined: dict[str, Statement] = {}
    statements = []
    for statement in model.statements:
        if not defined.keys().isdisjoint(statement.tokens):
            uses = (node for node in statement.tree.walk() if node.is_entity and node.word in defined)
            statement = rewritten(
                statement,
                {
                    (use.start, use.end): _written_out(defined[use.word], statement, use, model, use.word in checked)
                    for use in uses
                },
            )
        if statement.kind == "defined":
            _check_definition(model.by_name[statement.name], model)
            defined[statement.name] = statement
            if statement.name in checked and (head := statement.tree.head):
                domain = f"param {statement.name}__has {' '.join(statement.words(head))} >= 0, := 1;"
                statements.append(replace(statement.with_text(domain), tags=frozenset()))
        statements.append(statement)
    return Model(tuple(statements))


def with_defining_rows(model: Model) -> Model:
    """The model with each defined variable as a free one, and a row that gives it its value."""
    statements = []
    for statement in model.statements:
        if statement.kind != "defined":
            statements.append(statement)
            continue
        head, body, name = statement.tree.head, statement.tree.values[0][1], statement.name
        dummies = [d.word for item in (head.items if head else ()) for d in item.dummies if d.word not in model.by_name]
        member = f"{name}[{', '.join(dummies)}]" if dummies else name
        row = {
            (0, 2): f"s.t. {name}__is",
            (body.start - 1, body.start): f": {member} - (",
            (body.end, body.end): ") = 0",
        }
        statements += [rewritten(statement, {(body.start - 1, body.end): ""}), rewritten(statement, row)]
    return Model(tuple(statements))


def _check_definition(statement: Statement, model: Model) -> None:
    tree, start = statement.tree, f"{statement.place}: the defined variable {statement.name}"
    if [word for word, _ in tree.values] != ["="] or tree.flags:
        raise InputError(f"{start} is one expression after =, with no bounds. State those in a constraint.")
    if tree.head and not all(item.dummies for item in tree.head.items):
        raise InputError(f"{start} needs a dummy index for each subscript, as in {{u in UNITS, t in STEPS}}.")
    if statement.name in statement.uses:
        raise InputError(f"{start} is defined by itself. Declare it without =, and tie it down in a constraint.")
    for node in tree.walk():
        if node.is_entity and node.word not in model.by_name and node.word != "Infinity":
            raise InputError(f"{statement.place_of(node.start)}: {node.word} not defined. Check the spelling.")


def _written_out(definition: Statement, user: Statement, use: Node, model: Model, is_checked: bool) -> str:
    head, body = definition.tree.head, definition.tree.values[0][1]
    items = head.items if head else []
    # What looks like a dummy but is declared picks a slice.
    dummies = [dummy.word for item in items for dummy in item.dummies if dummy.word not in model.by_name]
    if len(dummies) != len(use.parts):
        raise InputError(
            f"{user.place_of(use.start)}: {use.word} must have {len(dummies)} subscripts, and has {len(use.parts)}. "
            f"See {definition.place}."
        )
    given = [user.words(part) for part in use.parts]
    subscripts = [words[0] if len(words) == 1 else f"({' '.join(words)})" for words in given]
    instead, words = dict(zip(dummies, subscripts, strict=True)), list(definition.tokens)
    for node in body.walk():
        if node.binder and node.word not in model.by_name:
            # Its own dummies get names that none at the place of use can have.
            words[node.start] = instead[node.word] if node.binder in items else f"{node.word}__{definition.name}"
    text = f"({' '.join(words[body.start : body.end])})"
    return f"({use.word}__has[{', '.join(subscripts)}] * {text})" if is_checked and head else text
