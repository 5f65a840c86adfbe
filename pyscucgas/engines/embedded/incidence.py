"""Gives GLPK the sets that say what lies where as lists of pairs.

For `set PIPES_FROM {n in NODES} := {k in PIPES: from_node[k] = n}` it would scan every pipe for every node. Its
attribute `data` sorts the pairs into their sets in one pass.
"""

from pyscucgas.language import Node, Statement


def grouped(statement: Statement) -> str | None:
    """The same set for GLPK, on as many lines, if it sorts the members of another by its one subscript."""
    tree = statement.tree
    if statement.kind != "set" or not tree.head or [word for word, _ in tree.values] != [":="]:
        return None
    head, value = tree.head.parts[0], tree.values[0][1]
    if len(tree.head.parts) != 1 or len(head.parts) != 2 or not (found := _pairs(statement, head, value)):
        return None
    indexing, conditions, key, members = found
    conditions.append(f"{key} in {_text(statement, head.parts[-1])}")
    name, pairs, width = statement.name, f"{statement.name}__pairs", len(members)
    order, nothing = ", ".join(map(str, range(1, width + 2))), ", ".join("0" * width)
    return (
        f"set {pairs} := setof {{{indexing}: {' and '.join(conditions)}}} ({key}, {', '.join(members)}); "
        f"set {name} {_text(statement, tree.head)} dimen {width}, data {pairs} ({order}), "
        f"default setof {{1..0}} ({nothing});" + "\n" * statement.text.count("\n")
    )


def _pairs(statement: Statement, head: Node, value: Node) -> tuple[str, list[str], str, list[str]] | None:
    """The indexing and conditions that list the pairs, and the subscript and the members that each gives."""
    is_setof = value.kind == "iterated" and value.word == "setof"
    braces = value.parts[0] if is_setof else value
    uses = [node for node in value.walk() if node.binder is head]
    if braces.kind != "indexing" or len(braces.items) != 1 or len(uses) != 1:
        return None
    item, *conditions = braces.parts
    names, indexing = item.parts[:-1], _text(statement, item)
    if conditions and conditions[0].kind == "logic" and set(conditions[0].operators) == {"and"}:
        conditions = list(conditions[0].parts)
    members = [_text(statement, node) for node in (value.parts[1].members if is_setof else item.dummies)]
    tests = [test for test in conditions if list(test.operators) == ["="] and test.parts[1] is uses[0]]
    others = [f"({_text(statement, test)})" for test in conditions if test not in tests]
    if not members or not (tests or (uses[0] in names and len(names) > 1)):
        return None
    return indexing, others, _text(statement, tests[0].parts[0] if tests else uses[0]), members


def _text(statement: Statement, node: Node) -> str:
    return " ".join(statement.words(node))
