"""Whether kriging's default fit is unbiased, and its standard errors honest, with covariates and logarithms.

Seeded. Run with /usr/bin/python3. An argument sets the number of maps.
"""

from __future__ import annotations

import sys
from typing import Any

import harness  # noqa: F401 - makes the checkout importable
import numpy as np
from maps import Random, fields, scatter
from spatial_autocorrelation.algorithms.data.sample import Features, make_sample
from spatial_autocorrelation.algorithms.data.shapes import Shapes
from spatial_autocorrelation.algorithms.models.drift import Covariates
from spatial_autocorrelation.algorithms.models.kriging_model import kriging

SITES, PLACES = 100, 400
SWELL = Covariates(("swell",), lambda xy, _: np.sin(xy[:, :1].T / 40) * np.cos(xy[:, 1:].T / 60))
# Whether the values are lognormal, and the settings.
RUNS = {
    "normal values": (False, {}),
    "normal values, `COVARIATES`": (False, {"covariates": SWELL}),
    "lognormal values": (True, {}),
    "lognormal values, `LOG`": (True, {"log": True}),
    "lognormal values, both": (True, {"log": True, "covariates": SWELL}),
}


def scores(random: Random, is_lognormal: bool, settings: Any) -> list[float]:
    xy = scatter(random, SITES + PLACES)
    truth = fields(random, xy, 300, nugget=0.2)[0] * 0.8 + SWELL.at(xy, None)[0]
    truth = np.exp(truth) if is_lognormal else truth + 10
    sample = make_sample(Features("", Shapes.from_points(xy[:SITES]), {"v": truth[:SITES]}), ["v"])
    predicted, variances = kriging(sample, **settings).predict(xy[SITES:])
    errors = predicted - truth[SITES:]
    bias = errors.mean() / truth.mean()
    return [bias, np.sqrt(np.mean(errors**2)) / truth.std(), np.mean(errors**2 <= 1.96**2 * variances)]


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 30
    print("| kriging of | bias | error ÷ standard deviation | within 1.96 standard errors |\n" + "|---" * 4 + "|")
    for name, run in RUNS.items():
        found = np.array([scores(np.random.default_rng(seed), *run) for seed in range(count)])
        (bias, error, covered), noise = found.mean(axis=0), found[:, 0].std() / np.sqrt(count)
        print(f"| {name} | {bias:+.1%} ± {noise:.1%} | {error:.2f} | {covered:.0%} |".replace("-", "−"), flush=True)
