"""Messages about a model."""

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a note. Lines and columns count from 1."""

    severity: str
    code: str
    message: str
    help: str | None
    file: str | None
    line: int | None
    column: int | None


def diagnostics_of(text: str) -> list[Diagnostic]:
    return [Diagnostic(**own) for own in json.loads(text)["diagnostics"]]


class Error(ValueError):
    """A model or a request is wrong. Its text has the source lines underlined."""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return diagnostics_of(self.args[1])

    def __str__(self) -> str:
        return f"\n{self.args[0].rstrip()}"
