"""`busbridge prune`."""

from datetime import UTC, datetime

import click

from busbridge.cli.services import migrated_store


class Moment(click.ParamType):
    name = "date"

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> datetime:
        try:
            moment = datetime.fromisoformat(value.strip())
            return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            forms = "2025-01-31 or 2025-01-31T04:00+01:00"
            self.fail(f"Write it year first, as {forms}, not {value[:60]!r}.", param, ctx)


@click.command()
@click.option(
    "--before",
    type=Moment(),
    required=True,
    help="Such as 2025-01-31, which means its start, or 2025-01-31T04:00+01:00. UTC by default.",
)
@click.option("--dry-run", is_flag=True, help="Count what would be deleted, and delete nothing.")
def prune(before: datetime, dry_run: bool) -> None:
    """Delete the jobs and studies that ended before a date, with their plans.

    The service may keep running. A study, or a job with its re-plans, stays until all of it has
    ended before the date. Networks, keys and undelivered webhook events always stay.
    """
    from service.store import pruning

    total = pruning.Pruned()
    with migrated_store(patient=True) as store:
        try:
            for batch in pruning.prune(store.database, before, dry_run=dry_run):
                total += batch
        finally:  # Also when it is cut short: what is deleted stays deleted.
            jobs = f"{total.jobs:,} {'job' if total.jobs == 1 else 'jobs'}"
            studies = f"{total.studies:,} {'study' if total.studies == 1 else 'studies'}"
            click.echo(
                f"{'Would delete' if dry_run else 'Deleted'} {jobs} and {studies} that ended "
                f"before {before:%Y-%m-%d %H:%M:%S} UTC, from {store.database.name}."
            )
