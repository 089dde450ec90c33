"""The `busbridge` command. Each subcommand loads what it needs, so that `--help` is quick."""

import io
import sys
from typing import Any

import click

from busbridge.cli.export import export
from busbridge.cli.live import replan, stress
from busbridge.cli.networks import networks
from busbridge.cli.plans import evaluate, solve, submit
from busbridge.cli.pruning import prune
from busbridge.cli.readings import notice_lines
from busbridge.cli.services import api, keys, migrate, serve, worker
from busbridge.cli.studies import study
from busbridge.cli.terminal import INTERRUPTED, printable
from busbridge.cli.webhooks import webhooks
from service import __version__
from solver.notices import BusbridgeError, ScenarioError


class _Commands(click.Group):
    """Turns what busbridge raises on purpose into a message and an exit code."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ScenarioError as error:
            count = len(error.faults)
            lines = [f"There are {count:,} faults."] if count > 1 else []
            for fault in error.faults:
                first, *choices = notice_lines(fault)
                lines += [
                    f"{printable(fault.pointer)}: {first}" if fault.pointer else first,
                    *choices,
                ]
            raise click.ClickException("\n  ".join(lines)) from None
        except BusbridgeError as error:
            raise click.ClickException(printable(str(error))) from None
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[
        *(solve, submit, evaluate, study, export, replan, stress, networks),
        *(serve, api, worker, migrate, prune, keys, webhooks),
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__)
def main() -> None:
    """Plans the replacement buses when a metro line fails."""
    # A name that the terminal's encoding lacks must not cost the user the plan.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
