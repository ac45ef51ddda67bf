"""What declares a costed programme, and how its effects reach the equations."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, NamedTuple

import sympy as sp

from corridor.base.errors import suggestion
from corridor.catalogue.county_weights import at_risk
from corridor.engine.curves import Array
from corridor.engine.declaration import Lever, Model, Purchase, Term
from corridor.models.combined.funding import Money
from corridor.models.combined.groups import SEXES, Groups
from corridor.populations.declaration import DECLARED, Parameter, national_only

# What an effect can act on. Effects on circumcision are rates a year, and add. The rest multiply.
# These are for some people, and are keyed by (name, who):
BY_GROUP = (
    *("infection", "diagnosis", "starting", "circumcision"),
    # Tests a year of each person without HIV, and of each who is already diagnosed.
    *("tests", "retests"),
    # It divides lapses from treatment, and the odds of not being suppressed.
    "support",
    # Transmission within a group that declares this risk, such as by injecting.
    "own_risk",
)
# And these for all. "retention" divides lapses from treatment, and multiplies returns.
# "unsuppressed" multiplies the odds of not being suppressed.
# "new_mothers" multiplies the infections in pregnancy and breastfeeding, against other women's.
NATIONAL = ("retention", "unsuppressed", "condom_effort", "pregnancy_effort", "new_mothers")
PROGRAMMES: dict[str, "Programme"] = {}
# The county weights of the audiences that are no key population.
_WOMEN = {"young_women": "young_women", "adult_women": "adult_women", "pregnant_women": "births"}


class CountyWeights(NamedTuple):
    """The names in `Shares.weights` by which the counties share a control's cost and effects."""

    services: str
    infections: str
    # For deaths, treatment, and the rest.
    health: str

    @classmethod
    def of_prevention(cls, people: str) -> "CountyWeights":
        return cls(people, at_risk(people), at_risk(people))


BY_TREATED = CountyWeights("treated", "infections_if_untreated", "treated")


class Slider(NamedTuple):
    """On the what-if page, in an official's words."""

    control: str
    label: str
    most: float = 3
    step: float = 0.05
    # Where it rests: a number, or the input that holds it.
    usual: float | str = 1
    # The inputs that hold the dollars which it scales.
    payers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Programme:
    # Its line in the ledger.
    name: str
    label: str
    # Declares its controls and what it delivers, and returns its effects.
    effect: Callable[["Context"], Mapping[Any, Term]]
    # From a `Trajectory` and a `Costing`, USD as (draws, years). It is also run on symbols, for
    # the what-if page, so it may use only arithmetic.
    cost: Callable[[Any, Any], Array]
    # Each one's unit. Its prior goes under `costs.unit_costs`.
    unit_costs: Mapping[str, str]
    # Where it is not for a key population. By default, the people whom it is for, times their risk.
    counties: CountyWeights | None = None
    # The parameter for how far it leans on donors. By default, as far as treatment does.
    donor_tilt: str | None = None
    # Under each heading.
    sliders: Mapping[str, tuple[Slider, ...]] = field(default_factory=dict)
    parameters: tuple[Parameter, ...] = ()
    # Those that its controls need, if they are new.
    levers: Mapping[str, Lever] = field(default_factory=dict)
    # What its controls are stored as buying, if not its name.
    service: str = ""
    # The population that its controls are for, unless one of them names another.
    serves: str = ""
    # From a `Trajectory`, the people whom it serves in a year. By default, the units that it pays
    # for.
    reaches: Callable[[Any], Any] | None = None

    def county_weights(self, who: str) -> CountyWeights:
        if who in DECLARED:
            return CountyWeights.of_prevention(DECLARED[who].county_weight or "adults")
        people = _WOMEN.get(who, "adults")
        return self.counties or CountyWeights.of_prevention(people)


def national_controls(model: Model, names: Iterable[str]) -> list[str]:
    """Those of these that are for a group which no result places below the nation."""
    bought = {name: model.controls[name].buys for name in names if name in model.controls}
    return [
        name for name, buys in bought.items() if buys and {buys.of, buys.users} & {*national_only()}
    ]


def programme_of(buys: Purchase) -> Programme | None:
    """None for money that goes to treatment itself."""
    return next(
        (own for own in PROGRAMMES.values() if buys.service in (own.service, own.name)), None
    )


def add_programme(programme: Programme) -> None:
    if programme.name in (*PROGRAMMES, "treatment", "unexplained"):
        raise ValueError(f"the ledger already has a line '{programme.name}'. Give another name")
    PROGRAMMES[programme.name] = programme


@dataclass(frozen=True)
class Context:
    """What a programme's `effect` is given."""

    programme: Programme
    model: Model
    p: SimpleNamespace
    inputs: SimpleNamespace
    groups: Groups
    money: Money

    def buys(self, of: str = "", usual: float | None = None, users: str = "") -> Purchase:
        """`of` is whom a control is for; or with `users`, its product.

        `usual` is the control's value with no more money.
        """
        own = self.programme
        who = users or of or own.serves
        if not who:
            raise ValueError(f"the programme '{own.name}' does not say whom it `serves`")
        return Purchase(own.service or own.name, of or who, usual, who, own.county_weights(who))

    def scale(self, name: str, lever: str, label: str, who: str = "") -> sp.Symbol:
        """A control on effort, which is 1 today."""
        return self.model.control(name, lever, 1, "ratio", label, buys=self.buys(who, 1))

    def reach(self, who: str) -> Term:
        """The share of a population that any programme can reach."""
        own = DECLARED.get(who)
        if not (own and own.reachable and isinstance(own.groups[0].share, Parameter)):
            return 1
        ratio = getattr(self.p, own.groups[0].share.name) / getattr(self.p, own.reachable[0])
        return self.model.shared("reach", 1 / sp.Max(1, ratio))

    def delivers(self, what: str, who: str, unit: str, amount: Term) -> None:
        """For its `cost`, which reads it as `trajectory.of(f"{what}_cost", who)`."""
        self.model.working_output(f"{what}_cost", who, unit, "mid-year", amount)


class Effects(dict[tuple[str, str], list[Term]]):
    def on(self, what: str, group: str = "") -> list[Term]:
        return self.get((what, group), [])

    def factor(self, what: str, group: str = "") -> sp.Expr:
        return sp.Mul(*self.on(what, group))


def declare_programmes(
    model: Model, p: SimpleNamespace, inputs: SimpleNamespace, groups: Groups, money: Money
) -> Effects:
    effects = Effects()
    for programme in PROGRAMMES.values():
        model.levers |= programme.levers
        for key, term in programme.effect(
            Context(programme, model, p, inputs, groups, money)
        ).items():
            what, who = (key, "") if isinstance(key, str) else key
            if what not in (BY_GROUP if who else NATIONAL):
                raise ValueError(
                    f"The programme '{programme.name}' cannot act on {key!r}. Use one of "
                    f"{NATIONAL}, or a pair of one of {BY_GROUP} and a population."
                )
            known = ["adults", *SEXES, *DECLARED, *groups]
            if who and who not in known:
                raise ValueError(
                    f"The programme '{programme.name}' acts on '{who}'. {suggestion(who, known)}"
                )
            for group in groups.names_in(who) if who else [""]:
                effects.setdefault((what, group), []).append(term)
    return effects
