"""Tests of the installed package: python3 -m unittest discover bindings/python/tests"""
import datetime as dt
import math
import multiprocessing
import os
import pickle
import signal
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np
import pandas as pd

import crtkernels as crt

COLUMNS = {"cluster": "school", "treatment": "arm", "outcome": "y"}


def draw(seed=1):
    random = np.random.default_rng(seed)
    school = np.repeat(np.arange(16), random.integers(6, 15, 16))
    x, grade = random.normal(size=len(school)), random.integers(1, 4, len(school))
    y = 0.5 * (school % 2) + x + (grade == 2) + random.normal(size=16)[school] + random.normal(size=len(school))
    return pd.DataFrame({"school": school, "arm": school % 2, "x": x, "grade": grade, "y": y})


def numbers(data, covariates="x", **options):
    fit = crt.analyze(data, **COLUMNS, covariates=covariates, **options).results[0]
    return [fit.estimate, fit.se, fit.df]


def bias(seed):
    return crt.simulate("study1-1", replicates=200, seed=seed).results[0].bias


def assert_same(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, equal_nan=False)


class Analyses(unittest.TestCase):
    def test_least_squares_on_individuals_is_numpy_s(self):
        trial = draw()
        expected = np.linalg.lstsq(np.c_[np.ones(len(trial)), trial.arm, trial.x], trial.y, rcond=None)[0][1]
        assert_same(numbers(trial, estimator="individual-ancova1")[0], expected)

    def test_a_frame_gives_what_its_file_does(self):
        trial = draw().round(4).assign(arm=lambda rows: rows.arm.map({0: "control", 1: "intervention"}))
        trial.loc[[3, 40], "y"] = None
        with tempfile.TemporaryDirectory() as folder:
            trial.to_csv(Path(folder, "trial.csv"), index=False)
            from_file = crt.analyze(Path(folder, "trial.csv"), **COLUMNS, covariates=["x"])
        fit = crt.analyze(trial, **COLUMNS, covariates=["x"])
        self.assertEqual(fit.document, from_file.document)
        self.assertEqual(fit.document["individuals"], len(trial) - 2)
        self.assertIn("Dropped 2 rows", str(fit))

    def test_a_warning_comes_first_marked_and_in_python_s_words(self):
        trial = draw()
        self.assertEqual(crt.analyze(trial, **COLUMNS, variance="cr2").note_details, ())
        trial.loc[3, "y"] = None
        fit = crt.analyze(trial, **COLUMNS, variance="cr0")
        first, second = fit.notes
        expected = (crt.Note("plain-sandwich", "warning", first), crt.Note("missing-outcome", "info", second))
        self.assertEqual(fit.note_details, expected)
        self.assertIn('`variance = "cr2"`', fit.notes[0])
        self.assertEqual(list(fit.to_frame("noteDetails").severity), ["warning", "info"])
        self.assertIn("Notes\n- Warning: cr0", str(fit))

    def test_results_are_typed_and_make_a_frame(self):
        fit = pickle.loads(pickle.dumps(crt.analyze(draw(), **COLUMNS, estimator="all", subgroup=None)))
        self.assertEqual(list(fit.to_frame().ciLow), [row.ci_low for row in fit.results])
        assert_same(fit.results[0].recommended.se, numbers(draw(), [], variance="cr2")[1])
        self.assertTrue(math.isnan(fit.results[-1].icc))
        self.assertEqual(len(crt.analyze(draw(), **COLUMNS, subgroup="grade").to_frame("subgroups")), 3)

    def test_options_take_lists_and_mappings(self):
        trial = draw()
        trial.loc[:1, "x"] = 99
        fit = numbers(trial, missing={"x": [98, 99]}, missing_covariates="drop", where=["grade!=3"], reml=False)
        assert_same(fit, numbers(trial.query("x != 99 and grade != 3")))
        self.assertIn("cluster_size", crt.options("power"))

    def test_refusals_have_a_cause(self):
        trial = draw()
        for data, options, cause, words in [
            (trial[trial.arm == 1], {}, "one-arm", "one arm"),
            (trial, {"varience": "cr2"}, "invalid-option", "Did you mean 'variance'"),
            (trial.assign(arm=trial.arm + 1), {}, "ambiguous", "`treated = "),
            ({**trial, "y": [1.5, 2.5]}, {}, "invalid-data", "has 2 values"),
            ({**trial, "x": [[1]] * len(trial)}, {}, "invalid-data", "collections"),
            ([trial], {}, "invalid-data", "pandas frame"),
        ]:
            with self.subTest(words), self.assertRaisesRegex(crt.CrtError, words) as refusal:
                numbers(data, **options)
            self.assertEqual(pickle.loads(pickle.dumps(refusal.exception)).cause, cause)


