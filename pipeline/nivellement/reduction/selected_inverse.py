"""Solutions of a sparse, symmetric, positive definite system, and selected entries of its inverse.

The unknowns are put in minimum-degree order and cut into blocks along the elimination tree. Each block
is eliminated from a small dense front (the multifrontal method). Takahashi's recurrence then runs back
through the same fronts, so the inverse costs about as much as the factorisation and is never held whole.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from nivellement.arrays import Floats, Ints

# Smaller blocks spend their time in the interpreter, larger ones on zeros.
_BLOCK_SIZE = 40


class _Front(NamedTuple):
    """One block of unknowns, and what is kept of its elimination."""

    own: slice
    boundary: Ints
    """The later unknowns to which the block is coupled."""
    pivot_inverse: Floats
    multipliers: Floats
    entries: tuple[Ints, Ints]
    """Where the block's rows of the matrix lie in the front."""
    children: list[tuple[int, Ints]]
    """The earlier fronts that fed this one, and where each one's boundary lies in it."""


class Factorisation:
    """A factorised matrix. Raises `numpy.linalg.LinAlgError` if a block of it is singular."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        order = _fill_reducing_order(matrix)
        blocks = _blocks(_elimination_tree(matrix[order][:, order]))
        self._order = order[[unknown for block in blocks for unknown in block]]
        self._upper = sparse.triu(matrix[self._order][:, self._order], format="csr")
        self._fronts = _eliminate(self._upper, [len(block) for block in blocks])

    def solve(self, right_side: Floats) -> Floats:
        values = right_side[self._order].astype(np.float64)
        for front in self._fronts:
            values[front.boundary] -= values[front.own] @ front.multipliers
        for front in reversed(self._fronts):
            coupled = front.multipliers @ values[front.boundary]
            values[front.own] = front.pivot_inverse @ values[front.own] - coupled
        solution = np.empty_like(values)
        solution[self._order] = values
        return solution

    def selected_inverse(self) -> sparse.csr_array:
        """The entries of the inverse at the places where the matrix itself has one."""
        upper = self._upper.copy()
        of_boundary: dict[int, Floats] = {}
        for number, front in reversed(list(enumerate(self._fronts))):
            size = len(front.pivot_inverse)
            inverse = np.empty((size + len(front.boundary),) * 2)
            inverse[size:, size:] = of_boundary.pop(number, 0)
            coupling = -front.multipliers @ inverse[size:, size:]
            inverse[:size, size:], inverse[size:, :size] = coupling, coupling.T
            inverse[:size, :size] = front.pivot_inverse - coupling @ front.multipliers.T
            upper.data[upper.indptr[front.own.start] : upper.indptr[front.own.stop]] = inverse[front.entries]
            for child, places in front.children:
                of_boundary[child] = inverse[places][:, places]
        position = np.argsort(self._order)
        return (upper + sparse.triu(upper, k=1).T).tocsr()[position][:, position]


def _fill_reducing_order(matrix: sparse.csr_array) -> Ints:
    """Minimum-degree order, with hubs last: left in, they would make the ordering take quadratic time."""
    is_hub = np.diff(matrix.indptr) > 10 + 3 * np.sqrt(matrix.shape[0])
    ordinary = np.flatnonzero(~is_hub)
    if ordinary.size:
        # SciPy offers its ordering only with a factorisation, so ask for one that drops everything.
        pattern = matrix[ordinary][:, ordinary].tocsc()
        pattern.data[:] = 0
        pattern.setdiag(1)
        factors = spilu(pattern, drop_tol=1, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
        ordinary = ordinary[np.argsort(factors.perm_c)]
    return np.concatenate([ordinary, np.flatnonzero(is_hub)])


def _elimination_tree(matrix: sparse.csr_array) -> list[int]:
    """Each unknown's parent, by Liu's algorithm. A root's parent is one past the last unknown."""
    size = matrix.shape[0]
    lower = sparse.tril(matrix, k=-1, format="coo")
    parent, ancestor = [size] * size, [size] * size
    for row, column in zip(lower.row.tolist(), lower.col.tolist(), strict=True):
        while column < row:
            above = ancestor[column]
            ancestor[column] = row
            if above == size:
                parent[column] = row
            column = above
    return parent


def _blocks(parents: list[int]) -> list[list[int]]:
    """Cut the tree into blocks of sibling subtrees, each listed after all that lie below it."""
    blocks = []
    waiting_below: dict[int, list[int]] = {}
    for unknown, parent in enumerate(parents):
        siblings = waiting_below.setdefault(parent, [])
        siblings += waiting_below.pop(unknown, ())
        siblings.append(unknown)
        if len(siblings) >= _BLOCK_SIZE:
            blocks.append(waiting_below.pop(parent))
    return blocks + list(waiting_below.values())


def _eliminate(upper: sparse.csr_array, block_sizes: list[int]) -> list[_Front]:
    """Eliminate block after block, handing each one's Schur complement to the next block it touches."""
    block_of = np.repeat(np.arange(len(block_sizes)), block_sizes)
    rows, columns = np.repeat(np.arange(upper.shape[0]), np.diff(upper.indptr)), upper.indices.astype(np.intp)
    place = np.empty(upper.shape[0], np.intp)
    fronts: list[_Front] = []
    handed_to: dict[int, list[tuple[int, Floats]]] = {}
    own = slice(0, 0)
    for number, size in enumerate(block_sizes):
        own = slice(own.stop, own.stop + size)
        stored = slice(upper.indptr[own.start], upper.indptr[own.stop])
        handed = handed_to.pop(number, [])
        unknowns = np.unique(
            np.concatenate([columns[stored], *(fronts[child].boundary for child, _ in handed)])
        )
        place[unknowns] = np.arange(len(unknowns))

        front = np.zeros((len(unknowns), len(unknowns)))
        entries = place[rows[stored]], place[columns[stored]]
        front[entries] = front[entries[::-1]] = upper.data[stored]
        children = []
        for child, complement in handed:
            places = place[fronts[child].boundary]
            np.add.at(front.ravel(), np.add.outer(places * len(front), places).ravel(), complement.ravel())
            children.append((child, places))

        pivot_inverse = np.linalg.inv(front[:size, :size]).astype(np.float64, copy=False)
        multipliers = pivot_inverse @ front[:size, size:]
        boundary = unknowns[size:]
        if boundary.size:
            complement = front[size:, size:] - front[size:, :size] @ multipliers
            handed_to.setdefault(block_of[boundary[0]], []).append((number, complement))
        fronts.append(_Front(own, boundary, pivot_inverse, multipliers, entries, children))
    return fronts
