"""SPICE's numbers and {expressions}."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping

_SCALES = {
    "t": 12, "g": 9, "meg": 6, "k": 3, "r": 0, "m": -3, "u": -6, "µ": -6, "μ": -6,
    "n": -9, "p": -12, "f": -15,
}  # fmt: skip
_NUMBER = re.compile(
    r"(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed](?P<exponent>[+-]?[0-9]{1,4}))?"
    r"(?:(?P<scale>meg|mil|[tgkrmuµμnpf])(?P<decimals>[0-9]*))?[^\W\d_]*"
)
_ASSIGNMENT = re.compile(
    r"""([A-Za-z_]\w*)\s*=\s*(?![A-Za-z_]\w*\s*=)(\{[^}]*\}|"[^"]*"|'[^']*'|[^\s,()=]+)"""
)
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: math.pow, ast.USub: operator.neg, ast.UAdd: operator.pos,
}  # fmt: skip
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "exp": math.exp, "ln": math.log, "log": math.log, "log10": math.log10, "sqrt": math.sqrt,
    "pow": math.pow, "pwr": lambda x, y: math.pow(abs(x), y), "abs": abs, "min": min, "max": max,
}  # fmt: skip
_CONSTANTS = {"pi": math.pi, "e": math.e}


def number_text(value: float) -> str:
    """Plain ASCII with an exponent. Ten digits keep 100 V to well under a microvolt."""
    return f"{value:.10g}"


def assignments(text: str) -> tuple[dict[str, str], str]:
    """The name=value pairs of a statement, by upper-case name, and the text between them."""
    pairs = {name.upper(): value for name, value in _ASSIGNMENT.findall(text)}
    return pairs, _ASSIGNMENT.sub(" ", text)


def evaluate(text: str, parameters: Mapping[str, str], depth: int = 0) -> float:
    """The value of a number or an expression. Raises ValueError if it has none."""
    text = text.strip("{}'\" ").lower()
    if match := _NUMBER.fullmatch(text[1:] if text[:1] in "+-" else text):
        value = _number(match) * (-1 if text[0] == "-" else 1)
    elif depth > 8 or len(text) > 500:
        raise ValueError("the expression is too deep")
    else:
        source = re.sub(r"(?<![\w.])" + _NUMBER.pattern, lambda m: repr(_number(m)), text)
        # A prefix keeps names such as "is" from being Python's keywords.
        source = re.sub(r"(?<![\w.])(?=[a-z_])", "_", source.replace("^", "**"))
        if re.search(r"[^\w\s.,()*/+{}-]|\d[a-df-z_]", re.sub(r"\b_\w+", "", source)):
            raise ValueError("it is no arithmetic")
        try:
            tree = ast.parse(source.replace("{", "(").replace("}", ")"), mode="eval")
            value = _compute(tree.body, parameters, depth)
        except (SyntaxError, ArithmeticError, TypeError, KeyError, RecursionError, MemoryError):
            raise ValueError("it is no arithmetic") from None
    if not math.isfinite(value):
        raise ValueError("it is not finite")
    return value


def _number(match: re.Match[str]) -> float:
    digits, scale = match["digits"], match["scale"]
    if match["decimals"] and "." not in digits:  # 1k5
        digits += "." + match["decimals"]
    value = float(f"{digits}e{int(match['exponent'] or 0) + _SCALES.get(scale, 0)}")
    return value * 25.4e-6 if scale == "mil" else value


def _compute(node: ast.expr, parameters: Mapping[str, str], depth: int) -> float:
    def value(child: ast.expr) -> float:
        return _compute(child, parameters, depth)

    match node:
        case ast.Constant(value=float(constant)):
            return constant
        case ast.Name(id=name) if name[1:].upper() in parameters:
            # A parameter cannot stand for itself, so a cycle ends at once.
            key = name[1:].upper()
            others = {other: text for other, text in parameters.items() if other != key}
            return evaluate(parameters[key], others, depth + 1)
        case ast.Name(id=name):
            return _CONSTANTS[name[1:]]
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](value(operand))
        case ast.BinOp(left=left, op=action, right=right):
            return _OPERATORS[type(action)](value(left), value(right))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _FUNCTIONS[name[1:]](*map(value, arguments))
    raise ValueError("it is no arithmetic")
