using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public sealed class StepTests : IDisposable
{
    private static readonly TrialColumns Long =
        new TrialColumns("site", "arm", "y").WithCovariates("z").WithVisits("id", "visit", "end");

    private readonly Scratch scratch = new();

    /// <summary>The fixture with x as the outcome at the start. At the end z is wrong, and in between everything is.</summary>
    private static string[][] Visits =>
    [
        ["site", "arm", "id", "visit", "z", "y"],
        .. Cells[1..].Select((row, r) => new[] { row[Site], row[Arm], $"p{r}", "start", row[Z], row[X] }),
        .. Cells[1..].Select((row, r) => new[] { row[Site], row[Arm], $"p{r}", "middle", "5", "5" }),
        .. Cells[1..].Select((row, r) => new[] { row[Site], row[Arm], $"p{r}", "end", $"{r % 7}", row[Y] }).Reverse(),
    ];

    private static string[][] Outcomes => [.. Cells.Select(row => new[] { row[Site], row[X], row[Z], row[Y] })];

    private static string[][] Allocation => [.. Cells.Select(row => row[..X]).DistinctBy(row => row[Site])];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("n=1,3", 2), InlineData("n = 2.0", 1), InlineData("n!=0,1", 2), InlineData("n==3", 1), InlineData("n=NA,1", 2)]
    [InlineData("n<2", 2), InlineData("n<=2", 3), InlineData("n>2", 1), InlineData("n>=2", 2), InlineData("n!=", 4)]
    public void A_condition_keeps_the_rows_that_meet_it(string condition, int fifths)
    {
        string[][] cells = [.. Cells.Select((row, r) => row.Append(r == 0 ? "n" : r % 5 == 4 ? "-9" : $"{r % 5}").ToArray())];
        var trial = cells.Read(Samples.Columns.WithWhere(condition).WithMissing("n=-9")).OrThrow();
        Assert.Equal(25 * fifths, trial.Individuals);
        trial.Notes.Mentions(condition, $"removed {125 - 25 * fifths} of 125 rows");
    }

    [Theory]
    [InlineData("n<=2024-01-22", 3), InlineData("n>2024-01-22", 2), InlineData("n=2024-01-22", 1), InlineData("n<2024-01-22", 2)]
    [InlineData("n<=2024-01-22T09:00", 2)]
    public void A_date_without_a_time_stands_for_its_whole_day(string condition, int fifths)
    {
        string[][] cells = [.. Cells.Select((row, r) => row.Append(r == 0 ? "n" : $"2024-01-2{r % 5}T10:00:00").ToArray())];
        Assert.Equal(25 * fifths, cells.Read(Samples.Columns.WithWhere(condition)).OrThrow().Individuals);
    }

    [Fact]
    public void A_bound_on_dates_or_durations_is_of_their_kind_or_gets_a_note()
    {
        var cells = Cells.Plus("seen", (_, r) => $"{2022 + r % 5}-06-01").Plus("stay", (_, r) => $"{r % 5}:00:00");
        Result<Trial> Where(string condition) => cells.Read(Samples.Columns.WithWhere(condition));
        Where("seen>2024").Refused(Cause.InvalidOption, "a year", "'seen>2024-12-31'");
        Where("seen>=2024").Refused(Cause.InvalidOption, "a year", "'seen>=2024-01-01'");
        Where("stay<2024-01-01").Refused(Cause.InvalidOption, "'stay' holds times or durations");
        Where("seen>20240101").Refused(Cause.InvalidData, "from 2022-06-01 to 2026-06-01");
        Where("seen>1:30:00").Refused(Cause.InvalidOption, "'seen' holds dates");
        Assert.All(
            ["seen>2024-12-31", "seen>23741", "stay<90", "stay<1:30:00"],
            condition => Assert.Equal(50, Where(condition).OrThrow().Individuals));
        Where("seen>23741").OrThrow().Notes.Mentions("days since", "stands for 2024-12-31");
        Where("stay<90").OrThrow().Notes.Mentions("minutes", "stands for 01:30:00");
    }

    [Fact]
    public void A_labelled_non_answer_meets_no_comparison()
    {
        string[] ages = ["30", "50", "60", "70", "99"];
        string[][] cells = [.. StataFile.Cells.Select((row, r) => row.Append(r == 0 ? "age" : ages[r % 5]).ToArray())];
        var file = new StataFile(cells).Labelled("age", (99, "Refused")).Bytes();
        var trial = Read(file, Samples.Columns.WithWhere("age>=45")).OrThrow();
        Assert.Equal(75, trial.Individuals);
        trial.Notes.Mentions("'Refused' (99)", "age>=45");
    }

    [Fact]
    public void A_row_of_totals_is_not_randomized() =>
        ClusterFile.Read(scratch.Write("sites.csv", "site,size\na,1\nb,2\nc,3\nd,4\nTotal,10\n"), new ClusterColumns("site"))
            .Refused(Cause.InvalidData, "line 6", "row of totals");

    [Fact]
    public void Rows_that_are_removed_raise_no_fault_and_each_condition_has_its_count()
    {
        string[][] cells =
        [
            Cells[0],
            ["", "pilot", "tall", "0", "?"],
            ["s99", "pilot", "0", "0", "0"],
            .. Cells[1..],
            ["s1", "1", "0", "50", "0"],
        ];
        var notes = cells.Read(Samples.Columns.WithWhere("arm!=Pilot,other", "z<50")).IsClean().Notes;
        notes.Mentions("arm!=Pilot", "removed 2 of 128");
        notes.Mentions("z<50", "removed 1 of 126");
        notes.Mentions("'other'", "matches nothing");
        cells.With(Y, (cell, line) => line == 40 ? "tall" : cell)
            .Read(Samples.Columns.WithWhere("arm!=pilot", "z<50"))
            .Refused(Cause.InvalidData, "line 40");
    }

    [Theory]
    [InlineData("z", Cause.InvalidOption, "COL=A,B"), InlineData("z>many", Cause.InvalidOption, "a number")]
    [InlineData("site>3", Cause.InvalidData, "line 2"), InlineData("site=t1", Cause.InvalidData, "keeps none")]
    [InlineData("sites=s1", Cause.UnknownName, "Did you mean 'site'")]
    public void A_wrong_condition_is_refused(string condition, Cause cause, string word) =>
        Cells.Read(Samples.Columns.WithWhere(condition)).Refused(cause, word);

    [Fact]
    public void A_long_file_gives_the_trial_of_the_wide_one()
    {
        var trial = Visits.Read(Long.WithBaseline("start")).IsClean();
        Assert.Equal(["y at visit start", "z"], trial.Covariates.Select(covariate => covariate.Name));
        trial.Notes.Mentions("375 rows are of 125 people");

        var plain = Visits.Read(Long).OrThrow();
        Assert.Equal(trial.Outcome.ToArray(), plain.Outcome);
        Assert.Equal(6, Assert.Single(plain.Covariates).Values.Max());
    }

    [Fact]
    public void Someone_with_no_row_at_the_end_is_lost_and_with_none_at_the_start_lacks_covariates()
    {
        string[][] cells = [.. Visits.Where(row => (row[2], row[3]) is not (("p3" or "p4", "end") or ("p9", "start")))];
        var trial = cells.Read(Long.WithBaseline("start")).OrThrow();
        Assert.Equal((123, 2), (trial.Individuals, trial.ControlLosses.MissingOutcome + trial.TreatedLosses.MissingOutcome));
        Assert.Equal(Cells[4..6].Count(row => row[Arm] == "1"), trial.TreatedLosses.MissingOutcome);
        trial.Notes.Mentions("2 people with no row at visit end", "1 person with no row at visit start");
        cells.Read(Long.WithBaseline("start") with { MissingCovariates = MissingCovariates.Error })
            .Refused(Cause.InvalidData, "no row at visit start");
    }

    [Fact]
    public void A_long_file_s_mistakes_are_refused()
    {
        string[][] twice = [.. Visits, Visits[130]], elsewhere = [.. Visits, ["s99", .. Visits[130][1..]]];
        Assert.All([twice, elsewhere], cells => cells.Read(Long).Refused(Cause.Ambiguous, "'p4'", "line 377", "line 131"));
        Visits.Read(Long with { At = "last" }).Refused(Cause.UnknownName, "--at", "'start', 'middle', 'end'");
        Visits.Read(Long.WithBaseline("END")).Refused(Cause.InvalidOption, "same time");
        Visits.Read(Long with { Time = "" }).Refused(Cause.InvalidOption, "Add --time");
        Cells.Read(Samples.Columns.WithBaseline("0")).Refused(Cause.InvalidOption, "--person");
    }

    [Fact]
    public void Ids_may_start_again_in_each_cluster()
    {
        var within = Visits[1..126].GroupBy(row => row[Site])
            .SelectMany(site => site.Index())
            .ToDictionary(entry => entry.Item[2], entry => entry.Index);
        Visits.With(2, (id, _) => $"{within[id]}").Read(Long.WithBaseline("start")).IsClean()
            .Notes.Mentions("id within a cluster");
    }

    [Fact]
    public void The_cluster_and_the_arm_may_stand_on_one_of_a_person_s_rows()
    {
        string Once(string cell, int line) => line is > 126 and <= 251 ? cell : "";
        Visits.With(Site, Once).With(Arm, Once).Read(Long.WithBaseline("start")).IsClean();
        Visits.With(Site, (cell, line) => line == 376 ? "s99" : cell).Read(Long.WithBaseline("start")).IsClean()
            .Notes.Mentions("'site' differs", "'p0'");
    }

    [Fact]
    public void A_person_without_a_cluster_on_any_row_gets_advice_that_works()
    {
        var cells = Visits.With(Site, (cell, line) => line is > 2 and <= 126 ? cell : "");
        cells.Read(Long).Refused(Cause.InvalidData, "'site'", "--where 'id!=p0'");
        Assert.Equal(124, cells.Read(Long.WithWhere("id!=p0")).OrThrow().Individuals);
    }

    [Fact]
    public void A_group_may_stand_on_one_of_a_person_s_rows()
    {
        const string Options =
            "--cluster site --treatment arm --outcome y --person id --time visit --at end --baseline start --by sex";
        var always = Visits.Plus("sex", (row, _) => row[2][^1] % 2 == 0 ? "F" : "M");
        var once = always.With(6, (cell, line) => line <= 126 ? cell : "");
        Assert.Equal(
            AnalyzeRun.Of(always, Options).OrThrow().Rows.Select(row => $"{row}"),
            AnalyzeRun.Of(once, Options).OrThrow().Rows.Select(row => $"{row}"));

        var late = AnalyzeRun.Of([once[0], .. once[2..]], Options).OrThrow();
        Assert.Equal(124, late.Trials.Sum(trial => trial.Individuals));
        late.Shown.Notes.Mentions("Left out 1 individual", "'sex'");
        AnalyzeRun.Of(once.With(6, (cell, line) => line == 127 ? "M" : cell), Options)
            .Refused(Cause.Ambiguous, "'p0'", "line 127");
    }

    [Theory]
    [InlineData("start"), InlineData("")]
    public void An_arm_that_is_0_for_all_at_the_start_is_taken_from_the_end(string baseline)
    {
        static string[][] Switched(string[][] rows) => rows.With(Arm, (cell, line) => line <= 126 ? "0" : cell);
        var columns = Long.WithBaseline(baseline);
        string[][] cells = [.. Visits.Where(row => row[3] != "end" || !row[2].EndsWith('7'))];
        var (expected, actual) = (cells.Read(columns).OrThrow(), Switched(cells).Read(columns).OrThrow());
        Assert.Equal(expected.ToData(), actual.ToData());
        Assert.Equal(expected.TreatedLosses, actual.TreatedLosses);
        actual.Notes.Mentions("'arm' is '0' for everyone at visit start");

        var lostCluster = Switched([.. Visits.Where(row => (row[Site], row[3]) is not ("s1", "end"))]);
        lostCluster.Read(columns).Refused(Cause.InvalidData, "cluster 's1'", "--where 'site!=s1'");
        Assert.Equal(15, lostCluster.Read(columns.WithWhere("site!=s1")).OrThrow().Clusters.Length);
    }

    [Fact]
    public void A_yes_or_no_outcome_is_coded_alike_at_both_times()
    {
        var cells = Visits.With(5, (_, line) => line == 2 || line > 300 ? "yes" : "no");
        Assert.Equal([1, .. new double[124]], cells.Read(Long.WithBaseline("start")).OrThrow().Covariates[0].Values.ToArray());
    }

    [Theory]
    [InlineData("id", "visit", "visit"), InlineData("ADMINLINK", "WAVE", "WAVE"), InlineData("patient_id", "when", "COL")]
    public void A_long_file_that_is_pooled_gets_a_note(string person, string time, string named)
    {
        string[][] cells = [["site", "arm", person, time, "z", "y"], .. Visits[1..]];
        var pooled = Samples.Columns.WithCovariates("z");
        cells.Read(pooled).OrThrow()
            .Notes.Mentions("375 rows are of 125 people", $"--person {person} --time {named} --at", "--baseline");
        Assert.DoesNotContain(
            cells.Read(pooled.WithWhere($"{time}=end")).OrThrow().Notes,
            note => note.Contains("repeated", StringComparison.Ordinal));
    }

    [Fact]
    public void Ids_within_clusters_households_and_months_are_no_repeated_visits()
    {
        var cells = Cells[1..].GroupBy(row => row[Site])
            .SelectMany(site => site.Select((row, r) => row.Concat([$"{r}", $"{r / 2}", $"{r / 4}"])));
        Assert.Empty(Read(Text(cells.Prepend([.. Cells[0], "id", "household_id", "month"]))).IsClean().Notes);
    }

    [Fact]
    public void A_joined_file_adds_its_columns_and_counts_what_has_no_match()
    {
        var columns = Samples.Columns.WithJoin(scratch.Write("arms.csv", Text([.. Allocation, ["s99", "1"]], ";")), "site");
        Outcomes.Read(columns).IsClean().Notes.Mentions("added 'arm'", "0 rows of the trial", "1 row of that file ('s99')");

        string[][] stray = [.. Outcomes, ["s77", "0", "0", "1"]];
        stray.Read(columns).Refused(Cause.InvalidData, "line 127", "no match in", "--where 'arm!=NA'");
        stray.Read(columns.WithWhere("arm!=NA")).IsClean().Notes.Mentions("1 row of the trial ('s77')");
        Outcomes.Read(columns.WithCovariates("armm")).Refused(Cause.UnknownName, "arms.csv", "Did you mean 'arm'");
    }

    [Fact]
    public void A_join_that_would_multiply_or_contradict_rows_is_refused()
    {
        TrialColumns Joined(string[][] rows) => Samples.Columns.WithJoin(scratch.Write("arms.csv", Text(rows)), "site");
        Outcomes.Read(Joined([.. Allocation, Allocation[3]])).Refused(Cause.Ambiguous, "arms.csv, line 18", "line 4");
        Outcomes.Read(Joined(Allocation.With(Site, (cell, _) => "t" + cell))).Refused(Cause.InvalidData, "No value of 'site'");
        Cells.Read(Joined(Allocation.With(Arm, (cell, line) => line == 5 ? "2" : cell)))
            .Refused(Cause.Ambiguous, "'arm'", "arms.csv, line 5");
        Cells.Read(Joined(Allocation)).IsClean().Notes.Mentions("'arm' is in", "too");
    }

    [Fact]
    public void A_key_whose_accent_is_another_character_is_pointed_out()
    {
        string[][] Renamed(string[][] rows, string name) => rows.With(Site, (cell, _) => cell == "s1" ? name : cell);
        var list = scratch.Write("arms.csv", Text(Renamed(Allocation, "Lome\u0301")));
        Renamed(Cells, "Lom\u00E9").Read(Samples.Columns.WithJoin(list, "site")).IsClean().Notes.Mentions("form of a character");
    }

    [Fact]
    public void Joins_may_be_chained_and_a_number_matches_its_padded_text()
    {
        var padded = Allocation.With(Site, (cell, _) => "00" + cell[1..]);
        var coded = padded.Select((row, r) => new[] { row[Site], r == 0 ? "code" : $"c{row[Arm]}" });
        var codes = scratch.Write("codes.csv", Text(coded));
        var arms = scratch.Write("arms.csv", "code,arm\nc0,control\nc1,intervention\n");
        var columns = Samples.Columns.WithJoin(codes, "site").WithJoin(arms, "code");
        Outcomes.With(Site, (cell, _) => cell[1..]).Read(columns).IsClean().Notes.Mentions("were matched");
    }

    [Fact]
    public void Each_outcome_has_its_own_rows_and_a_name_may_hold_a_comma()
    {
        var rows = Cells.With(X, (cell, line) => line < 12 ? "" : cell)[1..];
        var path = scratch.Write("two.csv", Text([["site", "arm", "x", "z", "\"y, kg\""], .. rows]));
        var columns = new TrialColumns("site", "arm", "y, kg");
        Assert.Equal(125, TrialFile.Read(path, columns).OrThrow().Individuals);
        Assert.All([columns.WithOutcomes("x", "y, kg"), columns with { Outcome = "x,y, kg" }], several =>
            Assert.Equal(
                [("x", 115), ("y, kg", 125)],
                TrialFile.ReadEach(path, several).OrThrow().Select(trial => (trial.OutcomeName, trial.Individuals))));
        TrialFile.Read(path, columns with { Outcome = "x,z" }).Refused(Cause.InvalidOption, "One outcome");
        TrialFile.ReadEach(path, columns with { Outcome = "x,zz" }).Refused(Cause.UnknownName, "no column 'zz'");
    }

    [Fact]
    public void Among_several_outcomes_the_event_is_for_those_that_have_it()
    {
        var path = scratch.Write("two.csv", Text(Cells.With(Z, (_, line) => line % 5 == 0 ? "dead" : "alive")));
        var trials = TrialFile.ReadEach(path, new TrialColumns("site", "arm", "y,z") { Event = "dead" }).OrThrow();
        Assert.Equal(Samples.Fixture().Outcome.ToArray(), trials[0].Outcome);
        Assert.Equal(25, trials[1].Outcome.Sum());
    }
}
