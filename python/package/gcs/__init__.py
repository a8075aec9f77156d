"""A language for geometric constraints, and a solver that finds every solution, with proof."""

from .diagnostics import Diagnostic, Error
from .model import Model, Options, grid, load
from .results import Check, Curve, Plan, Result

__all__ = ["Check", "Curve", "Diagnostic", "Error", "Model", "Options", "Plan", "Result", "grid", "load"]
