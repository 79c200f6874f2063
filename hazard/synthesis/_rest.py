"""Bringing a synthetic motion to rest."""

import numpy as np

from hazard._units import Floats
from hazard.motion._accelerogram import integrate

_DEGREE = 3


class Rest:
    """Removes the slow drift of motions of one length, so that they end with the ground at rest.

    The drift is a cubic in time under the given envelope, so quiet ends stay quiet. Of those that
    bring the last velocity and displacement to zero, it is the one that leaves least displacement.
    """

    def __init__(self, envelope: Floats) -> None:
        self._step = 1 / envelope.size
        time = np.linspace(0, 1, envelope.size)
        centre = np.average(time, weights=envelope)
        spread = np.sqrt(np.average((time - centre) ** 2, weights=envelope))
        powers = np.vander((time - centre) / spread, _DEGREE + 1).T
        self._shapes = powers * envelope / envelope.max()
        velocities = integrate(self._shapes, self._step)
        self._displacements = integrate(velocities, self._step)
        ends = np.array([velocities[:, -1], self._displacements[:, -1]])
        normal = self._displacements @ self._displacements.T * self._step
        self._equations = np.block([[normal, ends.T], [ends, np.zeros((2, 2))]])

    def __call__(self, acceleration: Floats) -> Floats:
        velocity = integrate(acceleration, self._step)
        displacement = integrate(velocity, self._step)
        wanted = [*self._displacements @ displacement * self._step, velocity[-1], displacement[-1]]
        return acceleration - np.linalg.solve(self._equations, wanted)[:-2] @ self._shapes
