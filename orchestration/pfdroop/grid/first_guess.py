"""Where the search for a power flow starts."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pfdroop.arrays import Complexes, Floats
from pfdroop.grid.admittance import AcNetwork


def first_guess(network: AcNetwork, injected: Floats) -> Complexes | None:
    """Voltages of 1 pu at the lossless angles, measured from the first converter's node.

    From equal angles, Newton's method finds a low-voltage solution of some large grids, or none.
    `injected` is each node's active power, and sums to 0. None if the network is singular.
    """
    nodes = sparse.eye_array(len(injected), format="csr")
    incidence = nodes[network.ends[:, 0]] - nodes[network.ends[:, 1]]
    weight = 1 / (network.impedance.imag * abs(network.ratio))
    anchor = nodes[network.unit_nodes[:1]]
    laplacian = incidence.T @ sparse.diags_array(weight) @ incidence + anchor.T @ anchor
    shifted = incidence.T @ (weight * np.angle(network.ratio))
    try:
        voltage: Complexes = np.exp(1j * splu(laplacian.tocsc()).solve(injected + shifted))
    except RuntimeError:
        return None
    return voltage
