"""Weighted least-squares adjustment of a network of height differences.

Points are numbered from 0. A leg is one observed difference, the height of `to_point` minus that of
`from_point`, independent of all others. A residual is the adjusted difference minus the observed one.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse.csgraph import connected_components

from nivellement.arrays import Bools, DomainError, Floats, Ints, refuse
from nivellement.reduction.outliers import LEAST_REDUNDANCY, find_outliers, standardise
from nivellement.reduction.selected_inverse import Factorisation

# A network is refused if rounding leaves its variances less exact than this.
_LARGEST_RELATIVE_ERROR = 1e-3
_LARGEST_DH_M = 1e7


class Network(NamedTuple):
    """Legs, and what ties their points to a zero.

    The heights hang on the fixed points. With none the network is free: its datum points keep their
    mean height, and every sd is relative to that mean.
    """

    from_point: Ints
    to_point: Ints
    dh_m: Floats
    sd_m: Floats
    fixed_height_m: Floats
    """One element a point; NaN unless the point is held."""
    datum_height_m: Floats
    """One element a point; NaN unless the point is a datum point. Unused if any point is held."""


class Adjustment(NamedTuple):
    height_m: Floats
    sd_m: Floats
    sd_a_priori_m: Floats
    """What the legs' own sd give, whatever the residuals."""
    residual_m: Floats
    redundancy: Floats
    """The share of a leg's error that shows in its residual: 0 where nothing checks the leg."""
    standardised_residual: Floats
    """A residual over its own sd, scaled as `sd_m` is. NaN where nothing checks the leg."""
    outlier: Bools
    degrees_of_freedom: int
    variance_factor: float
    """The weighted squares of the residuals over the degrees of freedom; NaN if there are none."""
    variance_factor_p_value: float
    """Of the two-sided chi-square test that the variance factor is 1."""


def untied_part(network: Network) -> Ints:
    """For each point, a number that its connected part shares, or -1 if legs tie it to the zero.

    A free network has one zero, in the part that holds its first datum point.
    """
    points = len(network.fixed_height_m)
    links = np.ones(len(network.dh_m)), (network.from_point, network.to_point)
    _, part = connected_components(sparse.coo_array(links, shape=(points, points)), directed=False)
    return np.where(np.isin(part, part[_held_points(network)]), -1, part)


def adjust(network: Network, *, scale_sd: bool = False) -> Adjustment:
    """Heights, their sd, and the tests of the legs. Outliers are flagged, and stay in the solution.

    With `scale_sd` the legs' sd only weigh them against each other, and the residuals set the scale
    if there is any redundancy. A `DomainError` lists legs.
    """
    _check_legs(network)
    height_m, is_unknown, design, normal = _solve(network)
    residual_m = _residuals(network, height_m)
    variance, redundancy = _variances(network, normal, is_unknown)
    if np.isnan(network.fixed_height_m).all() and is_unknown.any():
        height_m, variance = _move_to_datum(height_m, variance, network.datum_height_m, normal, is_unknown)

    freedom = design.shape[0] - design.shape[1]
    weighted = residual_m / network.sd_m
    variance_factor, p_value = _test_variance(float(weighted @ weighted), freedom)
    scale_sd = scale_sd and freedom > 0
    return Adjustment(
        height_m=height_m,
        sd_m=np.sqrt(variance * (variance_factor if scale_sd else 1)),
        sd_a_priori_m=np.sqrt(variance),
        residual_m=residual_m,
        redundancy=redundancy,
        standardised_residual=standardise(weighted, redundancy, freedom, scale_sd),
        outlier=find_outliers(
            weighted, redundancy, freedom, scale_sd, lambda legs: design @ normal.solve(design.T @ legs)
        ),
        degrees_of_freedom=freedom,
        variance_factor=variance_factor,
        variance_factor_p_value=p_value,
    )


def rough_heights(from_point: Ints, to_point: Ints, dh_m: Floats, known_height_m: Floats) -> Floats:
    """Heights from legs of equal weight. A part with no known height has its first point at 0."""
    held_m = known_height_m.copy()
    network = Network(from_point, to_point, dh_m, np.ones_like(dh_m), held_m, held_m)
    parts, first = np.unique(untied_part(network), return_index=True)
    held_m[first[parts >= 0]] = 0
    return _solve(network)[0]


