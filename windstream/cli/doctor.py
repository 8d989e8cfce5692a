"""`windstream doctor`."""

import logging

import click

from windstream.cli.options import json_option
from windstream.cli.output import plain
from windstream.model.serialise import to_json
from windstream.runtime.doctor import run_checks
from windstream.runtime.doctor.diagnosis import Status

_COLOURS = {Status.OK: "green", Status.WARNING: "yellow", Status.FAILED: "red"}


@click.command("doctor")
@click.option("--offline", is_flag=True, help="Do not contact the feeds.")
@json_option
def command(offline: bool, as_json: bool) -> None:
    """Check the settings, disk, database, broker and feeds, and say how to mend each.

    It stores nothing, and may run beside the service. The exit status is 1 if a check fails.
    """
    logging.disable()  # log lines would repeat the diagnoses
    statuses = set()
    for diagnosis in run_checks(ask_feeds=not offline):
        statuses.add(diagnosis.status)
        if as_json:
            click.echo(to_json(diagnosis._asdict()))
            continue
        status = click.style(f"{diagnosis.status:<9}", _COLOURS[diagnosis.status])
        click.echo(f"{status}{diagnosis.check:<17}{plain(diagnosis.detail)}")
        if diagnosis.remedy:
            click.echo(f"{'':<9}{'  to mend':<17}{plain(diagnosis.remedy)}")
    if Status.FAILED in statuses:
        raise SystemExit(1)
