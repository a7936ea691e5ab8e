"""The constrained flow problem in the paper's terms, and its dynamics in edge coordinates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pfdroop.arrays import Floats

_NO_EDGE = 1e-12  # of the largest weight


@dataclass(frozen=True)
class FlowProblem:
    """Minimise `|P - set_point|^2` weighted by `droop_gain`, with `P = L theta + load` in limits.

    All is per unit on the system base. Multipliers are rows: the lower limits', then the upper.
    """

    laplacian: Floats
    load: Floats
    set_point: Floats
    lowest: Floats
    highest: Floats
    droop_gain: Floats
    """m, in rad/s per unit."""
    k: Floats
    rho: float

    @cached_property
    def adjacency(self) -> Floats:
        """The weight of the edge between each two nodes, or 0."""
        weights = np.diag(self.laplacian.diagonal()) - self.laplacian
        return np.where(weights > _NO_EDGE * weights.max(initial=0), weights, 0)

    @cached_property
    def weighted_incidence(self) -> Floats:
        """B V: one column for each edge, so that `eta = (B V)' theta` and `P = B V eta + load`."""
        first, second = np.nonzero(np.triu(self.adjacency))
        nodes = np.eye(len(self.load))
        incidence: Floats = (nodes[:, first] - nodes[:, second]) * np.sqrt(
            self.adjacency[first, second]
        )
        return incidence

    def violation(self, power: Floats) -> Floats:
        """g: how far each power lies below its lower and above its upper limit."""
        return np.array([self.lowest - power, power - self.highest])

    def augmented_lagrangian(self, eta: Floats, mu: Floats) -> float:
        """With `mu = sqrt(k) lambda`."""
        flow = self.weighted_incidence @ eta
        cost = self.droop_gain @ (flow * (flow / 2 + self.load - self.set_point))
        scaled = np.sqrt(self.k) * self.violation(flow + self.load)
        active = self.rho * scaled + mu >= 0
        penalty = np.where(active, scaled * (mu + self.rho * scaled / 2), -(mu**2) / (2 * self.rho))
        return float(cost + penalty.sum())

    def edge_rates(self, eta: Floats, mu: Floats) -> tuple[Floats, Floats]:
        """The primal-dual dynamics: `eta` descends the augmented Lagrangian, `mu` ascends it."""
        power, root = self.weighted_incidence @ eta + self.load, np.sqrt(self.k)
        projected = np.maximum(self.rho * root * self.violation(power) + mu, 0)
        pull = self.droop_gain * (self.set_point - power) + root * (projected[0] - projected[1])
        return self.weighted_incidence.T @ pull, (projected - mu) / self.rho
