import duckdb
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spehs.store import commits
from spehs.store.rows import joined


@pytest.fixture
def connection():
    with duckdb.connect() as connection:
        connection.execute("CREATE TABLE steps (step INTEGER)")
        yield connection


def committed(connection):
    return [step for (step,) in connection.cursor().execute("FROM steps").fetchall()]


@pytest.mark.parametrize(
    ("seconds", "within_a_step", "error", "left"),
    [
        (1e9, False, ValueError, [1]),
        (1e9, False, KeyboardInterrupt, []),
        (1e9, True, ValueError, []),
        (0, True, ValueError, [1]),
        (0, True, KeyboardInterrupt, [1]),
    ],
)
def test_a_fault_leaves_whole_steps(connection, monkeypatch, seconds, within_a_step, error, left):
    monkeypatch.setattr(commits, "_SECONDS_A_COMMIT", seconds)
    with pytest.raises(error), commits.Commits(connection) as gathering:
        with gathering.together():
            connection.execute("INSERT INTO steps VALUES (1)")
        assert committed(connection) == ([] if seconds else [1])
        if within_a_step:
            with gathering.together():
                connection.execute("INSERT INTO steps VALUES (2)")
                raise error
        raise error
    assert committed(connection) == left


@given(st.integers(0, 9), st.lists(st.integers(1, 20), unique=True))
def test_later_rows_replace_their_old_selves_in_whatever_order_they_come(stored, later):
    def unions(ids, ended):
        columns = {"lngID": ids, "lngDOU": [-(-i // 3) + (i > stored) for i in ids]}
        columns["lngDOS"] = [ended] * len(ids)
        return {"tblAUnions": pa.table({k: pa.array(v, pa.int32()) for k, v in columns.items()})}

    past = [*range(1, stored + 1)]
    whole = joined(unions(past, None), unions(later, 99))["tblAUnions"].to_pylist()
    expected = dict.fromkeys(past) | dict.fromkeys(later, 99)
    assert sorted((row["lngID"], row["lngDOS"]) for row in whole) == sorted(expected.items())
