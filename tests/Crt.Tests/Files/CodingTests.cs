using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class CodingTests
{
    [Theory]
    [InlineData("0.0", "1.0"), InlineData("FALSE", "true"), InlineData("No", "Yes")]
    [InlineData("Control", "Intervention"), InlineData("usual  care", "treatment")]
    public void Plain_arms_need_no_option_and_get_no_note_in_any_letter_case(string control, string treated) =>
        Assert.Empty(Cells.With(Arm, (cell, _) => cell == "1" ? treated : control)
            .With(Arm, (name, line) => line % 2 == 1 ? name.ToUpperInvariant() : name)
            .Read()
            .IsClean()
            .Notes);

    [Theory]
    [InlineData("usual diet", "intervention diet plan", "treated-arm", NoteSeverity.Info)]
    [InlineData("control", "school intervention", "guessed-arm", NoteSeverity.Warning)]
    public void Arms_that_are_less_plain_get_a_note(string control, string treated, string code, NoteSeverity severity)
    {
        var note = Assert.Single(Cells.With(Arm, (cell, _) => cell == "1" ? treated : control).Read().IsClean().NoteDetails);
        Assert.Equal((code, severity), (note.Code, note.Severity));
        Assert.Contains($"'{treated}' was taken as treated", note.Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1", "2"), InlineData("2", "1"), InlineData("A", "B"), InlineData("-1", "1"), InlineData("control", "TASSH")]
    public void Any_other_coding_needs_the_treated_value(string control, string treated)
    {
        var cells = Cells.With(Arm, (cell, _) => cell == "1" ? treated : control);
        cells.Read().Refused(Cause.Ambiguous, "--treated");
        cells.Read(Samples.Columns with { Treated = treated }).IsClean().Notes.Mentions($"'{treated}' was taken as treated");
        cells.Read(Samples.Columns with { Control = control }).IsClean();
        cells.Read(Samples.Columns with { Treated = "other" }).Refused(Cause.UnknownName, "'other'");
    }

    [Fact]
    public void With_three_arms_the_pair_is_picked_and_the_rest_reported()
    {
        string[][] cells = [.. Cells, ["s99", "2", "0", "0", "1"], ["s99", "2", "1", "0", "2"]];
        cells.Read(Samples.Columns with { Treated = "1" }).Refused(Cause.Ambiguous, "3 values", "--control");
        cells.Read(Samples.Columns with { Treated = "1", Control = "0" }).IsClean().Notes.Mentions("Left out 2 rows");
    }

    [Theory]
    [InlineData("no", "YES", ""), InlineData("false", "true", ""), InlineData("alive", "dead", "Dead"), InlineData("2", "1", "1")]
    public void A_two_valued_outcome_works_like_the_arms(string no, string yes, string named)
    {
        string[][] Coded(string low, string high) => Cells.With(Y, (cell, _) => cell[0] == '1' ? high : low);
        Assert.Equal(named.Length == 0, Coded(no, yes).Read().IsSuccess);
        Assert.Equal(
            Coded("0", "1").Read().OrThrow().Outcome.ToArray(),
            Coded(no, yes).Read(Samples.Columns with { Event = named }).OrThrow().Outcome);
    }

    [Theory]
    [InlineData(""), InlineData("NA"), InlineData("n/a"), InlineData("NaN"), InlineData("NULL"), InlineData(".")]
    [InlineData("#N/A"), InlineData("-99.0"), InlineData("refused")]
    public void Missing_values_drop_the_outcome_s_row_and_fill_the_covariate(string code)
    {
        var cells = Cells.With(Y, (cell, line) => line is 5 or 6 ? code : cell).With(X, (cell, line) => line == 9 ? code : cell);
        var trial = cells.Read(Samples.Columns with { Missing = ["-99", "Refused"] }).OrThrow();
        Assert.Equal(Samples.Fixture().Individuals - 2, trial.Individuals);
        Assert.Equal(Cells[4..6].Count(row => row[Arm] == "1"), trial.TreatedLosses.MissingOutcome);
        trial.Notes.Mentions("'x' is missing in 1 row");
        cells.Read(Samples.Columns with { Missing = ["-99", "Refused"], MissingCovariates = MissingCovariates.Error })
            .Refused(Cause.InvalidData, "line 9", "'x'");
    }

    [Theory]
    [InlineData(Y, "-8"), InlineData(X, "-99"), InlineData(Y, "999")]
    public void A_likely_missing_code_gets_a_note(int column, string code)
    {
        var trial = Cells.With(column, (cell, line) => line % 40 == 0 ? code : cell).Read().OrThrow();
        trial.Notes.Mentions($"{code} in 3 rows", $"--missing {Cells[0][column]}={code}");
        Assert.Equal([("suspected-code", NoteSeverity.Warning)], trial.NoteDetails.Select(note => (note.Code, note.Severity)));
        Assert.Empty(Samples.Fixture().Notes);
    }

    [Fact]
    public void A_cluster_may_have_the_number_of_a_missing_code() =>
        Cells.With(Site, (cell, _) => cell[1..]).Read(Samples.Columns with { Missing = ["9"] }).IsClean();

    [Fact]
    public void Numeric_codes_and_words_make_the_same_categories()
    {
        var coded = Cells.With(Z, (_, line) => $"{line % 3}{(line % 2 == 0 ? ".0" : "")}")
            .Read(Samples.Columns with { Categorical = ["Z"] })
            .OrThrow();
        var worded = Cells.With(Z, (_, line) => $"{(line % 2 == 0 ? "group" : "GROUP")} {line % 3}").Read().OrThrow();
        Assert.Equal(3, coded.Covariates.Length);
        Assert.Equal(coded.Covariates.SelectMany(column => column.Values), worded.Covariates.SelectMany(column => column.Values));
    }

    [Theory]
    [InlineData("S15"), InlineData("s 15"), InlineData("s015"), InlineData("s15."), InlineData("\uFF5315")]
    public void Cluster_ids_stay_text_and_near_twins_get_a_note(string twin)
    {
        var trial = Cells.With(Site, (cell, line) => cell == "s15" && line % 2 == 0 ? twin : cell).Read().OrThrow();
        Assert.Equal(17, trial.Clusters.Length);
        trial.Notes.Mentions($"'{twin}'", "'s15'", "kept apart");
    }

    [Fact]
    public void Categories_that_look_alike_get_a_note()
    {
        string[] towns = ["Lom\u00E9", "Lome\u0301", "Accra"];
        var notes = Cells.With(Z, (_, line) => towns[line % 3]).Read().OrThrow().Notes;
        notes.Mentions("categories", towns[0], towns[1], "kept apart");
        Assert.DoesNotContain(notes, note =>
            note.Contains("kept apart", StringComparison.Ordinal) && note.Contains("Accra", StringComparison.Ordinal));
    }

    [Fact]
    public void Treatment_that_varies_within_a_cluster_names_it_and_both_lines()
    {
        string[][] cells = [.. Cells, [Cells[1][Site], Cells[1][Arm] == "1" ? "0" : "1", "0", "0", "1"]];
        cells.Read().Refused(Cause.VariesWithinCluster, $"'{Cells[1][Site]}'", "line 2.", $"line {cells.Length}:");
    }
}
