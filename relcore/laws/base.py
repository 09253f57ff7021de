"""The interface that every life distribution has."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import Floats, floats
from relcore.errors import InputError


class Law(ABC):
    """The distribution of a part's life.

    Everything follows from the cumulative hazard H = −ln R, so that both tails keep their digits. Methods
    take a number or an array of any shape, and return the same. A law is immutable and hashable, which lets
    costly results be cached on it.
    """

    @abstractmethod
    def cumulative_hazard(self, t: ArrayLike) -> Floats:
        """H(t) = −ln R(t)."""

    @abstractmethod
    def hazard(self, t: ArrayLike) -> Floats:
        """The failure rate of the parts that have reached age t."""

    @abstractmethod
    def inverse_cumulative_hazard(self, h: ArrayLike) -> Floats:
        """The age at which the cumulative hazard reaches h."""

    @abstractmethod
    def restricted_mean(self, t: ArrayLike) -> Floats:
        """U(t) = ∫₀ᵗ R: the mean time in service of a part that is removed at age t at the latest."""

    @property
    def failure_free(self) -> float:
        """The age before which no part fails."""
        return 0.0

    def sf(self, t: ArrayLike) -> Floats:
        """R(t): the chance of surviving beyond age t."""
        return np.exp(-self.cumulative_hazard(t))

    def cdf(self, t: ArrayLike) -> Floats:
        """F(t): the chance of failing by age t."""
        return -np.expm1(-self.cumulative_hazard(t))

    def pdf(self, t: ArrayLike) -> Floats:
        """The density f(t) = h(t) R(t)."""
        survival = self.sf(t)
        return np.where(survival == 0, 0.0, self.hazard(t)) * survival

    def ppf(self, p: ArrayLike) -> Floats:
        """The age by which a share p has failed: ``ppf(0.1)`` is the B10 life."""
        share = floats(p, "p")
        if np.any((share < 0) | (share > 1)):
            raise InputError("A probability must lie between 0 and 1, such as 0.1 for 10 %.", "p")
        with np.errstate(divide="ignore"):
            return self.inverse_cumulative_hazard(-np.log1p(-share))

    def mean(self) -> float:
        """The mean life."""
        return float(self.restricted_mean(np.inf))