class Columns(unittest.TestCase):
    def test_every_kind_of_missing_cluster_id_is_refused(self):
        trial = draw()
        ids = [*trial.school[:4], None, *trial.school[5:]]
        kinds = [pd.Series(ids, dtype=dtype) for dtype in (float, object, "Int64", "category", "string")]
        for column in [ids, np.ma.masked_invalid(np.array(ids, float)), *kinds]:
            with self.assertRaisesRegex(crt.CrtError, "row 5: the cluster id 'school' is missing"):
                numbers({**trial, "school": column})

    def test_lists_strides_and_other_types_are_the_same_columns(self):
        trial = draw()
        for data in [
            trial.to_dict("list"),
            dict(zip(trial, np.ascontiguousarray(trial).T)),
            trial.iloc[::-1],
            trial.convert_dtypes(),
            trial.assign(arm=trial.arm == 1, school=trial.school + 2**60),
            {**trial, "x": trial.x.to_numpy().astype(">f8"), "school": trial.school.to_numpy().astype(str)},
        ]:
            assert_same(numbers(data), numbers(trial))

    def test_a_categorical_of_numbers_is_categories(self):
        trial = draw()
        assert_same(numbers(trial.astype({"grade": "category"}), "grade"), numbers(trial, "grade", categorical="grade"))

    def test_dates_and_durations_are_numbers(self):
        trial = draw()
        days = (100 * trial.x).round()
        spans = pd.to_timedelta(days, "D")
        dates = pd.Timestamp("2024-01-01") + spans
        for column in [spans, list(spans), dates, dates.dt.tz_localize("Asia/Tokyo"), list(dates.dt.date)]:
            assert_same(numbers({**trial, "x": column}), numbers(trial.assign(x=days)))
        kept = crt.analyze(trial.assign(x=dates), **COLUMNS, where=f"x>={dt.date(2024, 1, 5)}")
        self.assertEqual(kept.document["individuals"], sum(days >= 4))


class Batches(unittest.TestCase):
    def test_a_list_a_dict_a_by_column_and_single_analyses_agree(self):
        trials = [draw(seed) for seed in range(20)]
        fits = crt.fit_many(trials, **COLUMNS, covariates="x").to_frame()
        stacked = pd.concat(trial.assign(run=run) for run, trial in enumerate(trials))
        pd.testing.assert_frame_equal(crt.fit_many(stacked, **COLUMNS, covariates="x", by="run").to_frame(), fits)
        assert_same(fits.loc[17, ["estimate", "se", "df"]].to_numpy(float), numbers(trials[17]))
        named = crt.fit_many({"good": trials[0], "flat": trials[1].assign(y=1.5)}, **COLUMNS).results
        self.assertEqual([(row.group, row.status) for row in named], [("good", "ok"), ("flat", "constant-outcome")])

    def test_one_table_s_types_do_not_change_another_s_model(self):
        first, second = draw(1), draw(2)
        for empty in [None, pd.Categorical([None] * len(second), ["a"]), pd.NaT, ""]:
            fits = crt.fit_many([first, second.assign(grade=empty), second.assign(y=empty)], **COLUMNS,
                                covariates="grade").results
            assert_same(fits[0].estimate, numbers(first, "grade")[0])
            self.assertEqual([row.status == "ok" for row in fits], [True, True, False])
        for other in [second.grade.astype("category"), second.grade > 1, list(second.grade > 1)]:
            fits = crt.fit_many([{**second, "grade": other}, first, second], **COLUMNS, covariates="grade").results
            self.assertIn("'grade' holds numbers in table 2, but categories in table 1", fits[0].message)
            assert_same([row.estimate for row in fits[1:]], [numbers(own, "grade")[0] for own in (first, second)])

    def test_a_trial_that_cannot_be_read_gets_its_own_row(self) -> None:
        good = draw()
        spoiled = {
            "no rows": [good[:0], {}, None],
            "'x' is absent": [good.drop(columns="x")],
            "has 2 values": [{**good, "x": [1, 2]}],
            "row 5: 'y' is infinite": [good.assign(y=good.y.mask(good.index == 4, math.inf))],
            "row 5: the cluster id": [good.assign(school=good.school.mask(good.index == 4))],
            "'arm' has 3 values": [good.assign(arm=good.school % 3)],
            "'oops'": [good.assign(y=["oops", *good.y[1:]])],
        }
        for words, trials in spoiled.items():
            for trial in trials:
                with self.subTest(words):
                    fits = crt.fit_many([trial, good, trial, draw(2), good], **COLUMNS, covariates="x").results
                    self.assertEqual([row.group for row in fits], [0, 1, 2, 3, 4])
                    self.assertEqual([row.status == "ok" for row in fits], [False, True, False, True, True])
                    self.assertIn(words, fits[2].message)
                    assert_same([fits[3].estimate, fits[3].se, fits[3].df], numbers(draw(2)))
        with self.assertRaisesRegex(crt.CrtError, "Did you mean 'grade'"):
            crt.fit_many([good[:0], good], **COLUMNS, covariates="grades")
        with self.assertRaisesRegex(crt.CrtError, "names must all differ"):
            crt.fit_many({1: good, "1": good}, **COLUMNS)


