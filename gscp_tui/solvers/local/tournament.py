"""A tournament tree: the least of many keys, under changes that mostly cost a step or two.

Node k has the children ``4k`` to ``4k + 3``, and holds their least key. The root is node 1, and the leaves
are the second half of the array.
"""

import numpy as np

from gscp_tui.solvers.kernels.jit import inline

ABSENT = 2**63 - 1


def new_tournament(keys: np.ndarray) -> np.ndarray:
    width = 4
    while width < len(keys):
        width *= 4
    tree = np.full(2 * width, ABSENT)
    tree[width : width + len(keys)] = keys
    while width > 1:
        tree[width // 4 : width // 2] = tree[width : 2 * width].reshape(-1, 4).min(axis=1)
        width //= 4
    return tree


@inline
def set_key(tree: np.ndarray, leaf: int, key: int) -> None:
    node = np.uint64(len(tree) // 2 + leaf)
    while tree[node] != key:
        tree[node] = key
        if node == 1:
            break
        first = node & ~np.uint64(3)
        key = min(
            min(tree[first], tree[first + np.uint64(1)]),
            min(tree[first + np.uint64(2)], tree[first + np.uint64(3)]),
        )
        node >>= np.uint64(2)


@inline
def winner(tree: np.ndarray) -> int:
    """The first leaf of the least key."""
    node = 1
    while node < len(tree) // 2:
        node *= 4
        while tree[node] != tree[1]:
            node += 1
    return node - len(tree) // 2
