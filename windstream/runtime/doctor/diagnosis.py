"""The result of one of `doctor`'s checks."""

from enum import StrEnum
from typing import NamedTuple


class Status(StrEnum):
    OK = "ok"
    WARNING = "warning"  # it works, but perhaps not as meant
    FAILED = "failed"


class Diagnosis(NamedTuple):
    check: str
    status: Status
    detail: str
    remedy: str | None = None


def ok(check: str, detail: str) -> Diagnosis:
    return Diagnosis(check, Status.OK, detail)


def warning(check: str, detail: str, remedy: str) -> Diagnosis:
    return Diagnosis(check, Status.WARNING, detail, remedy)


def failure(check: str, cause: object, remedy: str) -> Diagnosis:
    return Diagnosis(check, Status.FAILED, str(cause), remedy)
