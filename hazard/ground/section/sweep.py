"""The solution of one system at many nearby frequencies, from a single factorisation.

The solutions of a narrow band lie near a space of a few dozen vectors. The system is projected on
that space and solved there. The residual at one frequency after another, passed through the
factorisation, is nearly the error that is left: it joins the space, until it is negligible.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hazard._errors import InputError
from hazard._units import Booleans, Floats, Integers
from hazard.site.thin_layer import Complexes

_TOLERANCE = 2e-3  # of the error's norm, over the solution's
_CLEAN_PASSES = 4  # in a row: both ends of the band, and two frequencies inside it
_PASSES_A_FACTORISATION = 60  # very sharp resonances may need another, nearer to them
_MOST_PASSES = 400
_ROUGHEST_INVERSE = 0.1
_USUAL_VECTORS = 200
_NOTHING_NEW = 1e-4  # of the squared length of the largest new direction
_GOLDEN = (5**0.5 - 1) / 2  # a step that never comes back to the same frequency


@dataclass(frozen=True, eq=False)
class Matrices:
    """The symmetric matrix ``stiffness - w^2 mass + i w dashpots + sea / w^2``."""

    stiffness: sparse.csr_array
    mass: sparse.csr_array
    dashpots: sparse.csr_array
    sea: sparse.csr_array | None = None

    @property
    def terms(self) -> list[sparse.csr_array]:
        """In the order of `factors`."""
        return [term for term in vars(self).values() if term is not None]

    def factors(self, omega: Floats) -> Complexes:
        """[term, frequency]"""
        return np.array([omega**0, -(omega**2), 1j * omega, omega**-2.0])[: len(self.terms)]

    def times(self, vectors: Complexes, omega: Floats) -> Complexes:
        """The product with ``vectors[unknown, frequency]``, each at its own frequency."""
        pairs = zip(self.terms, self.factors(omega), strict=True)
        return np.asarray(sum(factor * (term @ vectors) for term, factor in pairs))

    def rows(self, chosen: Booleans) -> "Matrices":
        """Some of the equations."""
        return Matrices(*(term[chosen] for term in self.terms))

    def among(self, chosen: Booleans) -> "Matrices":
        """Without the other unknowns."""
        return Matrices(*(term[chosen][:, chosen] for term in self.terms))

    def inverse(self, omega: float) -> Callable[[Complexes], Complexes]:
        """A rough one. Pivots stay on the diagonal, and are in single precision if that will do."""

        def in_precision(kind: type) -> Callable[[Complexes], Complexes]:
            pairs = zip(self.terms, self.factors(np.array(omega)), strict=True)
            factors = splu(
                sparse.csr_array(sum(factor * term for term, factor in pairs), dtype=kind).T,
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )
            return lambda loads: factors.solve(loads.astype(kind)).astype(complex)

        single, ones = in_precision(np.complex64), np.ones((self.mass.shape[0], 1))
        if np.abs(single(self.times(ones + 0j, np.array([omega]))) - 1).max() < _ROUGHEST_INVERSE:
            return single
        del single
        return in_precision(complex)


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """``loads[unknown, case, frequency]`` act on the ``loaded`` unknowns, and ``outputs`` count."""

    matrices: Matrices
    loaded: Integers
    loads: Complexes
    outputs: Integers


def swept(problem: Problem, omega: Floats) -> Complexes:
    """The outputs [..., case, frequency]."""
    matrices, clean = problem.matrices, 0
    space = _Space(problem)
    inverse = matrices.inverse(float(omega.mean()))
    for passes in range(_MOST_PASSES):
        share = passes // 2 % 2 if passes % 2 == 0 else passes // 2 * _GOLDEN % 1
        index = round(share * (len(omega) - 1))
        found = _real_times(space.vectors.T, space.solved(omega, [index])[..., 0])
        residuals = -matrices.times(found, omega[[index]])
        residuals[problem.loaded] += problem.loads[..., index]
        errors = inverse(residuals)
        sizes = np.linalg.norm(errors, axis=0) / np.linalg.norm(found + errors, axis=0)
        clean = clean + 1 if sizes.max() < _TOLERANCE else 0
        space.extend(errors)
        if clean == _CLEAN_PASSES:
            weights = space.solved(omega, list(range(len(omega))))
            return np.tensordot(space.vectors.T[problem.outputs], weights, axes=1)
        if (passes + 1) % _PASSES_A_FACTORISATION == 0:
            del inverse
            inverse = matrices.inverse(omega[index])
    raise InputError(
        f"the section has no steady solution near {omega.mean() / (2 * np.pi):.3g} Hz; give its "
        "soil some damping, and remove slivers and near-vertical faces from its boundaries"
    )


class _Space:
    """Real orthonormal vectors, on which the system stays symmetric and keeps losing energy."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._room = np.empty((_USUAL_VECTORS, problem.matrices.mass.shape[0]))  # paged in as used
        self._terms = np.empty((len(problem.matrices.terms), 0, 0), complex)
        self._loads = np.empty((0, *problem.loads.shape[1:]), complex)

    @property
    def vectors(self) -> Floats:
        """[vector, unknown]"""
        return self._room[: len(self._loads)]

    def solved(self, omega: Floats, chosen: list[int]) -> Complexes:
        """The weights [vector, case, frequency] at some of the frequencies."""
        factors = self._problem.matrices.factors(omega[chosen])
        systems, loads = np.tensordot(factors.T, self._terms, axes=1), self._loads[..., chosen]
        return np.linalg.solve(systems, loads.transpose(2, 0, 1)).transpose(1, 2, 0)

    def extend(self, directions: Complexes) -> None:
        """Add what is new in their real and imaginary parts."""
        problem, known = self._problem, self.vectors
        new = np.ascontiguousarray(directions / np.linalg.norm(directions, axis=0)).view(float)
        for _ in range(2):  # once leaves too much of the rounding
            new -= known.T @ (known @ new)
            squares, axes = np.linalg.eigh(new.T @ new)
            is_new = squares > _NOTHING_NEW * squares.max()
            new = new @ (axes[:, is_new] / np.sqrt(squares[is_new]))
        if (count := len(known) + new.shape[1]) > len(self._room):
            self._room = np.vstack([known, np.empty_like(self._room)])
        self._room[len(known) : count] = new.T
        products = np.stack([term @ new for term in problem.matrices.terms], axis=1)
        columns = _real_times(self._room[:count], products).swapaxes(0, 1)
        upper = np.concatenate([self._terms, columns[:, : len(known)]], axis=2)
        self._terms = np.concatenate([upper, columns.transpose(0, 2, 1)], axis=1)
        self._loads = np.vstack([self._loads, _real_times(new[problem.loaded].T, problem.loads)])


def _real_times(real: Floats, values: Complexes) -> Complexes:
    """A real matrix times a complex array, without a complex copy of the matrix."""
    rest, kind = values.shape[1:], values.real.dtype
    pairs = np.ascontiguousarray(values).reshape(len(values), int(np.prod(rest))).view(kind)
    return (real.astype(kind, copy=False) @ pairs).view(values.dtype).reshape(len(real), *rest)
