"""Models, and what can be done with them."""

from collections.abc import Mapping, Sequence
from functools import partial
from os import PathLike
from typing import Any, Literal, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, cluster
from .results import Array, Check, Plan, Result


class Options(TypedDict, total=False):
    """The keywords of `solve`, `sweep`, `check` and `plan`. They match the command's options."""

    limit: int
    timeout: float | None
    threads: int
    simd: bool
    decompose: bool
    planner: Literal["matching", "triangles", "flow", "frontier"] | None
    keys: bool
    sketch: bool | None
    digits: int | None
    exact: bool
    tolerance: float | None
    drive: str | None
    steps: int


class Model:
    """A compiled model. It never changes: `set` gives a new one."""

    def __init__(self, text: str, name: str = "model") -> None:
        """`name` shows in messages, and imports are relative to it."""
        self._native = _native.Model.parse(text, name)

    @classmethod
    def _of(cls, native: _native.Model) -> Self:
        model = cls.__new__(cls)
        model._native = native
        return model

    @property
    def parameters(self) -> dict[str, float | tuple[float, ...]]:
        return {name: own[0] if len(own) == 1 else tuple(own) for name, own in self._native.parameters()}

    def set(self, /, **values: ArrayLike | str) -> Self:
        """With other `param`s: numbers, angles in degrees, coordinates, or text such as `"3 cm"`."""
        texts = [(name, own) for name, own in values.items() if isinstance(own, str)]
        numbers = [(name, _flat(own).tolist()) for name, own in values.items() if not isinstance(own, str)]
        return self._of(self._native.set(texts, numbers))

    def solve(self, *, client: Any = None, **options: Unpack[Options]) -> Result:
        """Finds every solution or curve. With a Dask client, the search spreads over its workers."""
        count = 1 if client is None else self._native.shares(cluster.task_count(client), options)
        if count == 1:
            return Result(self._native.solve(options))
        shares = cluster.run(client, partial(self._share, count, {"threads": 1, **options}), range(count))
        return Result(self._native.merge(shares, options))

    def _share(self, count: int, options: Mapping[str, object], index: int) -> bytes:
        return self._native.solve_share(index, count, options)

    def sweep(
        self,
        designs: Mapping[str, ArrayLike],
        values: str | Sequence[str] = (),
        *,
        client: Any = None,
        **options: Unpack[Options],
    ) -> dict[str, NDArray[Any]]:
        """Solves each design, and gives the columns of `gcs sweep`.

        `designs` has a column for each `param` that varies, as from `grid` or in a data frame.
        With a Dask client, the designs spread over its workers.
        """
        names, asked = list(designs), [values] if isinstance(values, str) else list(values)
        # Mistakes show here, and not on a worker.
        columns = self._native.sweep(names, [], asked, options)
        rows = np.column_stack(np.broadcast_arrays(*(_flat(designs[name]) for name in names)))
        if client is None:
            parts = [self._rows(names, asked, options, rows)]
        else:
            chunks = np.array_split(rows, cluster.task_count(client))
            parts = cluster.run(client, partial(self._rows, names, asked, {"threads": 1, **options}), chunks)
        del columns["design"]
        return {title: _column(title, [cell for part in parts for cell in part[title]]) for title in columns}

    def _rows(
        self, names: list[str], values: list[str], options: Mapping[str, object], rows: Array
    ) -> dict[str, list[object]]:
        return self._native.sweep(names, rows.ravel().tolist(), values, options)

    def check(self, about: Sequence[str] = (), **options: Unpack[Options]) -> Check:
        """Says what is free, rigid, redundant or in conflict, and whether the things `about` are fixed to each other."""
        return Check(*self._native.check(list(about), options))

    def plan(self, **options: Unpack[Options]) -> Plan:
        """The steps that `solve` would take."""
        json, text, dot = self._native.plan(options)
        return Plan(json, text, dot, partial(self._plan_svg, options))

    def _plan_svg(self, options: Options) -> str:
        return self._native.plan_svg(options)

    def __repr__(self) -> str:
        return f"<gcs.Model {self.parameters}>"

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = _native.Model.from_bytes(state)


def load(path: str | PathLike[str]) -> Model:
    """Reads and compiles a `.gcs` file."""
    return Model._of(_native.Model.open(path))


def grid(**axes: ArrayLike) -> dict[str, Array]:
    """Every combination of these values, for `Model.sweep`. The last runs fastest."""
    meshes = np.meshgrid(*map(_flat, axes.values()), indexing="ij")
    return dict(zip(axes, map(_flat, meshes), strict=True))


def _flat(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64).ravel()


def _column(title: str, cells: list[object]) -> NDArray[Any]:
    if title == "message":
        return np.array([cell or "" for cell in cells], dtype=object)
    return np.array([np.nan if cell is None else cell for cell in cells])
