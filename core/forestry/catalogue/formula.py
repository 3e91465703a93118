"""Arithmetic over whole columns. A formula is parsed and walked; nothing in it is ever executed."""

import ast
import difflib
import re
from collections.abc import Collection, Mapping
from typing import Any, NoReturn

from ...ground.errors import ModelError
from ...ground.language import tr
from ...ground.limits import FORMULA_CHARACTERS, FORMULA_DEPTH

# Name: (numpy's name, number of arguments). `log` is left out: Excel reads it as base 10, R as natural.
FUNCTIONS = {
    "exp": ("exp", 1),
    "ln": ("log", 1),
    "log10": ("log10", 1),
    "sqrt": ("sqrt", 1),
    "abs": ("abs", 1),
    "min": ("minimum", 2),
    "max": ("maximum", 2),
    "where": ("where", 3),
}
RESERVED = (*FUNCTIONS, "steps", "pi")
_OPERATORS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.Pow: "power",
    ast.USub: "negative",
    ast.UAdd: "positive",
}
_COMPARISONS: dict[type, str] = {
    ast.Lt: "less",
    ast.LtE: "less_equal",
    ast.Gt: "greater",
    ast.GtE: "greater_equal",
    ast.Eq: "equal",
    ast.NotEq: "not_equal",
}
_TYPED = str.maketrans("×·−\n\r\t\xa0", "**-    ")
# A digit run into a letter, as in `2dap`, would make Python's parser warn or read hexadecimal.
_FOREIGN = re.compile(r"[^a-z0-9_.+\-*/^(),<>=! ]|(?<![\w.])[\d.]+(?:e[+-]?\d+)?(?!e[+-]?\d)(?P<glued>[a-z_])")


class Formula:
    def __init__(self, text: str, allowed: Collection[str], origin: str) -> None:
        self.text = text.strip()
        self.names: set[str] = set()
        self.stepped = False
        self._origin = origin
        self._allowed = allowed
        self._tree = self._parse()
        self._check(self._tree, 1)

    def __call__(self, scope: Mapping[str, Any]) -> Any:
        """An impossible step, such as the logarithm of zero, gives NaN or infinity for the caller to report."""
        import numpy as np  # Late, so that listing the models needs no numpy.

        with np.errstate(all="ignore"):
            return _evaluate(self._tree, scope, np)

    def _parse(self) -> ast.expr:
        if len(self.text) > FORMULA_CHARACTERS:
            problem = tr("the formula is over {limit} characters long. Split it.", limit=FORMULA_CHARACTERS)
            raise ModelError(f"{self._origin}: {problem}")
        plain = "".join(c.lower() if c.isascii() else c for c in self.text.translate(_TYPED))
        # Where each character of the parsed text stood in the user's, since ^ becomes two.
        self._places = [place for place, c in enumerate(plain) for _ in range(2 if c == "^" else 1)]
        if foreign := _FOREIGN.search(plain):
            if foreign["glued"]:
                self._refuse_at(foreign.start("glued"), tr("an operator is missing. Write 2 * dap, not 2dap."))
            self._refuse_at(foreign.start(), tr("this character is not arithmetic."))
        try:
            return ast.parse(plain.replace("^", "**"), mode="eval").body
        except SyntaxError as error:
            place = error.offset - 1 if error.offset else len(self._places)
            self._refuse(place, tr("the formula cannot be read here. Check brackets and operators."))
        except (MemoryError, RecursionError):
            self._refuse(0, self._too_deep())

    def _check(self, node: ast.expr, depth: int) -> None:
        if depth > FORMULA_DEPTH:
            self._refuse(node.col_offset, self._too_deep())
        children: list[ast.expr] = []
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            if not abs(node.value) < 1e300:  # type: ignore[arg-type]
                self._refuse(node.col_offset, tr("this number is too large."))
        elif isinstance(node, ast.Name):
            self._check_name(node)
        elif isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            children = [node.left, node.right]
        elif isinstance(node, ast.UnaryOp) and type(node.op) in _OPERATORS:
            children = [node.operand]
        elif isinstance(node, ast.Compare) and len(node.ops) == 1 and type(node.ops[0]) in _COMPARISONS:
            children = [node.left, *node.comparators]
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
            self._check_call(node.func.id, node)
            children = node.args
        elif isinstance(node, ast.Tuple) and node.elts:
            self._refuse(node.elts[0].end_col_offset or 0, tr("write decimals with a point, not a comma."))
        else:
            self._refuse(node.col_offset, tr("only arithmetic, comparisons and the listed functions are allowed."))
        for child in children:
            self._check(child, depth + 1)

    def _check_name(self, node: ast.Name) -> None:
        if node.id == "pi":
            return
        if node.id not in self._allowed:
            near = difflib.get_close_matches(node.id, list(self._allowed), 1) or sorted(self._allowed)
            self._refuse(node.col_offset, tr("'{name}' is not known. Try: {names}.", name=node.id, names=near))
        self.names.add(node.id)

    def _check_call(self, name: str, node: ast.Call) -> None:
        if name == "steps":
            self.stepped = True
            fits = len(node.args) >= 4 and len(node.args) % 2 == 0
        elif name in FUNCTIONS:
            fits = len(node.args) == FUNCTIONS[name][1]
        else:
            names = [*FUNCTIONS, "steps"]
            self._refuse(node.col_offset, tr("'{name}' is not known. Try: {names}.", name=name, names=names))
        if not fits:
            problem = tr("wrong number of arguments for {name}. Write decimals with a point.", name=name)
            self._refuse(node.col_offset, problem)

    def _too_deep(self) -> str:
        return tr("the formula is over {limit} operations deep. Split it.", limit=FORMULA_DEPTH)

    def _refuse(self, offset: int, problem: str) -> NoReturn:
        self._refuse_at(self._places[offset] if 0 <= offset < len(self._places) else len(self.text), problem)

    def _refuse_at(self, place: int, problem: str) -> NoReturn:
        where = tr("{origin}, character {place}", origin=self._origin, place=place + 1)
        raise ModelError(f"{where}: {problem}\n{self.text.translate(_TYPED)}\n{' ' * place}^")


def _evaluate(node: Any, scope: Mapping[str, Any], np: Any) -> Any:
    if isinstance(node, ast.Constant):
        return np.float64(node.value)
    if isinstance(node, ast.Name):
        return np.pi if node.id == "pi" else scope[node.id]
    if isinstance(node, ast.BinOp):
        return getattr(np, _OPERATORS[type(node.op)])(_evaluate(node.left, scope, np), _evaluate(node.right, scope, np))
    if isinstance(node, ast.UnaryOp):
        return getattr(np, _OPERATORS[type(node.op)])(_evaluate(node.operand, scope, np))
    if isinstance(node, ast.Compare):
        left, right = _evaluate(node.left, scope, np), _evaluate(node.comparators[0], scope, np)
        return getattr(np, _COMPARISONS[type(node.ops[0])])(left, right) * 1.0
    arguments = [_evaluate(argument, scope, np) for argument in node.args]
    if node.func.id == "steps":
        subject, *pairs, value = arguments
        for limit, below in reversed(list(zip(pairs[::2], pairs[1::2], strict=True))):
            value = np.where(subject <= limit, below, value)
        return np.where(np.isnan(subject), np.nan, value)
    return getattr(np, FUNCTIONS[node.func.id][0])(*arguments)
