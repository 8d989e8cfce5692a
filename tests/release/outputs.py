"""Facts about `--json` output and alert messages, from really running every command."""

import shlex

from tests.release import inputs
from tests.release.usage import SIGNED

_KINDS = {dict: "object", list: "array", str: "string", int: "number", float: "number", bool: "boolean"}
_COUNTS = (".tables", ".reasons")  # keyed by internal tables' names, and by the wording of faults
_REGION = " ".join(inputs.REGION)
_READINGS = (
    "decode --date 2024-03-06 'METAR SBGR 061200Z 090045KT 2000 +TSRA 19/18 Q1017'",
    "observations SBGR --from 2024-03-06 --to 2024-03-08",
    "observations SBGR --from 2024-03-06 --to 2024-03-08 --versions",
    "events SBGR",
    "events A701",
    "export SBGR --output observations.csv",
    "export SBGR --events --output events.csv",
    "export SBGR --output raw.jsonl",
    "review",
    "review log",
    "review unreadable",
    "health A701",
    f"health {inputs.FAILING}",
    "alerts",
    "alerts list",
    "alerts failures",
    "alerts resend",
    "alerts replay SBGR",
    "alerts silences --ended",
    "alerts test webhook",
    "fits A701",
    "fits A701 --standardise",
    "fits A701 --method gpd --mixing combined",
    "fits A701 --directions --sectors 4",
    "fits A701 --history",
    "fit maxima.csv --method all",
    "fit maxima.csv --method all --years 10",
    "report A701",
    f"report {inputs.FAILING}",
    "exposure show A701",
    "exposure history A701",
    "exposure roughness A701 --sectors 4 --min-speed 4",
    "exposure mean-winds A701",
    "map --nodes 10 --at -23,-47",
    "map --levels levels.csv --background background.csv --station-error 2 --nodes 10 --at -23.5,-46.5",
    "map --s3 --lifetime 50 --probability 0.1",
    "pool A701 A711",
    "rain A701",
    f"rain {_REGION} SBGR --map wet --thresholds 1 --nodes 10",
    "stations",
    "status",
    "doctor --offline",
    "rebuild SBGR --jobs 1",
    "backfill SBFL --source iem --from 2024-03-06 --to 2024-03-07",
    "backup all.backup",
)


def run_every_command(usage, empty):
    """`empty` is a second `Usage`, to restore into."""
    usage.fill()
    usage.add_history([*inputs.REGION, inputs.FAILING])
    folder = usage.installation.folder
    for name in ("levels", "background", "maxima"):
        (folder / f"{name}.csv").write_text(getattr(inputs, name.upper()))
    iem_reply = b"station,valid,metar\nSBFL,2024-03-06 12:00,SBFL 061200Z 09005KT CAVOK 25/18 Q1014\n"
    usage.feeds.answer("/cgi-bin/request/asos.py", iem_reply)
    usage.run(f"exposure set A701 --from 2000-01-01 --height 6 --terrain III {SIGNED} --json")
    for line in _READINGS:
        usage.run(f"{line} --json")
    usage.run("import levels.csv metar.txt --jobs 1 --json", check=False)  # the first is refused
    usage.run(f"alerts show {usage.channels['webhook'].messages[0]['id']} --json")
    empty.run(f"restore {shlex.quote(str(folder / 'all.backup'))} --json")
    usage.printed |= empty.printed


def output_facts(usage, command_facts):
    for line, rows in usage.printed.items():
        subject = f"json {_form(line, command_facts)}:"
        assert rows, f"`windstream {line}` printed nothing, so its fields are unknown"
        yield f"{subject} exists"
        yield from (f"{subject} {fact}" for row in rows for fact in field_facts(row))


def message_facts(usage):
    for name in ("webhook", "alertmanager"):
        for request in usage.channels[name].requests:
            yield from (f"message {name}: {fact}" for fact in field_facts(request.json))


def field_facts(value, path=""):
    if path:
        yield f"{path} is {_KINDS.get(type(value), 'null')}"
    if isinstance(value, list):
        for item in value:
            yield from field_facts(item, f"{path}[]")
    elif isinstance(value, dict) and path not in _COUNTS:
        for name, field in value.items():
            yield from field_facts(field, f"{path}.{name}")


def without_spare_nulls(facts):
    """Only a field that was always null is said to be so."""
    facts = set(facts)
    typed = {_field(fact) for fact in facts if not fact.endswith(" is null")}
    return {fact for fact in facts if not (fact.endswith(" is null") and _field(fact) in typed)}


def allowing_nulls(facts):
    """Null means missing, so a field may gain or lose its value without changing its type."""
    for fact in without_spare_nulls(facts):
        kinds = _KINDS.values() if fact.endswith(" is null") else ["null"]
        yield from (fact, *(f"{_field(fact)} is {kind}" for kind in kinds))


def _field(fact):
    return fact.rpartition(" is ")[0]


def _form(line, command_facts):
    """The command, and the options that give its output another shape."""
    words = ["windstream", *shlex.split(line)]
    depth = 3 if f"command {' '.join(words[:3])}: exists" in command_facts else 2
    shaping = ("--versions", "--events", "--directions", "--history", "--years", "--levels", "--s3", "--map")
    return " ".join([*words[:depth], *(word for word in words if word in shaping)])
