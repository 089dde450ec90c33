"""Which workers are alive. One that is silent for a lease no longer counts."""

from sqlalchemy import delete, func, select

from service.store.database import Clock, Database, upsert
from service.store.tables import workers


class Workers:
    def __init__(self, database: Database, lease_seconds: float) -> None:
        self._database = database
        self._lease_seconds = lease_seconds

    def report(self, name: str) -> None:
        until = Clock() + self._lease_seconds
        with self._database.write() as connection:
            connection.execute(
                upsert(connection, workers)
                .values(name=name, alive_until=until)
                .on_conflict_do_update(index_elements=["name"], set_={"alive_until": until})
            )

    def leave(self, name: str) -> None:
        """Forget this worker, and any that died without saying so."""
        gone = (workers.c.name == name) | (workers.c.alive_until < Clock())
        with self._database.write() as connection:
            connection.execute(delete(workers).where(gone))

    def alive(self, host: str | None = None) -> int:
        """How many are alive, in all or on one host. A worker's name ends in `@` and its host."""
        query = select(func.count()).where(workers.c.alive_until > Clock())
        if host is not None:
            query = query.where(workers.c.name.endswith(f"@{host}", autoescape=True))
        return self._database.read(query)[0][0]
