"""SymPy expressions as LLVM instructions on vectors, with a parameter set in each lane."""

import struct
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import sympy as sp

LANES = 8


class Precision(NamedTuple):
    # LLVM's name for the type, and its size.
    number: str
    bits: int
    # A power past this would overflow, or nearly.
    largest_power: float

    @property
    def vector(self) -> str:
        return f"<{LANES} x {self.number}>"

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(f"float{self.bits}")


# Single precision takes half the instructions and memory, and is good to about five digits.
DOUBLE, SINGLE = Precision("double", 64, 700), Precision("float", 32, 80)
VECTOR, FLAGS = DOUBLE.vector, f"<{LANES} x i1>"
_COMPARISONS = {"==": "oeq", "!=": "une", "<": "olt", "<=": "ole", ">": "ogt", ">=": "oge"}
_INTRINSICS = {"Abs": "fabs", "floor": "floor", "ceiling": "ceil"}
# The C library's, a lane at a time.
_BY_LANE = {
    **{name: name for name in ("log", "erf", "erfc", "sin", "cos", "tan", "asin", "acos", "atan")},
    **{"sinh": "sinh", "cosh": "cosh", "tanh": "tanh", "gamma": "tgamma"},
}
DECLARATIONS = [
    *(
        f"declare {own.vector} @llvm.{name}.v{LANES}f{own.bits}({own.vector})"
        for own in (DOUBLE, SINGLE)
        for name in (*_INTRINSICS.values(), "sqrt")
    ),
    *(f"declare double @{name}(double)" for name in _BY_LANE.values()),
    "declare double @pow(double, double)",
]


def constant(number: float, precision: Precision = DOUBLE) -> str:
    # LLVM writes either type with a double's digits.
    digits = struct.pack(">d", precision.dtype.type(number)).hex()
    return f"splat ({precision.number} 0x{digits})"


