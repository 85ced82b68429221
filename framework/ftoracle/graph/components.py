"""Connected components of anything that is joined in pairs."""

import numpy as np

from ftoracle.support.arrays import Array, Indices


def components(count: int, tails: Array, heads: Array, strong: bool = False) -> Indices:
    """Number the components of so many items from 0, and return that of each item.

    The pairs count in both directions, unless the components are to be `strong`.

    >>> components(4, np.array([0, 3]), np.array([2, 0])).tolist()
    [0, 1, 0, 0]
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    # `tocsr` merges repeated pairs. Left apart, they make scipy's search for strong parts endless.
    matrix = coo_array((np.ones(len(tails), bool), (tails, heads)), shape=(count, count)).tocsr()
    _, parts = connected_components(matrix, directed=strong, connection="strong")
    return np.asarray(parts)
