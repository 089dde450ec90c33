"""Running totals, raised in the transaction that they count.

So they are right across processes and restarts, and cost the same to read with any history.
"""

from sqlalchemy import Connection

from service.store.database import upsert
from service.store.tables import counters

SOLVE_SECONDS_BOUNDS = (0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 600.0, float("inf"))


def add(connection: Connection, name: str, label: str, amount: float = 1) -> None:
    connection.execute(
        upsert(connection, counters)
        .values(name=name, label=label, value=amount)
        .on_conflict_do_update(
            index_elements=["name", "label"], set_={"value": counters.c.value + amount}
        )
    )


def add_solve_time(connection: Connection, seconds: float) -> None:
    bound = next(bound for bound in SOLVE_SECONDS_BOUNDS if seconds <= bound)
    add(connection, "solve_seconds", str(bound))
    add(connection, "solve_seconds", "sum", seconds)