def _solve(network: Network) -> tuple[Floats, Bools, sparse.csr_array, Factorisation]:
    """The heights, which of them are unknowns, and the equations that gave them."""
    is_unknown = np.ones(len(network.fixed_height_m), dtype=bool)
    is_unknown[_held_points(network)] = False
    design = _design_matrix(network)[:, is_unknown]
    normal = _factorise(design, network.sd_m)
    height_m = np.nan_to_num(network.fixed_height_m)
    for _ in range(4):  # The later rounds remove the rounding error of the first.
        height_m[is_unknown] -= normal.solve(design.T @ (_residuals(network, height_m) / network.sd_m))
    return height_m, is_unknown, design, normal


def _residuals(network: Network, height_m: Floats) -> Floats:
    return height_m[network.to_point] - height_m[network.from_point] - network.dh_m


def _check_legs(network: Network) -> None:
    refuse(network.from_point == network.to_point, "the leg ends at the point where it starts")
    refuse(np.isnan(network.dh_m), "the leg has no height difference")
    refuse(np.abs(network.dh_m) > _LARGEST_DH_M, "the height difference exceeds the earth's radius")
    refuse(~(np.isfinite(network.sd_m) & (network.sd_m > 0)), "the leg's sd must be above zero")
    refuse(untied_part(network)[network.from_point] >= 0, "no chain of legs ties this one to the datum")


def _held_points(network: Network) -> Ints:
    """A free network is solved with one datum point held, and then moved to its datum."""
    fixed = np.flatnonzero(~np.isnan(network.fixed_height_m))
    return fixed if fixed.size else np.flatnonzero(~np.isnan(network.datum_height_m))[:1]


def _factorise(design: sparse.csr_array, sd_m: Floats) -> Factorisation:
    """The normal equations, tried on a problem whose answer is known: all unknown heights are 1."""
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        normal = Factorisation((design.T @ design).tocsr())
        ones = normal.solve(design.T @ (design @ np.ones(design.shape[1])))
        if np.all(np.abs(ones - 1) < _LARGEST_RELATIVE_ERROR):
            return normal
    cause = f"the legs' sd run from {sd_m.min():.3g} m here to {sd_m.max():.3g} m, too far apart to be solved"
    raise DomainError(cause, np.array([sd_m.argmin()]))


def _move_to_datum(
    height_m: Floats, variance: Floats, datum_height_m: Floats, normal: Factorisation, is_unknown: Bools
) -> tuple[Floats, Floats]:
    """Heights and variances relative to the datum points' mean, from those relative to the held point."""
    is_datum = ~np.isnan(datum_height_m)
    share = is_datum / is_datum.sum()
    covariance_with_mean = np.zeros(len(share))
    covariance_with_mean[is_unknown] = normal.solve(share[is_unknown])
    variance = variance - 2 * covariance_with_mean + share @ covariance_with_mean
    return height_m + np.nanmean(datum_height_m - height_m), np.maximum(variance, 0)


def _test_variance(squares: float, freedom: int) -> tuple[float, float]:
    """The variance factor and its p-value."""
    if not freedom:
        return np.nan, np.nan
    return squares / freedom, 2 * min(special.chdtr(freedom, squares), special.chdtrc(freedom, squares))


def _design_matrix(network: Network) -> sparse.csr_array:
    """One row a leg and one column a point, each row divided by its leg's sd."""
    legs = len(network.dh_m)
    return sparse.csr_array(
        (
            np.outer(1 / network.sd_m, [-1, 1]).ravel(),
            np.column_stack([network.from_point, network.to_point]).ravel(),
            2 * np.arange(legs + 1),
        ),
        shape=(legs, len(network.fixed_height_m)),
    )


def _variances(network: Network, normal: Factorisation, is_unknown: Bools) -> tuple[Floats, Floats]:
    """Each point's variance and each leg's redundancy."""
    inverse = normal.selected_inverse()
    inverse.sum_duplicates()  # Sorted rows are searched by bisection, which a hub's row needs.
    variance = np.zeros(len(is_unknown))
    variance[is_unknown] = inverse.diagonal()

    column = np.cumsum(is_unknown) - 1
    both = is_unknown[network.from_point] & is_unknown[network.to_point]
    covariance = np.zeros(len(both))
    if both.any():
        covariance[both] = inverse[column[network.from_point[both]], column[network.to_point[both]]]

    of_ends = variance[network.from_point] + variance[network.to_point]
    redundancy = 1 - (of_ends - 2 * covariance) / network.sd_m**2
    rounding = 100 * np.finfo(float).eps * of_ends / network.sd_m**2
    return variance, np.where(redundancy > rounding + LEAST_REDUNDANCY, np.minimum(redundancy, 1), 0)
