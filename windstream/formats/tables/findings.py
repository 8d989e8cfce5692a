"""What was understood of a table, and which options must settle the rest."""

import shlex

from windstream.formats.options import ReadOptions, parse_columns
from windstream.model.errors import WindstreamError

_COLUMNS_LISTED = 12


class Findings:
    """Collects every open question, so that one refusal gives all the options to add."""

    def __init__(self, names: list[str], options: ReadOptions) -> None:
        self.names = [name.strip() for name in names]
        self.facts: list[str] = []
        self.omissions: list[str] = []
        self._causes: list[str] = []
        self._options: list[str] = []
        self._given_columns = parse_columns(options.columns)
        self._columns_to_name: dict[str, str] = {}

    def ask(self, cause: str, option: str) -> None:
        self._causes.append(cause)
        self._options.append(option)

    def ask_for_column(self, cause: str, role: str, likely: int | None = None) -> None:
        self._causes.append(cause)
        self._columns_to_name[role] = "NAME" if likely is None else self.spelling(likely)

    def leave_out(self, what: str, role: str) -> None:
        """Note a side measurement that is not read. It stays in the archived rows."""
        self.omissions.append(f"left out {what}; to read it, give --columns {role}=NAME")

    def spelling(self, position: int) -> str:
        """How `--columns` can refer to a column: by its name if that is short and unique, or else its number."""
        name = self.names[position]
        is_usable = 0 < len(name) < 30 and "=" not in name and self.names.count(name) == 1
        return name if is_usable else str(position + 1)

    def listed(self, positions: list[int] | None = None) -> str:
        names = [repr(self.names[at][:60]) for at in positions or range(len(self.names))]
        return ", ".join(names[:_COLUMNS_LISTED]) + (", ..." if len(names) > _COLUMNS_LISTED else "")

    @property
    def is_settled(self) -> bool:
        return not self._causes

    def refusal(self) -> WindstreamError:
        options = list(dict.fromkeys(self._options))
        if self._columns_to_name:
            pairs = (f"{role}={name}" for role, name in (self._given_columns | self._columns_to_name).items())
            options.insert(0, f"--columns {shlex.quote(','.join(pairs))}")
        understood = f" Understood so far: {'; '.join(self.facts)}." if self.facts else ""
        causes = "; ".join(dict.fromkeys(self._causes))
        return WindstreamError(f"{causes}: give {' '.join(options)}.{understood}")