class Joins(unittest.TestCase):
    def test_frames_are_joined_as_their_files_are(self) -> None:
        trial = draw()
        schools = pd.DataFrame({"school": range(15, -1, -1), "size": np.arange(16) ** 2, "wave": [True, False] * 8})
        arms = {"school": range(16), "arm": [0, 1] * 8}
        expected = numbers(trial.merge(schools), "size")
        assert_same(numbers(trial, "size", join=schools, on="school"), expected)
        with tempfile.TemporaryDirectory() as folder:
            trial.drop(columns="arm").to_csv(people := Path(folder, "people.csv"), index=False)
            schools.to_csv(sites := Path(folder, "schools.csv"), index=False)
            assert_same(numbers(people, "size", join=[arms, sites], on="school"), expected)
        fits = crt.fit_many(trial, **COLUMNS, join=schools.assign(wave=schools.school < 8), on="school", by="wave")
        self.assertEqual(fits.columns["group"], [True, False])
        with self.assertRaisesRegex(crt.CrtError, "table 1 of join, row 17: the key 'school'"):
            numbers(trial, join=pd.concat([schools, schools]), on="school")
        with self.assertRaisesRegex(crt.CrtError, "`join`"):
            numbers(trial, join=3, on="school")


class Frames(unittest.TestCase):
    def test_a_normal_interval_has_infinite_degrees_of_freedom(self) -> None:
        options = {**COLUMNS, "interval": "normal"}
        self.assertEqual(crt.analyze(draw(), **options).results[0].df, math.inf)
        self.assertEqual(crt.fit_many([draw(), draw(2)], **options).columns["df"], [math.inf] * 2)

    def test_every_part_of_a_result_is_a_frame(self) -> None:
        trial = draw()
        trial.loc[trial.school == 3, "y"] = None
        fit = crt.analyze(trial, **COLUMNS, covariates="x", variance="jackknife", alternative="greater")
        self.assertEqual(list(fit.to_frame().alternative), ["greater"])
        self.assertEqual(fit.to_frame("coefficients").set_index("term").estimate.to_dict(),
                         fit.document["results"][0]["coefficients"])
        self.assertEqual(set(fit.to_frame("influence").cluster), set(range(16)) - {3})
        self.assertEqual(list(fit.to_frame("losses").missingOutcome), [0, sum(trial.school == 3)])
        self.assertEqual(fit.to_frame("overview").clusters[0], 15)
        self.assertEqual(tuple(fit.to_frame("notes").note), fit.notes)
        with self.assertRaisesRegex(KeyError, "It has results, coefficients"):
            fit.to_frame("subgroups")


