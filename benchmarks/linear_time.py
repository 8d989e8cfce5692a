"""Whether the time to read outside text grows linearly with its length.

python -m benchmarks.linear_time [bodies|patterns]

`bodies` files and decodes runs of each separator and control character, up to the body limit.
`patterns` gives long repetitions to every regular expression in the package, and lists the superlinear ones.
"""

import argparse
import ast
import math
import pkgutil
import re
import signal
import string
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from functools import partial
from importlib import import_module
from operator import itemgetter
from pathlib import Path
from time import thread_time

import windstream
from windstream.decode import attempt
from windstream.decode.filing import file_own
from windstream.web.replies import MAX_BODY_BYTES

NOW = datetime(2024, 3, 6, 12, tzinfo=UTC)
CONTROLS = [chr(code) for code in (*range(32), 127)]
RUNS = [*CONTROLS, *' ,;=:/\\"{}[]', *"\x85\xa0\u2028\ufeff", "\r\n", "\n ", "},", '{"', '{"a":', '\\"']
FRAMES = {
    "text": "A{}A",
    "METAR": "SBGR 061200Z 18005KT{}A",
    "JSON": '{{"station": "A"{}A',
}
SUPERLINEAR = 1.5  # the exponent of the growth: 1 is linear, and 2 quadratic
_MEASURABLE_S = 0.002
_METHODS = {"match", "fullmatch", "search", "sub", "split", "findall", "finditer"}


def cpu_seconds(work: Callable[[], object]) -> float:
    started = thread_time()
    work()
    return thread_time() - started


def read_body(text: str) -> None:
    for report in file_own(text, "own", NOW):
        attempt(report)


def time_bodies() -> None:
    rows = []
    for run in RUNS:
        for name, frame in FRAMES.items():
            count = (MAX_BODY_BYTES - 32) // len(run.encode())
            short, long = (
                cpu_seconds(partial(read_body, frame.format(run * n))) for n in (count // 8, count)
            )
            rows.append((long, math.log(long / short, 8), run, name))
    print(f"{len(rows)} bodies of 1 MiB, each against one of 128 KiB")
    for title, column in ("The slowest", 0), ("The steepest", 1):
        print(title)
        for long, exponent, run, name in sorted(rows, key=itemgetter(column), reverse=True)[:4]:
            print(f"  {long:6.3f} CPU s, exponent {exponent:.2f}: {run!a} in {name}")


def patterns() -> Iterator[tuple[str, re.Pattern[str], set[str]]]:
    """Each pattern that is a module's constant or a literal in a call, with the methods that it is used with."""
    modules = [
        import_module(found.name)
        for found in pkgutil.walk_packages(windstream.__path__, "windstream.")
        if not found.name.endswith("__main__")
    ]
    constants = defaultdict(set)
    for module in modules:
        names = vars(module)
        for call in ast.walk(ast.parse(Path(str(module.__file__)).read_text())):
            if isinstance(call, ast.Call) and getattr(call.func, "attr", "") in _METHODS:
                owner, method = ast.unparse(call.func).rsplit(".", 1)
                if owner == "re" and isinstance(call.args[0], ast.Constant):
                    yield f"{module.__name__}:{call.lineno}", re.compile(str(call.args[0].value)), {method}
                elif isinstance(names.get(owner), re.Pattern):
                    constants[names[owner]].add(method)
    seen = set()
    for module in modules:
        for name, value in vars(module).items():
            members = value.values() if isinstance(value, dict) else value
            for each in members if isinstance(value, dict | list | tuple) else [value]:
                if isinstance(each, re.Pattern) and isinstance(each.pattern, str) and each not in seen:
                    seen.add(each)
                    yield f"{module.__name__}.{name}", each, constants[each] or {"fullmatch"}


def repetitions(pattern: re.Pattern[str]) -> Iterator[tuple[str, str]]:
    """Starts and repeated units, made of common characters and of the pattern's own words."""
    words = list(dict.fromkeys(re.findall(r"(?<!\\)[A-Za-z]{2,}", pattern.pattern)))[:12]
    marks = [mark for mark in string.punctuation if mark in pattern.pattern and mark not in "()|?*^$<>!"]
    units = [*" \r\n1aA", "1 ", "A ", "1.", "1-", "1,", "/ ", *marks, *words, *(f"{word} " for word in words)]
    for start in ("", "1", "A ", "2020-01-01", "SBGR 061200Z 18005KT ", *words[:3]):
        for unit in units:
            yield start, unit


def _time_match(pattern: re.Pattern[str], method: str, start: str, unit: str, length: int) -> float:
    text = start + unit * (length // len(unit)) + "\0\n~"
    use = getattr(pattern, method if method in ("match", "fullmatch", "search") else "findall")
    signal.setitimer(signal.ITIMER_VIRTUAL, 1)
    try:
        return cpu_seconds(partial(use, text))
    except TimeoutError:
        return math.inf
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def _superlinear_input(pattern: re.Pattern[str], method: str) -> str | None:
    for start, unit in repetitions(pattern):
        seconds = partial(_time_match, pattern, method, start, unit)
        if (short := seconds(2000)) > _MEASURABLE_S / 4:
            long = seconds(8000)
            if long == math.inf or math.log(long / short, 4) > SUPERLINEAR:
                return f"{start!a} + {unit!a} * n takes {long:.2f} s at 8,000 characters"
    return None


def time_patterns() -> None:
    def give_up(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, give_up)
    found, slow = list(patterns()), 0
    for place, pattern, methods in found:
        if text := next(filter(None, (_superlinear_input(pattern, method) for method in methods)), None):
            slow += 1
            print(f"  {place}: {text}")
    print(f"{slow} of {len(found)} patterns are superlinear")


def main() -> None:
    studies = {"bodies": time_bodies, "patterns": time_patterns}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", choices=list(studies))
    chosen = parser.parse_args().study
    for name in [chosen] if chosen else studies:
        studies[name]()


if __name__ == "__main__":
    main()
