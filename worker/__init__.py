"""The Celery app: claim a job, solve it, store the result, recover stalled jobs."""
