"""Which observations of a least-squares adjustment hold a blunder.

`weighted` are the residuals, each over its observation's sd. An outlier fails Baarda's w test, which
believes those sd. With `scaled` the residuals set the scale of the sd, and it must fail Pope's τ test too:
τ alone would condemn a millimetre wherever the other loops happen to close exactly.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from nivellement.arrays import Bools, Floats

SIGNIFICANCE = 0.05
"""The chance that a network without a blunder has any observation flagged."""
LEAST_REDUNDANCY = 1e-8
"""Below this, a redundancy is rounding error and nothing checks the observation."""
# Keeps the rounding error of exact data from being scaled up into residuals that look real.
_LEAST_VARIANCE_FACTOR = 1e-12
# Each round costs one solution of the normal equations.
_MOST_ROUNDS = 20


def standardise(weighted: Floats, redundancy: Floats, freedom: int, scaled: bool) -> Floats:
    """Each residual over its own sd; NaN where nothing checks the observation."""
    factor = max(weighted @ weighted / freedom, _LEAST_VARIANCE_FACTOR) if scaled else 1
    return weighted / np.sqrt(factor * np.where(redundancy > LEAST_REDUNDANCY, redundancy, np.nan))


def find_outliers(
    weighted: Floats, redundancy: Floats, freedom: int, scaled: bool, fit: Callable[[Floats], Floats]
) -> Bools:
    """Data snooping: flag the worst observation, take its effect out of the rest, and test again.

    So a blunder does not condemn its neighbours. Observations that no test can tell apart, such as
    the legs of one chain, are flagged together. The last round flags all that still fail.
    `fit` gives the adjusted values of any weighted observations.
    """
    flagged = np.zeros(len(weighted), dtype=bool)
    removed: list[Floats] = []
    while freedom > (1 if scaled else 0):
        score = np.nan_to_num(np.abs(standardise(weighted, redundancy, freedom, scaled=False)))
        fails = score > _critical_value(weighted, redundancy, freedom, scaled)
        if not fails.any() or len(removed) == _MOST_ROUNDS:
            return flagged | fails
        worst = score.argmax()

        # How an error in the worst observation shows in every residual, with the earlier ones gone.
        blunder = (np.arange(len(weighted)) == worst).astype(np.float64)
        trace = blunder - fit(blunder) - sum(earlier * earlier[worst] for earlier in removed)
        trace /= np.linalg.norm(trace)
        inseparable = (redundancy > LEAST_REDUNDANCY) & (trace**2 > (1 - 1e-4) * redundancy)
        inseparable[worst] = True

        flagged |= inseparable
        removed.append(trace)
        weighted = weighted - trace * (trace @ weighted)
        redundancy = np.where(inseparable, 0, redundancy - trace**2)
        freedom -= 1
    return flagged


def _critical_value(weighted: Floats, redundancy: Floats, freedom: int, scaled: bool) -> float:
    """The two-sided limit for w in one of many tests, by Bonferroni's rule."""
    tail = SIGNIFICANCE / (2 * max(int(np.sum(redundancy > LEAST_REDUNDANCY)), 1))
    w_limit = -special.ndtri(tail)
    if not scaled:
        return w_limit
    t = -special.stdtrit(freedom - 1, tail)
    tau_limit = t * np.sqrt(freedom / (freedom - 1 + t**2))
    return max(w_limit, tau_limit * np.sqrt(weighted @ weighted / freedom))