class Body:
    """One function's instructions. No name from the model appears in them.

    `provide` gives a symbol's value; it is asked each time that the symbol is met.
    """

    def __init__(
        self, provide: Callable[["Body", sp.Symbol], str], precision: Precision = DOUBLE
    ) -> None:
        self.precision, self.vector = precision, precision.vector
        self._aligned = f"align {LANES * precision.bits // 8}"
        self.lines: list[str] = []
        self.named: dict[sp.Symbol, str] = {}
        self._provide = provide

    def emit(self, instruction: str) -> str:
        name = f"%v{len(self.lines)}"
        self.lines.append(f"  {name} = {instruction}")
        return name

    def constant(self, number: float) -> str:
        return constant(number, self.precision)

    def widened(self, vector: str) -> str:
        """As doubles."""
        is_double = self.precision is DOUBLE
        return vector if is_double else self.emit(f"fpext {self.vector} {vector} to {VECTOR}")

    def narrowed(self, doubles: str) -> str:
        is_double = self.precision is DOUBLE
        return doubles if is_double else self.emit(f"fptrunc {VECTOR} {doubles} to {self.vector}")

    def apply(self, operation: str, one: str, other: str) -> str:
        # "contract" allows fused multiply-adds, and keeps NaN and infinity meaningful.
        return self.emit(f"f{operation} contract {self.vector} {one}, {other}")

    def load(self, array: str, row: int) -> str:
        return self.emit(f"load {self.vector}, ptr {self._address(array, row)}, {self._aligned}")

    def store(self, array: str, row: int, value: str) -> None:
        address = self._address(array, row)
        self.lines.append(f"  store {self.vector} {value}, ptr {address}, {self._aligned}")

    def spread(self, number: str) -> str:
        first = self.emit(
            f"insertelement {self.vector} poison, {self.precision.number} {number}, i32 0"
        )
        lanes = f"<{LANES} x i32> zeroinitializer"
        return self.emit(f"shufflevector {self.vector} {first}, {self.vector} poison, {lanes}")

    def choose(self, condition: str, one: str, other: str) -> str:
        return self.emit(f"select {FLAGS} {condition}, {self.vector} {one}, {self.vector} {other}")

    def extreme(self, comparison: str, kept: str, rival: str) -> str:
        return self.choose(
            self.emit(f"fcmp {comparison} {self.vector} {rival}, {kept}"), rival, kept
        )

    def value(self, expression: sp.Basic) -> str:
        if expression.is_Symbol:
            return self._provide(self, expression)
        if expression.is_Number or expression.is_NumberSymbol:
            return self.constant(float(expression))
        if expression.is_Add:
            return self._sum(expression.args)
        if expression.is_Mul or expression.is_Pow:
            return self._product(expression.args if expression.is_Mul else [expression])
        if isinstance(expression, sp.Piecewise):
            result = self.constant(float("nan"))
            for then, condition in reversed(expression.args):
                result = self.choose(self._truth(condition), self.value(then), result)
            return result
        return self._call(expression.func.__name__, [self.value(a) for a in expression.args])

    def _address(self, array: str, row: int) -> str:
        return self.emit(f"getelementptr {self.vector}, ptr %{array}, i64 {row}")

    def _sum(self, terms: Sequence[sp.Basic]) -> str:
        signed = [(t.is_Mul and t.args[0] is sp.S.NegativeOne, t) for t in terms]
        total = ""
        for is_taken, term in sorted(signed, key=lambda pair: (pair[0], pair[1].is_Mul)):
            if total and is_taken:
                total = self.apply("sub", total, self._product(term.args[1:]))
            else:
                total = self.apply("add", total, self.value(term)) if total else self.value(term)
        return total

    def _product(self, factors: Sequence[sp.Basic]) -> str:
        above, below = [], []
        for factor in factors:
            if not factor.is_Pow:
                above.append(self.value(factor))
            elif factor.exp.is_Number and factor.exp < 0:
                below.append(self._power(self.value(factor.base), -factor.exp))
            else:
                above.append(self._power(self.value(factor.base), factor.exp))
        top, bottom = (
            reduce(lambda a, b: self.apply("mul", a, b), parts or [self.constant(1)])
            for parts in (above, below)
        )
        return self.apply("div", top, bottom) if below else top

    def _power(self, base: str, exponent: sp.Basic) -> str:
        if exponent.is_Integer and 1 <= exponent <= 4:
            return reduce(lambda a, b: self.apply("mul", a, b), [base] * int(exponent))
        if exponent is sp.S.Half:
            return self._intrinsic("sqrt", base)
        return self._by_lane("pow", [base, self.value(exponent)])

    def _truth(self, condition: sp.Basic) -> str:
        if condition is sp.true:
            return "splat (i1 true)"
        if condition.is_Relational:
            one, other = map(self.value, condition.args)
            return self.emit(f"fcmp {_COMPARISONS[condition.rel_op]} {self.vector} {one}, {other}")
        parts = [self._truth(part) for part in condition.args]
        if isinstance(condition, sp.Not):
            return self.emit(f"xor {FLAGS} {parts[0]}, splat (i1 true)")
        joining = {sp.And: "and", sp.Or: "or"}[condition.func]
        return reduce(lambda a, b: self.emit(f"{joining} {FLAGS} {a}, {b}"), parts)

    def _call(self, name: str, arguments: list[str]) -> str:
        first = arguments[0]
        if name == "exp":
            power = self.widened(first)
            return self.narrowed(self.emit(f"call {VECTOR} @exponential({VECTOR} {power})"))
        if name in ("Min", "Max"):
            comparison = "olt" if name == "Min" else "ogt"
            return reduce(lambda a, b: self._limit(comparison, a, b), arguments)
        if name == "Mod":
            wholes = self._intrinsic("floor", self.apply("div", *arguments))
            return self.apply("sub", first, self.apply("mul", wholes, arguments[1]))
        if name == "sign":
            below, above = (
                self.emit(f"fcmp {side} {self.vector} {first}, zeroinitializer")
                for side in ("olt", "ogt")
            )
            return self.choose(
                below, self.constant(-1), self.choose(above, self.constant(1), first)
            )
        if name in _INTRINSICS:
            return self._intrinsic(_INTRINSICS[name], first)
        if name not in _BY_LANE:
            raise ValueError(f"The solver has no function '{name}'.")
        return self._by_lane(_BY_LANE[name], arguments)

    def _limit(self, comparison: str, kept: str, rival: str) -> str:
        """A NaN on either side comes through, so that its set is rejected."""
        is_nan = self.emit(f"fcmp uno {self.vector} {rival}, {rival}")
        return self.choose(is_nan, rival, self.extreme(comparison, kept, rival))

    def _intrinsic(self, name: str, argument: str) -> str:
        function = f"llvm.{name}.v{LANES}f{self.precision.bits}"
        return self.emit(f"call {self.vector} @{function}({self.vector} {argument})")

    def _by_lane(self, function: str, arguments: list[str]) -> str:
        result, arguments = "poison", [*map(self.widened, arguments)]
        for lane in range(LANES):
            own = [self.emit(f"extractelement {VECTOR} {a}, i32 {lane}") for a in arguments]
            one = self.emit(f"call double @{function}({', '.join(f'double {a}' for a in own)})")
            result = self.emit(f"insertelement {VECTOR} {result}, double {one}, i32 {lane}")
        return self.narrowed(result)
