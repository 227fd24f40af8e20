"""Tests that need polars and pyarrow too: python3 -m unittest discover bindings/python/tests/protocols"""
import datetime as dt
import decimal
import gc
import subprocess
import sys
import unittest
import warnings
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import crtkernels as crt
from crtkernels._tables import table_of

COLUMNS = {"cluster": "school", "treatment": "arm", "outcome": "y"}


class OnlyInterchange:
    def __init__(self, frame: Any) -> None:
        self.frame = frame

    def __dataframe__(self) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return self.frame.__dataframe__()


def draw(seed: int = 1) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    school = np.repeat(np.arange(16), 9)
    grade = random.choice(["1", "2", "10"], len(school))
    y = school % 2 + 2.0 * (grade == "2") + random.normal(size=16)[school] + random.normal(size=len(school))
    return pd.DataFrame({
        "school": pd.Series([f"the school numbered {own}" if own % 3 else f"é{own}" for own in school], dtype=object),
        "arm": school % 2 == 1,
        "grade": pd.Categorical(np.where(np.arange(len(school)) % 29 == 5, None, grade)),
        "y": np.where(np.arange(len(school)) % 31 == 7, np.nan, y),
    })


def numbers(data: Any, covariates: str = "grade", **options: object) -> list[float]:
    fit = crt.analyze(data, **COLUMNS, covariates=covariates, **options).results[0]
    return [fit.estimate, fit.se, fit.df]


def assert_same(actual: list[float], expected: list[float]) -> None:
    np.testing.assert_allclose(actual, expected, rtol=1e-9, equal_nan=False)


def in_chunks(table: pa.Table) -> pa.Table:
    """Three chunks, none of which starts at the start of its buffers or of a byte."""
    padded = pa.concat_tables([table[:3], table]).combine_chunks()[3:]
    return pa.concat_tables([padded[:2], padded[2:2], padded[2:]])


