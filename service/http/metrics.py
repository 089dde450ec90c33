"""Prometheus metrics. All come from the database, so every API process gives the same answer."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.utils import floatToGoString

from service.store import Store

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"


def exposition(store: Store) -> bytes:
    return generate_latest(_Collector(store))


@dataclass(frozen=True)
class _Collector:
    store: Store

    def collect(self) -> Iterator[Metric]:
        now = self.store.metrics.read()
        yield GaugeMetricFamily("busbridge_queue_depth", "Jobs that are queued.", now.queued)
        yield GaugeMetricFamily("busbridge_running_jobs", "Jobs that are running.", now.running)
        yield GaugeMetricFamily(
            "busbridge_oldest_queued_job_seconds",
            "The age of the oldest queued job, or 0.",
            now.oldest_queued_seconds,
        )
        yield GaugeMetricFamily("busbridge_workers", "Live workers.", self.store.workers.alive())
        yield _counter("busbridge_jobs_finished", "Jobs that have ended.", "state", now.outcomes)
        yield _counter(
            "busbridge_recoveries", "Jobs put back in the queue.", "cause", now.recoveries
        )
        yield HistogramMetricFamily(
            "busbridge_solve_seconds",
            "The time that jobs took to solve.",
            buckets=[(floatToGoString(bound), jobs) for bound, jobs in now.solve_seconds_buckets],
            sum_value=now.solve_seconds_sum,
        )
        yield GaugeMetricFamily(
            "busbridge_webhooks_undelivered",
            "Events that their receivers have not taken yet.",
            now.undelivered_webhooks,
        )
        yield GaugeMetricFamily(
            "busbridge_oldest_undelivered_webhook_seconds",
            "The age of the oldest such event, or 0.",
            now.oldest_undelivered_seconds,
        )
        yield _counter(
            "busbridge_webhook_attempts",
            "Attempts to deliver an event.",
            "outcome",
            now.webhook_attempts,
        )


def _counter(name: str, meaning: str, label: str, counts: Mapping[str, int]) -> Metric:
    counter = CounterMetricFamily(name, meaning, labels=[label])
    for value, count in counts.items():
        counter.add_metric([value], count)
    return counter
