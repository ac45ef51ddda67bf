"""What each study in `costs.studies` would measure, draw by draw."""

import numpy as np

from corridor.economics.costing.economy import Economy
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.populations.declaration import KEY_POPULATIONS

_NATIONAL_INCIDENCE = "incidence adults"


def measured_by_studies(economy: Economy) -> tuple[dict[str, Array], dict[str, Array]]:
    """By study, each (draws, inputs): what it measures, and what it must not stand in for.

    In the model a key population's figures rise and fall with the nation's. That is the model's
    structure, and a study of one group would not measure the nation.
    """
    projector, model = economy.projector, economy.model
    known = dict(zip(model.parameters, projector.sets.T, strict=True)) | dict(
        economy.costing.prices
    )

    def columns(names: list[str]) -> Array:
        for name in set(names) - known.keys():
            what, who = name.split()
            values = projector.run(None, [Observable(what, who, projector.years[1])]).values[:, 0]
            # A rate's long tail would give a few draws great leverage in the regression.
            known[name] = values if (values <= 0).any() else np.log(values)
        return np.column_stack([known[name] for name in names])

    measured, covariates = {}, {}
    for name, study in economy.settings.studies.items():
        measured[name] = columns(study.measures)
        outputs = (measure.partition(" ") for measure in study.measures)
        of_groups = [what for what, _, who in outputs if who in KEY_POPULATIONS]
        national = {f"{what} adults" for what in of_groups if (what, "adults") in model.outputs}
        if of_groups and (others := {*national, _NATIONAL_INCIDENCE} - set(study.measures)):
            covariates[name] = columns(sorted(others))
    return measured, covariates
