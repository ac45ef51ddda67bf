"""Writes a declaration as the source of a Runge-Kutta kernel, for LLVM.

Its memory is rows of vectors: a row for the lowest state so far, the parameters, what depends on
them alone, what depends on time too, the outputs, the states and totals, and room to work.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.resources import files
from string import Template

import sympy as sp

from corridor.engine.declaration import TIME, Model
from corridor.engine.vectors import DECLARATIONS, DOUBLE, VECTOR, Body, Precision, constant
from corridor.engine.vectors import LANES as LANES

LOWEST, PARAMETERS_AT = 0, 1

Places = Mapping[sp.Symbol, tuple[str, int]]


@dataclass(frozen=True)
class KernelSource:
    text: str
    state_at: int
    rows: int
    precision: Precision = DOUBLE


def kernel_source(model: Model) -> str:
    return written_kernel(model).text


def written_kernel(model: Model, precision: Precision = DOUBLE) -> KernelSource:
    parameters = [parameter.symbol for parameter in model.parameters.values()]
    states = [state.symbol for state in model.states.values()]
    shared = [TIME, *model.inputs.values()]
    slopes = [*model.derivatives().values(), *model.totals.values()]
    initial = [state.initial for state in model.states.values()]
    outputs = [output.expression for output in model.reported.values()]

    steady = _depending_only_on(model, parameters)
    known = {*shared, *_depending_only_on(model, [*parameters, *shared])}
    moving = [value for symbol, value in model.definitions.items() if symbol not in known]
    used = set().union(*(e.free_symbols for e in (*slopes, *initial, *outputs, *moving)))
    needed = (known & used) - set(steady)
    timed = [symbol for symbol in (*shared, *model.definitions) if symbol in needed]
    fixed = _rows("fixed", [*parameters, *steady, *timed], PARAMETERS_AT)
    outputs_at = PARAMETERS_AT + len(fixed)
    given = {symbol: fixed[symbol] for symbol in parameters}
    constants = {symbol: fixed[symbol] for symbol in (*parameters, *steady)}
    current = fixed | _rows("state", [*states, *model.totals])

    def function(signature: str, places: Places, stores: Iterable[tuple]) -> str:
        body = _body(model, signature, places, precision)
        # Each result is stored as soon as it is known, so fewer values spill out of the registers.
        for (array, row), expression in stores:
            body.store(array, row, body.value(expression))
        return _defined(signature, body)

    functions = [
        function("set_constants(ptr %fixed)", given, ((fixed[s], s) for s in steady)),
        function(
            "set_timed(ptr %fixed, ptr %inputs)",
            constants | _rows("inputs", shared),
            ((fixed[symbol], symbol) for symbol in timed),
        ),
        function(
            "set_initial(ptr %fixed, ptr %state)",
            fixed,
            ((("state", row), value) for row, value in enumerate(initial)),
        ),
        *(
            function(
                f"set_{timing.replace('-', '_')}_outputs(ptr %fixed, ptr %state, ptr %outputs)",
                current,
                (
                    (("outputs", row), output.expression)
                    for row, output in enumerate(model.reported.values())
                    if output.timing == timing
                ),
            )
            for timing in ("mid-year", "year-end")
        ),
        function("clear_totals(ptr %state)", {}, ((current[t], sp.S.Zero) for t in model.totals)),
        _stage(model, fixed | _rows("at", states), slopes, len(states), precision),
        _note_lowest(len(states), precision),
    ]
    state_at = outputs_at + len(outputs)
    template = files("corridor.engine").joinpath("kernel.ll.in").read_text(encoding="utf-8")
    text = Template(template).substitute(
        V=precision.vector,
        N=precision.number,
        ALIGN=LANES * precision.bits // 8,
        DOUBLES=VECTOR,
        EXPONENTIAL=_exponential(precision.largest_power),
        MODEL="\n\n".join([*DECLARATIONS, *functions]),
        INPUTS=len(shared),
        OUTPUTS_AT=outputs_at,
        STATE_AT=state_at,
        SIZE=len(slopes),
    )
    return KernelSource(text, state_at, state_at + 4 * len(slopes), precision)


def _depending_only_on(model: Model, roots: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    allowed = set(roots)
    found = []
    for symbol, expression in model.definitions.items():
        if expression.free_symbols <= allowed:
            allowed.add(symbol)
            found.append(symbol)
    return found


def _rows(array: str, symbols: Iterable[sp.Symbol], first: int = 0) -> dict:
    return {symbol: (array, row) for row, symbol in enumerate(symbols, first)}


def _body(model: Model, signature: str, places: Places, precision: Precision) -> Body:
    def provide(body: Body, symbol: sp.Symbol) -> str:
        if symbol in places:
            array, row = places[symbol]
            if array != "inputs":
                # Read again at each use, which is cheaper than holding it in a register.
                return body.load(array, row)
            address = body.emit(f"getelementptr {precision.number}, ptr %inputs, i64 {row}")
            return body.spread(body.emit(f"load {precision.number}, ptr {address}"))
        if symbol not in model.definitions:
            function = signature.partition("(")[0]
            raise ValueError(f"Model '{model.name}': {function} cannot use '{symbol}'.")
        if symbol not in body.named:
            body.named[symbol] = body.value(model.definitions[symbol])
        return body.named[symbol]

    return Body(provide, precision)


def _defined(signature: str, body: Body) -> str:
    return "\n".join([f"define void @{signature} {{", *body.lines, "  ret void\n}"])


def _stage(
    model: Model, places: Places, slopes: list[sp.Expr], states: int, precision: Precision
) -> str:
    signature = (
        f"stage(ptr %fixed, ptr %at, ptr %state, ptr %trial, {precision.number} %ahead, "
        f"ptr %sum, ptr %new_sum, {precision.number} %weight)"
    )
    body = _body(model, signature, places, precision)
    ahead, weight = body.spread("%ahead"), body.spread("%weight")
    for row, expression in enumerate(slopes):
        slope = body.value(expression)
        moves = [("state", "trial", ahead)] * (row < states) + [("sum", "new_sum", weight)]
        for start, target, by in moves:
            change = body.apply("mul", slope, by)
            body.store(target, row, body.apply("add", body.load(start, row), change))
    return _defined(signature, body)


def _note_lowest(states: int, precision: Precision) -> str:
    body = _body(Model(""), "", {}, precision)
    # Four at a time, so that no comparison waits for the one before.
    lowest = [body.load("fixed", LOWEST)] * 4
    for row in range(states):
        lowest[row % 4] = body.extreme("olt", lowest[row % 4], body.load("state", row))
    for other in lowest[1:]:
        lowest[0] = body.extreme("olt", lowest[0], other)
    body.store("fixed", LOWEST, lowest[0])
    return _defined("note_lowest(ptr %fixed, ptr %state)", body)


def _exponential(most: float) -> str:
    body = _body(Model(""), "", {}, DOUBLE)
    bounded = body.extreme("olt", body.extreme("ogt", "%power", constant(-most)), constant(most))
    small, value = body.apply("mul", bounded, constant(1 / 1024)), constant(1)
    for term in range(9, 0, -1):
        share = body.apply("mul", small, constant(1 / term))
        value = body.apply("add", constant(1), body.apply("mul", share, value))
    for _ in range(10):
        value = body.apply("mul", value, value)
    return "\n".join([*body.lines, f"  ret {VECTOR} {value}"])
