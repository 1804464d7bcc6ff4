"""Reads a claim into Python syntax trees. Only ASCII spellings are understood."""

import ast
import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Iterator

from arithmetic import require

CLASSES = Path(__file__).resolve().parents[2] / "properties" / "classes"
TOKEN = re.compile(r"(?P<number>(?:\d+(?:\.(?![.*/^])\d*)?|\.\d+)(?:[eE][+-]?\d+)?)"
                   r"|(?P<name>[A-Za-z_]\w*)|\.[.*/^]|\^|\s")
UNFINISHED = re.compile(r"([-+*/^=<>,]|\.\.|\band|\bor)\s*$")


def python_token(match: re.Match[str]) -> str:
    # Quotes keep a number exact, and the underscore keeps `lambda` and `if` from being keywords.
    if match["number"]:
        return f"'{match[0]}'"
    if match["name"]:
        return match[0] if match[0] in ("for", "in", "and", "or") else "_" + match[0]
    return {"..": "|", "^": "**", ".^": "**", ".*": "@", "./": "//"}.get(match[0], " ")


def parse(text: str) -> ast.expr:
    """A range `a..b` becomes `a | b`. Equal texts get separate trees, as each noise and pick is its own."""
    tree = ast.parse(TOKEN.sub(python_token, re.sub("#.*", "", text)).strip(), mode="eval").body
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = node.id[1:]
    return tree


@cache
def free_names(tree: ast.AST) -> frozenset[str]:
    if isinstance(tree, ast.Name):
        return frozenset([tree.id])
    if isinstance(tree, ast.GeneratorExp):
        loop = tree.generators[0]
        return free_names(tree.elt) - free_names(loop.target) | free_names(loop.iter)
    return frozenset().union(*map(free_names, ast.iter_child_nodes(tree)))


@dataclass
class Range:
    """What a line of [params] allows. A single value is both ends, and an infinite end is None."""
    lower: ast.expr | None
    upper: ast.expr | None
    open_below: bool = False
    open_above: bool = False
    whole: bool = False

    @property
    def is_value(self) -> bool:
        return self.lower is self.upper is not None and not (self.whole or self.open_below or self.open_above)


def parse_range(text: str) -> Range:
    text = text.strip()
    tree = parse(f"({text[1:-1]})" if text[0] in "([" and text[-1] in ")]" else text)
    if isinstance(tree, ast.Tuple):
        lower, upper = (None if "inf" in free_names(end) else end for end in tree.elts)
        return Range(lower, upper, text[0] == "(", text[-1] == ")")
    if isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.BitOr):
        return Range(tree.left, None if "inf" in free_names(tree.right) else tree.right, whole=True)
    return Range(tree, tree)


def statements(text: str) -> Iterator[str]:
    pending = ""
    for line in re.split("[\n;]", re.sub("#.*", "", text)):
        pending += " " + line
        closed = sum(map(pending.count, "([")) == sum(map(pending.count, ")]"))
        if pending.strip() and closed and not UNFINISHED.search(pending):
            yield pending
            pending = ""
    require(not pending.strip(), "a rule is unfinished")


def read_toml(lines: list[str]) -> dict[str, Any]:
    table = tomllib.loads("\n".join(lines), parse_float=lambda text: text.replace("_", ""))
    return {key.lower(): value for key, value in table.items()}


@cache
def read_class(name: str) -> dict[str, Any]:
    return read_toml((CLASSES / f"{name}.toml").read_text(encoding="utf-8").splitlines())


def listed(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def comparisons(texts: str | list[str]) -> list[ast.Compare]:
    """Each link of a chain is a separate comparison."""
    chains: list[Any] = [parse(text) for text in listed(texts)]
    return [ast.Compare(left, [relation], [right]) for chain in chains
            for left, relation, right in zip([chain.left, *chain.comparators], chain.ops, chain.comparators)]


def name_of(tree: ast.AST) -> str | None:
    """The f of `f` or `f[i]`."""
    named = tree.value if isinstance(tree, ast.Subscript) else tree
    return named.id if isinstance(named, ast.Name) else None


def choosing_calls(tree: ast.AST) -> Iterator[ast.Call]:
    if isinstance(tree, ast.Call) and name_of(tree.func) in ("noise", "wolfe"):
        yield tree
    for child in ast.iter_child_nodes(tree):
        yield from choosing_calls(child)


@dataclass
class Given:
    """A component: its class file, what stands for each constant there, and the `1..m` of an f[1..m]."""
    rules: dict[str, Any]
    arguments: dict[str, ast.expr]
    indices: ast.expr | None = None

    @property
    def kind(self) -> str:
        return self.rules.get("kind", "function")


def read_given(table: dict[str, Any]) -> dict[str, Given]:
    given = {}
    for line in statements("\n".join(listed(table.get("given", f"f: {table['class']}" if "class" in table else "")))):
        names, declared = line.split(":")
        class_name, bracket, rest = declared.partition("(")
        rules = read_class(re.sub("[ _]", "-", class_name.strip().lower()))
        formal = rules.get("arguments", rules["constants"])
        actual = parse(f"_({rest}").args if bracket else map(parse, formal)
        arguments = dict(zip(formal, actual, strict=True))
        for target in parse(names + ",").elts:
            given[name_of(target)] = Given(rules, arguments, getattr(target, "slice", None))
    return given


class Claim:
    def __init__(self, source: dict[str, Any]) -> None:
        table = read_toml(source["text"])
        self.given = read_given(table)
        self.objective = parse(table["objective"]) if "objective" in table else None
        self.is_system = (len(self.given) > 1 or not isinstance(self.objective, ast.Name | None)
                          or any(one.indices or "kind" in one.rules for one in self.given.values()))
        only_class = next((one.rules for one in self.given.values()), {})
        self.function_class: dict[str, Any] = {"constants": []} if self.is_system else only_class
        self.function: str = table.get("function", "").lower()
        self.points = listed(table.get("vectors", [])) + listed(table.get("points", []))
        self.supplied: str | None = source.get("supplied")
        self.bounds = comparisons(table["bound"])
        self.assumptions = comparisons(table.get("assume", []))
        lines = {**table.get("params", {}), **source.get("set", {})}
        self.ranges = {name: parse_range(str(line)) for name, line in lines.items()}

        method = "\n".join(listed((read_toml(source["method"]) if "method" in source else table).get("method", "")))
        self.span = method.strip().lower() == "span"
        self.constants: dict[str, ast.expr] = {}
        self.rules: dict[str, list[tuple[ast.expr, ast.expr]]] = {}  # the index and the right side
        trees: list[ast.expr] = [*self.bounds, *self.assumptions]
        stepped, defined = ([tuple(map(parse, statement.split("=", 1))) for statement in statements(text)]
                            for text in ("" if self.span else method, "\n".join(listed(table.get("define", "")))))
        for left, right in stepped + defined:
            trees += [left, right]
            if isinstance(left, ast.Subscript):
                self.rules.setdefault(left.value.id, []).append((left.slice, right))
            else:
                self.constants[left.id] = right
        trees += [end for allowed in self.ranges.values() for end in (allowed.lower, allowed.upper) if end]
        self.mentions = set(self.ranges).union(*map(free_names, trees))
        self.constrained = "project" in self.mentions and not self.is_system
        # In the order of a file's "choices".
        roots = [*(right for left, right in defined + stepped if isinstance(left, ast.Name)),
                 *(right for left, right in stepped + defined if isinstance(left, ast.Subscript)),
                 *self.bounds, *self.assumptions]
        self.choices = list(dict.fromkeys(call for root in roots for call in choosing_calls(root)))
