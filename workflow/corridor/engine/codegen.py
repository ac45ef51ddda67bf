"""Writes a declaration as the source of a numba Runge-Kutta kernel.

Each function is one loop over 16 lanes on flat arrays, a parameter set to a lane. That exact
shape is what LLVM vectorises; with 8 lanes it stays scalar.
"""

from collections.abc import Iterable, Mapping
from importlib.resources import files

import sympy as sp
from sympy.printing.pycode import PythonCodePrinter

from corridor.engine.declaration import TIME, Model

LANES = 16

Places = Mapping[sp.Symbol, str]


class _Printer(PythonCodePrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        # The prefix keeps names such as `lambda` or `lane` from clashing with the kernel's own.
        return f"v_{symbol.name}"

    def _print_exp(self, call: sp.exp) -> str:
        return f"exp({self._print(call.args[0])})"

    def _print_Integer(self, number: sp.Integer) -> str:
        return repr(float(number))

    def _print_Float(self, number: sp.Float) -> str:
        return repr(float(number))


def kernel_source(model: Model) -> str:
    parameters = [parameter.symbol for parameter in model.parameters.values()]
    states = [state.symbol for state in model.states.values()]
    shared = [TIME, *model.inputs.values()]
    constant = _depending_only_on(model, parameters)
    timed = _depending_only_on(model, [*parameters, *shared])
    timed = [symbol for symbol in timed if symbol not in constant]

    given = _lanes("constants", parameters)
    fixed = _lanes("constants", [*parameters, *constant])
    inputs = {symbol: f"inputs[{index}]" for index, symbol in enumerate(shared)}
    # Inputs are copied to the lanes, so that the inner loop reads lanes alone.
    known = {**fixed, **_lanes("timed", [*shared, *timed])}
    current = {**known, **_lanes("state", [*states, *model.totals])}

    functions = [
        _function(model, "set_constants(constants)", given, {fixed[s]: s for s in constant}),
        _function(
            model,
            "set_timed(constants, inputs, timed)",
            {**fixed, **inputs},
            {known[s]: s for s in [*shared, *timed]},
        ),
        _function(
            model,
            "set_initial(constants, timed, state)",
            known,
            {current[s.symbol]: s.initial for s in model.states.values()},
        ),
        _function(
            model,
            "set_slope(constants, timed, state, slope)",
            {**known, **_lanes("state", states)},
            _filling("slope", [*model.derivatives().values(), *model.totals.values()]),
        ),
        *(
            _function(
                model,
                f"set_{timing.replace('-', '_')}_outputs(constants, timed, state, outputs)",
                current,
                {
                    _lane("outputs", index): output.expression
                    for index, output in enumerate(model.reported.values())
                    if output.timing == timing
                },
            )
            for timing in ("mid-year", "year-end")
        ),
    ]
    sizes = {
        "LANES": LANES,
        "PARAMETERS": len(parameters),
        "CONSTANTS": len(fixed),
        "TIMED": len(shared) + len(timed),
        "STATES": len(states),
        "TOTALS": len(model.totals),
        "OUTPUTS": len(model.reported),
    }
    template = files("corridor.engine").joinpath("kernel.py.in").read_text(encoding="utf-8")
    header = "\n".join(f"{name} = {size}" for name, size in sizes.items())
    return template.replace("# <model>", "\n\n\n".join([header, *functions]))


def _depending_only_on(model: Model, roots: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    allowed = set(roots)
    found = []
    for symbol, expression in model.definitions.items():
        if expression.free_symbols <= allowed:
            allowed.add(symbol)
            found.append(symbol)
    return found


def _lane(array: str, index: int) -> str:
    return f"{array}[{index * LANES} + lane]"


def _lanes(array: str, symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, str]:
    return {symbol: _lane(array, index) for index, symbol in enumerate(symbols)}


def _filling(array: str, expressions: Iterable[sp.Expr]) -> dict[str, sp.Expr]:
    return {_lane(array, index): expression for index, expression in enumerate(expressions)}


def _function(model: Model, signature: str, places: Places, stores: Mapping[str, sp.Expr]) -> str:
    """One lane loop that loads or computes just what the stored expressions need."""
    show = _Printer().doprint
    lines: list[str] = []
    ready: set[sp.Symbol] = set()

    def provide(expression: sp.Expr) -> None:
        for symbol in sorted(expression.free_symbols, key=lambda s: s.name):
            if symbol in ready:
                continue
            ready.add(symbol)
            if symbol in places:
                lines.append(f"{show(symbol)} = {places[symbol]}")
            elif symbol in model.definitions:
                provide(model.definitions[symbol])
                lines.append(f"{show(symbol)} = {show(model.definitions[symbol])}")
            else:
                raise ValueError(f"Model '{model.name}': {signature} cannot use '{symbol}'.")

    # Each result is stored as soon as it is known, so fewer values spill out of the registers.
    for place, expression in stores.items():
        provide(expression)
        lines.append(f"{place} = {show(expression)}")
    body = "\n".join(f"        {line}" for line in lines or ["pass"])
    return f"@compiled\ndef {signature}:\n    for lane in range(LANES):\n{body}"
