"""Who goes where."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False, slots=True)
class Assignment:
    """(resource, group) pairs as two int32 arrays, ordered by group and then by resource."""

    resources: np.ndarray
    groups: np.ndarray

    @classmethod
    def of(cls, resources: ArrayLike = (), groups: ArrayLike = ()) -> "Assignment":
        """From pairs in any order."""
        who, where = np.asarray(resources, np.int32), np.asarray(groups, np.int32)
        order = np.lexsort((who, where))
        return cls(who[order], where[order])

    @classmethod
    def from_genes(cls, genes: np.ndarray) -> "Assignment":
        """From the paper's encoding: ``genes[j]`` is 0 for an unused resource, ``i + 1`` for group ``i``."""
        used = genes.nonzero()[0]
        return cls.of(used, genes[used].astype(np.int32) - 1)

    def genes(self, resources: int) -> np.ndarray:
        """The paper's encoding, which holds one group for each resource."""
        genes = np.zeros(resources, np.int32)
        genes[self.resources] = self.groups + 1
        return genes

    def __len__(self) -> int:
        return len(self.resources)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Assignment) and np.array_equal(self.keys(), other.keys())

    def __add__(self, other: "Assignment") -> "Assignment":
        if not len(other):
            return self
        return self.of(np.append(self.resources, other.resources), np.append(self.groups, other.groups))

    def keep(self, wanted: np.ndarray) -> "Assignment":
        """The pairs where the mask is true."""
        return Assignment(self.resources[wanted], self.groups[wanted])

    def team(self, group: int) -> np.ndarray:
        return self.resources[self.groups.searchsorted(group) : self.groups.searchsorted(group + 1)]

    def keys(self) -> np.ndarray:
        """One ascending number for each pair."""
        return pair_keys(self.resources, self.groups)

    def holds(self, resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
        """Whether each of these pairs is among them."""
        keys, asked = np.append(self.keys(), np.iinfo(np.int64).max), pair_keys(resources, groups)
        return keys[keys.searchsorted(asked)] == asked

    def to_arrays(self, name: str) -> dict[str, np.ndarray]:
        """For a checkpoint."""
        return {name: np.stack([self.resources, self.groups])}

    @classmethod
    def from_arrays(
        cls, arrays: dict[str, np.ndarray], name: str, genes: str = "genes"
    ) -> "Assignment | None":
        """What ``to_arrays`` stored, or the genes that ``gscp-run/1`` stored in its place."""
        if name in arrays:
            return cls.of(*arrays[name])
        return cls.from_genes(arrays[genes]) if genes in arrays else None


def pair_keys(resources: np.ndarray, groups: np.ndarray) -> np.ndarray:
    return (groups.astype(np.int64) << 32) + resources
