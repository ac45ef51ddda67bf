"""Writes a declaration as JavaScript, for the Runge-Kutta loop in solver.js.

Every value has a place in one array, so no name from the model appears in the code.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

import sympy as sp
from sympy.printing.jscode import JavascriptCodePrinter

from corridor.engine.declaration import TIME, Model, Output

# A browser leaves a very long function unoptimised.
_LINES_PER_FUNCTION = 40


class _Printer(JavascriptCodePrinter):
    def __init__(self, places: Mapping[sp.Symbol, str]) -> None:
        super().__init__({"order": "none", "strict": True})
        self._places = places

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self._places[symbol]


def function_source(expressions: Sequence[sp.Expr], **arrays: Sequence[sp.Symbol]) -> str:
    """A function of these arrays, which returns the expressions' values."""
    printer = _Printer(
        {symbol: f"{name}[{at}]" for name, own in arrays.items() for at, symbol in enumerate(own)}
    )
    return f"({', '.join(arrays)}) => [{', '.join(map(printer.doprint, expressions))}]"


def solver_source(model: Model, outputs: Sequence[Output]) -> str:
    """An expression for the `solve` of solver.js. Steps that these outputs skip are left out."""
    derivatives = model.derivatives()
    needed = _needed(model, [*derivatives.values(), *(output.expression for output in outputs)])
    totals = {symbol: rate for symbol, rate in model.totals.items() if symbol in needed}
    parameters = [parameter.symbol for parameter in model.parameters.values()]
    inputs, slopes = [TIME, *model.inputs.values()], derivatives | totals
    steps = {symbol: value for symbol, value in model.definitions.items() if symbol in needed}
    steady = _depending_only_on(steps, parameters)
    timed = _depending_only_on(steps, [*parameters, *inputs])

    symbols = [*parameters, *inputs, *slopes, *steps]
    places = {symbol: f"memory[{at}]" for at, symbol in enumerate(symbols)}
    printer = _Printer(places)

    def assigning(values: Iterable[tuple[str, sp.Expr]]) -> str:
        return _in_parts([f"{place} = {printer.doprint(value)};" for place, value in values])

    functions = {
        "setConstants": assigning((places[s], steps[s]) for s in steady),
        "setTimed": assigning((places[s], steps[s]) for s in timed if s not in steady),
        "setMoving": assigning((places[s], steps[s]) for s in steps if s not in timed),
        "setSlopes": assigning((f"slopes[{at}]", e) for at, e in enumerate(slopes.values())),
        "setOutputs": assigning((f"outputs[{at}]", o.expression) for at, o in enumerate(outputs)),
    }
    layout = {
        "inputsAt": len(parameters),
        "stateAt": len(parameters) + len(inputs),
        "states": len(derivatives),
        "isMidYear": [output.timing == "mid-year" for output in outputs],
    }
    sizes = {"memory": len(symbols), "slopes": len(slopes), "outputs": len(outputs)}
    return "\n".join(
        [
            "(() => {",
            *(f"const {name} = new Float64Array({size});" for name, size in sizes.items()),
            *(f"const {name} = {json.dumps(value)};" for name, value in layout.items()),
            *(f"const {name} = {source};" for name, source in functions.items()),
            files("corridor.engine").joinpath("solver.js").read_text(encoding="utf-8"),
            "return solve;",
            "})()",
        ]
    )


def _needed(model: Model, expressions: Iterable[sp.Expr]) -> set[sp.Symbol]:
    meanings = model.definitions | model.totals
    found: set[sp.Symbol] = set()
    waiting = list(expressions)
    while waiting:
        new = waiting.pop().free_symbols - found
        found |= new
        waiting += [meanings[symbol] for symbol in new if symbol in meanings]
    return found


def _depending_only_on(
    steps: Mapping[sp.Symbol, sp.Expr], roots: Iterable[sp.Symbol]
) -> list[sp.Symbol]:
    allowed = set(roots)
    for symbol, expression in steps.items():
        if expression.free_symbols <= allowed:
            allowed.add(symbol)
    return [symbol for symbol in steps if symbol in allowed]


def _in_parts(lines: Sequence[str]) -> str:
    starts = range(0, len(lines), _LINES_PER_FUNCTION)
    parts = ["\n".join(lines[start : start + _LINES_PER_FUNCTION]) for start in starts]
    defined = "".join(f"function part{at}() {{\n{part}\n}}\n" for at, part in enumerate(parts))
    calls = " ".join(f"part{at}();" for at in range(len(parts)))
    return f"(() => {{\n{defined}return () => {{ {calls} }};\n}})()"