class Ids(unittest.TestCase):
    DATES = pd.date_range("2024-01-01", periods=4)
    KINDS = [
        [1., 2., 3., 4.], [0.01, 1e-7, 1e15, 2.5], ["a ", "b", "01", "1"], [2**60 + n for n in range(4)],
        [1, "b", 2.5, 4], DATES, DATES.tz_localize("Asia/Tokyo"), DATES.date, DATES - DATES[0],
        pd.Categorical([4.5, 3, 2, 1]), np.array([0.1, 0.2, 0.3, 0.4], np.float32), pd.array([4, 3, 2, 1], "Int64"),
        [2 * 10**15 + n for n in range(4)],
    ]

    def test_clusters_are_the_caller_s_own_values(self):
        for ids in self.KINDS:
            frame = pd.DataFrame({"clinic": ids}, index=[3, 2, 1, 0])
            for data in [frame, {"clinic": ids}, {"clinic": frame.clinic.to_numpy()}]:
                with self.subTest(ids=ids, table=type(data)):
                    assignment = crt.randomize(data, cluster="Clinic", seed=1).assignment
                    self.assertEqual(sum(assignment[own] for own in data["clinic"]), 2)

    def test_different_bytes_are_different_ids(self) -> None:
        raw = [b"\xe9", b"\xe8", b"\\xe9", b"\\xE9", b"\\x5CxE9", b"\xc3\xa9", b"\xef\xbf\xbd", b"a\0b", b"a\0c",
               b"a\\0b", b"a\xc0\x80b", b"a\xc0\x81\x80b", b"\xe9\xe9", b"\xe2\x82", b"\xe2\x83", b"?"]
        texts = [own.decode(errors="surrogateescape") for own in raw]
        trial = draw()
        for ids in [raw, texts, [*texts[:-2], "\ud800", "\ud801"]]:
            with self.subTest(ids=ids):
                assert_same(numbers({**trial, "school": [ids[own] for own in trial.school]}), numbers(trial))
                self.assertEqual(list(crt.randomize({"id": ids}, cluster="id", seed=1).assignment), ids)
                self.assertEqual(crt.fit_many(dict.fromkeys(ids, trial), **COLUMNS).columns["group"], ids)

    def test_strata_and_groups_are_too(self):
        drawn = crt.randomize({"id": range(8), "big": [True, False] * 4}, cluster="id", strata="big", seed=1)
        self.assertEqual(drawn.columns["stratum"], [True, False] * 4)
        for own in [[0.01, 0.05], [True, False], list(self.DATES[:2]), ["a ", "b"]]:
            stacked = pd.concat(draw().assign(run=run) for run in own)
            for ask in [crt.fit_many, crt.analyze]:
                fits = ask(stacked, **COLUMNS, by="run", subgroup="grade")
                self.assertEqual(list(fits.to_frame().group), own)
                self.assertEqual(set(fits.frames["subgroups"]["group"]), set(own))


class Designs(unittest.TestCase):
    def test_power_is_the_t_test_s(self):
        found = crt.power(clusters=[20, 30], cluster_size=20, icc=0.05, effect=0.3, estimator="cluster-unadjusted",
                          variance="cr2", replicates=4000).results
        # From R's power.t.test, with an SD of sqrt(0.05 + 0.95 / 20).
        for row, exact in zip(found, [0.5293, 0.7191], strict=True):
            self.assertLess(abs(row.power - exact), 4 * row["powerMcse"])

    def test_a_pilot_may_be_a_frame(self):
        found = crt.power(pilot=draw(), **COLUMNS, effect=[0.1, 2], clusters=30, replicates=200,
                          estimator="mixed-ancova1")
        self.assertLess(found.results[0].power + 0.5, found.results[1].power)

    def test_randomization_treats_half(self):
        drawn = crt.randomize({"id": range(10), "size": np.arange(10) ** 2}, cluster="id", seed=7, balance="size")
        self.assertEqual((list(drawn.assignment), sum(drawn.assignment.values())), (list(range(10)), 5))


class Processes(unittest.TestCase):
    def test_another_thread_runs_meanwhile_and_can_interrupt(self):
        # A process that was started in the background ignores Ctrl-C.
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        with self.assertRaises(KeyboardInterrupt):
            crt.simulate("study1-1", replicates=2_000_000_000)
        self.assertEqual(crt.analyze(draw(), **COLUMNS).document["clusters"], 16)

    def test_forked_children_work_after_their_parent_has(self):
        expected = [bias(1), bias(2)]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            self.assertEqual(pool.map_async(bias, [1, 2]).get(timeout=120), expected)
