"""What solving, checking and planning give."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from .diagnostics import Diagnostic, diagnostics_of

Array = NDArray[np.float64]


def _squeezed(rows: Array) -> Array:
    return rows[:, 0] if rows.shape[1] == 1 else rows


@dataclass(frozen=True, eq=False)
class Curve:
    """A polyline whose vertices are solutions. `curve["A"]` has a row for each vertex."""

    closed: bool
    points: Mapping[str, Array] = field(repr=False)
    velocities: Mapping[str, Array] = field(repr=False)
    """By the `drive`; without one, the arrays are empty."""

    def __getitem__(self, name: str) -> Array:
        return self.points[name]


class Result:
    """Solutions and curves. `result["A"]` has a row for each isolated solution."""

    status: str
    """`solved`, `no_solution` or `incomplete`."""
    complete: bool
    """Whether it is proved that nothing was missed."""
    dof: int
    certified: NDArray[np.bool_]
    """For each solution, whether it is proved that exactly one lies within its `radius`."""
    radius: Array

    def __init__(self, native: _native.Outcome) -> None:
        self._native = native
        self.status, self.complete, self.dof = native.verdict()
        certified, radius = native.proofs()
        self.certified, self.radius = np.array(certified, dtype=bool), np.array(radius)

    @cached_property
    def solutions(self) -> dict[str, Array]:
        """Each named value: one entry for a number or an angle in degrees, and a row for a point."""
        names = self._native.names()
        ends = np.cumsum([0, *(width for _, width in names)])
        rows = np.frombuffer(self._native.solutions()).reshape(len(self), ends[-1]).copy()
        return {name: _squeezed(rows[:, ends[at] : ends[at + 1]]) for at, (name, _) in enumerate(names)}

    @cached_property
    def curves(self) -> list[Curve]:
        def paths(curve: int, velocities: bool) -> dict[str, Array]:
            return {
                name: _squeezed(
                    np.frombuffer(self._native.path(curve, name, velocities) or b"").reshape(-1, width).copy()
                )
                for name, width in self._native.names()
            }

        return [Curve(closed, paths(at, False), paths(at, True)) for at, closed in enumerate(self._native.closed())]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return diagnostics_of(self._native.render("json"))

    def to_dict(self) -> dict[str, Any]:
        """What `gcs solve --json` prints, with digits, fractions and undecided regions."""
        return dict(json.loads(self._native.render("json")))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an .svg, .html, .dxf, .csv, .json or .txt file."""
        self._native.save(path)

    def __getitem__(self, name: str) -> Array:
        return self.solutions[name]

    def __len__(self) -> int:
        """The number of isolated solutions."""
        return len(self.radius)

    def __bool__(self) -> bool:
        return len(self) > 0 or len(self._native.closed()) > 0

    def __repr__(self) -> str:
        return (self._native.messages() + self._native.render("txt")).rstrip()

    def _repr_svg_(self) -> str | None:
        return self._native.render("svg") if self else None

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        Result.__init__(self, _native.Outcome.from_bytes(state))


@dataclass(frozen=True, repr=False)
class _Report:
    _json: str
    _text: str

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return dict(json.loads(self._json))

    def __getitem__(self, key: str) -> Any:
        return self.to_dict()[key]

    def __repr__(self) -> str:
        return self._text.rstrip()


@dataclass(frozen=True, repr=False)
class Check(_Report):
    """What is free, rigid, redundant or in conflict: `check["dof"]`, `check["rigid_parts"]`."""

    _svg: str

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return diagnostics_of(self._json)

    def _repr_svg_(self) -> str:
        return self._svg


@dataclass(frozen=True, repr=False)
class Plan(_Report):
    """The steps of a solve: `plan["steps"]`, `plan["largest"]`."""

    dot: str
    """As a Graphviz graph."""
    _draw: Callable[[], str]

    def _repr_svg_(self) -> str:
        return self._draw()
