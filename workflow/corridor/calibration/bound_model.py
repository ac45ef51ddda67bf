"""A model with its priors and its real inputs: what calibration and forecasts both start from."""

from dataclasses import dataclass

from corridor.calibration.priors import Priors
from corridor.config.slices import ModelSlice
from corridor.engine.curves import Curve
from corridor.engine.declaration import Model
from corridor.engine.solver import Solver
from corridor.ingest.evidence import Evidence
from corridor.models import declaring_code, load_model


@dataclass(frozen=True)
class BoundModel:
    model: Model
    priors: Priors
    inputs: dict[str, Curve]
    solver: Solver

    @classmethod
    def build(cls, settings: ModelSlice, evidence: Evidence) -> "BoundModel":
        model = load_model(settings.model)
        inputs = model_inputs(settings, evidence)
        defaults = {name: parameter.default for name, parameter in model.parameters.items()}
        solver = Solver(model, declared_by=declaring_code(model))
        return cls(model, Priors(defaults, settings.priors), inputs, solver)


def model_inputs(settings: ModelSlice, evidence: Evidence) -> dict[str, Curve]:
    assumed = {name: Curve.through(curve.points) for name, curve in settings.assumptions.items()}
    return dict(load_model(settings.model).build_inputs(evidence, assumed))
