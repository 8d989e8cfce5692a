"""Errors whose messages are shown to the user."""


class WindstreamError(Exception):
    """Something the user can mend. The message is one line that names the cause, and the fix if known."""


class UnreadableReportError(WindstreamError):
    """A report that gives no observation. The message is the reason kept beside it in the archive."""


class NotFoundError(WindstreamError):
    """The station, observation or event that was asked for does not exist."""


class OptionError(WindstreamError):
    """An option or parameter with a wrong value."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(name, problem)
        self.name = name
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.name}: {self.problem}"