class Frames(unittest.TestCase):
    def test_every_kind_of_frame_keeps_categories_whose_labels_are_digits(self) -> None:
        trial = draw()
        table, frame = in_chunks(pa.table(trial)), pl.from_pandas(trial)
        kinds = {
            "polars": frame,
            "polars enum": frame.with_columns(pl.col("grade").cast(pl.String).cast(pl.Enum(["10", "2", "1"]))),
            "polars slices": pl.concat([frame[:50], frame[50:]], rechunk=False),
            "polars series": frame.to_dict(),
            "table": table,
            "batch": table.combine_chunks().to_batches()[0],
            "reader": table.to_reader(),
            "struct": pa.concat_tables([table[:3], table]).to_struct_array().combine_chunks()[3:],
            "chunked arrays": dict(zip(table.column_names, table.columns)),
            "arrays": {name: table[name].combine_chunks() for name in table.column_names},
            "pandas on Arrow": table.to_pandas(types_mapper=pd.ArrowDtype),
            "pandas interchanged": OnlyInterchange(trial),
            "nullable pandas interchanged": OnlyInterchange(trial.convert_dtypes()),
            "table interchanged": OnlyInterchange(table),
            "polars interchanged": OnlyInterchange(frame),
        }
        expected = numbers(trial)
        self.assertGreater(abs(numbers(trial.astype({"grade": float}))[0] - expected[0]), 0.01)
        for name, data in kinds.items():
            with self.subTest(name):
                assert_same(numbers(data), expected)

    def test_every_type_gives_the_values_that_pyarrow_does(self) -> None:
        moments = [dt.datetime(2024, 3, 31, hour) for hour in (0, 5, 23)]
        kinds = [
            *(([1, 127, 0], kind) for kind in "i1 i2 i4 i8 u1 u2 u4 u8".split()),
            ([-2**63, 2**63 - 1, -1], "i8"), ([2**64 - 1, 1, 2], "u8"), ([True, False, True], "bool"),
            *(([0.5, -2.25, 8], kind) for kind in ["f2", "f4", "f8"]),
            *((["", "é", "longer than twelve bytes"], kind) for kind in ["string", "large_string", "string_view"]),
            *(([b"\xe9", b"", b"\0" * 20], kind) for kind in ["binary", "large_binary", "binary_view"]),
            ([b"ab", b"cd", b"\0\0"], pa.binary(2)), ([None] * 3, "null"),
            ([decimal.Decimal(own) for own in ["1.25", "-0.50", "3"]], pa.decimal128(9, 2)),
            ([decimal.Decimal(10**30 + own) for own in range(3)], pa.decimal256(40, 0)),
            *(([dt.date(1960, 1, 1), dt.date(2024, 2, 29), dt.date(1, 1, 1)], kind) for kind in ["date32", "date64"]),
            *((moments, pa.timestamp(unit, zone))
              for unit, zone in [("s", None), ("ms", "UTC"), ("us", "Europe/Paris"), ("ns", "-03:30")]),
            ([own - moments[1] for own in moments], pa.duration("ms")),
            (["a", "a", "b"], pa.run_end_encoded(pa.int32(), pa.string())),
        ]
        for values, kind in kinds:
            with self.subTest(str(kind)):
                table = in_chunks(pa.table({"x": pa.array([*values, None] * 3, kind)}))
                ours, theirs = list(table_of(table).column(0)), table["x"].to_pylist()
                self.assertEqual(ours, theirs)
                self.assertEqual([getattr(own, "hour", 0) for own in ours], [getattr(own, "hour", 0) for own in theirs])

    def test_dates_are_numbers_by_their_own_clock(self) -> None:
        trial = draw()
        days = np.arange(len(trial)) ** 2 % 300
        dates = pd.Series(pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D"))
        for column in [dates.dt.tz_localize("Europe/Paris"), dates.mask(days == 1)]:
            dated = trial.assign(x=column)
            for data in [pl.from_pandas(dated), pa.table(dated), OnlyInterchange(dated)]:
                assert_same(numbers(data, "x"), numbers(trial.assign(x=np.where(column.isna(), np.nan, days)), "x"))

    def test_different_bytes_are_different_ids(self) -> None:
        trial = draw()
        raw = pa.array([bytes([0xE0 + own]) for own in np.repeat(np.arange(16), 9)])
        for ids in [raw, raw.view(pa.string()), raw.dictionary_encode()]:
            assert_same(numbers(pa.table(trial).set_column(0, "school", ids)), numbers(trial))

    def test_a_column_that_cannot_be_read_matters_only_if_it_is_used(self) -> None:
        frame = pl.from_pandas(draw()).with_columns(both=pl.concat_list("y", "y"))
        assert_same(numbers(frame), numbers(draw()))
        with self.assertRaisesRegex(crt.CrtError, "'both' holds collections"):
            numbers(frame, "both")
        with self.assertRaisesRegex(crt.CrtError, "Collect a lazy frame"):
            numbers(frame.lazy())

    def test_a_stream_that_fails_is_refused_with_its_reason(self) -> None:
        def batches() -> Any:
            yield from pa.table(draw()).to_batches()
            raise OSError("the disk is gone")

        with self.assertRaisesRegex(crt.CrtError, "the disk is gone"):
            numbers(pa.RecordBatchReader.from_batches(pa.table(draw()).schema, batches()))

    def test_arrow_s_memory_is_given_back(self) -> None:
        gc.collect()
        before = pa.total_allocated_bytes()
        numbers(pa.table(draw()))
        gc.collect()
        self.assertEqual(pa.total_allocated_bytes(), before)

    def test_the_other_functions_take_them_too(self) -> None:
        frames = [pl.from_pandas(draw(seed)) for seed in (1, 2)]
        fits = crt.fit_many([frames[0].clear(), *frames], **COLUMNS, covariates="grade").results
        self.assertEqual([row.status for row in fits], ["invalid-data", "ok", "ok"])
        assert_same([fits[2].estimate], numbers(draw(2))[:1])
        with self.assertRaisesRegex(crt.CrtError, "the column `by`"):
            crt.fit_many(pa.table(draw()).to_reader(), **COLUMNS)
        days = [dt.date(2024, 1, day) for day in (1, 2)]
        stacked = pl.concat(frame.with_columns(run=day) for frame, day in zip(frames, days))
        self.assertEqual(crt.fit_many(stacked, **COLUMNS, by="run").columns["group"], days)
        arms = frames[0].select("school", "arm").unique()
        assert_same(numbers(frames[0].drop("arm"), join=arms, on="school"), numbers(draw()))
        ids = [2**60 + own for own in range(6)]
        self.assertEqual(list(crt.randomize(pl.DataFrame({"id": ids}), cluster="id", seed=1).assignment), ids)

    def test_polars_needs_neither_pyarrow_nor_pandas_nor_numpy(self) -> None:
        script = """if True:
            import sys
            sys.modules.update(pyarrow=None, pandas=None, numpy=None)
            import crtkernels, polars
            data = polars.DataFrame({"id": list("abcd")}, {"id": polars.Categorical})
            print(*crtkernels.randomize(data, cluster="id", seed=1).assignment)
        """
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script], text=True), "a b c d\n")
