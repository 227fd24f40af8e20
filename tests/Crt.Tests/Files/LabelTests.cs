using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class LabelTests
{
    private static readonly (int, string)[] YesNo = [(1, "Yes"), (2, "No")];

    /// <summary>The code that is treated, or -1 for a refusal.</summary>
    [Theory]
    [InlineData("Intervention group", "Control group", 0), InlineData("0. Control", "1. Intervention", 1)]
    [InlineData("1. Treatment", "2. Control", 0), InlineData("School intervention", "School control", 0)]
    [InlineData("Intervention (CBT)", "Usual care", 0), InlineData("Treatment", "No treatment", 0)]
    [InlineData("Intervention", "Treatment as usual", 0), InlineData("Intervention", "Delayed intervention", 0)]
    [InlineData("Usual care", "Usual care + SMS", 1), InlineData("Comparison", "Vector control", 1)]
    [InlineData("Apples", "Pears", 1), InlineData("CBT", "Control", -1)]
    [InlineData("Usual care + SMS", "Usual care", -1), InlineData("SMS", "No SMS", -1)]
    [InlineData("Intervention plus usual care", "Usual care", -1), InlineData("Intervention", null, -1)]
    [InlineData("Existing treatment", "Tobacco control programme", -1)]
    public void Arm_labels_count_before_codes_and_an_unclear_disagreement_is_refused(string zero, string? one, int treated)
    {
        var file = new StataFile(StataFile.Cells).Labelled("arm", one is null ? [(0, zero)] : [(0, zero), (1, one)]).Bytes();
        if (treated < 0)
        {
            Read(file).Refused(Cause.Ambiguous, zero, "--treated");
            Read(file, Samples.Columns with { Control = zero }).IsClean();
            return;
        }

        Assert.Equal(
            Samples.Fixture().Clusters.Select(cluster => cluster.Treated == (treated == 1)),
            Read(file).OrThrow().Clusters.Select(cluster => cluster.Treated));
    }

    [Theory]
    [InlineData("Don't know"), InlineData("Refused"), InlineData("Not asked"), InlineData("3. No answer")]
    [InlineData("Ei tiedossa")]
    public void A_third_label_never_switches_off_the_rules_of_a_yes_or_no_outcome(string label)
    {
        var cells = StataFile.Cells.With(Y, (_, line) => line == 9 ? "3" : line % 3 == 0 ? "1" : "2");
        var file = new StataFile(cells).Labelled("y", [.. YesNo, (3, label)]).Bytes();
        Read(file).Refused(Cause.Ambiguous, "observation 8", $"'{label}' (3)", "--missing y=3");
        Assert.All(["y=3", $"y={label}", label.ToUpperInvariant()], missing =>
        {
            var trial = Read(file, Samples.Columns.WithMissing(missing)).OrThrow();
            Assert.Equal((124, cells.Count(row => row[Y] == "1")), (trial.Individuals, (int)trial.Outcome.Sum()));
        });
    }

    [Fact]
    public void Nor_those_of_an_outcome_coded_1_and_2()
    {
        var cells = StataFile.Cells.With(Y, (_, line) => line == 9 ? "99" : line % 3 == 0 ? "1" : "2");
        var labelled = new StataFile(cells).Labelled("y", (99, "Refused")).Bytes();
        Read(labelled).Refused(Cause.Ambiguous, "'Refused' (99)");
        Read(labelled, Samples.Columns.WithMissing("y=Refused")).Refused(Cause.Ambiguous, "--event");
        cells.Read().Refused(Cause.Ambiguous, "--missing y=99");
    }

    [Fact]
    public void A_labelled_scale_is_a_number_with_a_note()
    {
        var cells = StataFile.Cells.With(Y, (_, line) => $"{line % 5 + 1}");
        var trial = Read(new StataFile(cells).Labelled("y", (1, "Agree"), (3, "Not sure"), (5, "Disagree")).Bytes()).OrThrow();
        Assert.Equal(cells.Read().OrThrow().Outcome.ToArray(), trial.Outcome);
        trial.Notes.Mentions("read as a number", "'Not sure' (3)");
        Read(new StataFile(cells).Labelled("y", (5, "Not sure")).Bytes()).Refused(Cause.Ambiguous, "--missing y=5");
    }

    [Fact]
    public void A_refusal_may_be_the_outcome_but_not_a_code_within_a_measurement_s_range()
    {
        var uptake = new StataFile(StataFile.Cells.With(Y, (_, line) => line % 5 == 0 ? "0" : "1"));
        Assert.Equal(100, Read(uptake.Labelled("y", (0, "Refused"), (1, "Accepted")).Bytes()).OrThrow().Outcome.Sum());
        var pressure = new StataFile(StataFile.Cells.With(Y, (_, line) => $"{line + 80}"));
        Read(pressure.Labelled("y", (99, "Refused")).Bytes()).Refused(Cause.Ambiguous, "--missing y=99");
    }

    [Fact]
    public void A_non_answer_in_a_numeric_covariate_is_missing()
    {
        string[][] Cells(string code) => StataFile.Cells.With(X, (cell, line) => line % 50 == 0 ? code : cell);
        var trial = Read(new StataFile(Cells("7")).Labelled("x", (7, "Refused to answer")).Bytes()).OrThrow();
        Assert.Equal(Cells("").Read().OrThrow().Covariates[0].Values.ToArray(), trial.Covariates[0].Values);
        trial.Notes.Mentions("'Refused to answer' (7) in 2 rows", "missing");
    }

    [Theory]
    [InlineData(4, 3, "categories"), InlineData(9, 1, "read as a number")]
    public void A_partly_labelled_covariate_says_how_it_was_read(int values, int columns, string reading)
    {
        var file = new StataFile(StataFile.Cells.With(Z, (_, line) => $"{line % values}"))
            .Labelled("z", (0, "none"), (1, "some"), (2, "more"));
        var trial = Read(file.Bytes(), Samples.Columns.WithCovariates("z")).OrThrow();
        Assert.Equal(columns, trial.Covariates.Length);
        trial.Notes.Mentions("'z' has labels for", reading);
    }

    [Fact]
    public void A_missing_code_may_belong_to_one_column()
    {
        string[][] Coded(string x) =>
            Cells.With(X, (cell, line) => line == 5 ? x : cell).With(Y, (cell, line) => line == 7 ? "99" : cell);
        var trial = Coded("99").Read(Samples.Columns.WithMissing("X=98,99", "-8", "z=Refused")).OrThrow();
        Assert.Equal(Coded("").Read().OrThrow().Covariates[0].Values.ToArray(), trial.Covariates[0].Values);
        Assert.Contains(99, trial.Outcome);
        Assert.All(["'98'", "'-8'", "'Refused'"], code => trial.Notes.Mentions(code, "matches nothing"));
        Assert.DoesNotContain(trial.Notes, note => note.Contains("'99'", StringComparison.Ordinal));
        Cells.Read(Samples.Columns.WithMissing("sites=99")).Refused(Cause.UnknownName, "Did you mean 'site'", "--missing");
    }

    [Fact]
    public void An_ISO_date_is_the_number_that_Stata_has()
    {
        var text = Cells.With(X, (_, line) => $"2021-03-{line % 28 + 1:00}{(line % 2 == 0 ? "T00:00:00Z" : "")}");
        var stata = new StataFile(StataFile.Cells.With(X, (_, line) => $"{22_340 + line % 28}")).Formatted("x", "%td").Bytes();
        var late = Samples.Columns.WithWhere("x>=2021-03-04", "x!=2021-03-09");
        Assert.Equal(Read(stata).OrThrow().Covariates[0].Values.ToArray(), text.Read().OrThrow().Covariates[0].Values);
        Assert.Equal(
            Enumerable.Range(2, 125).Count(line => line % 28 is >= 3 and not 8),
            Read(stata, late).OrThrow().Individuals);
        Assert.Equal(Read(stata, late).OrThrow().Individuals, text.Read(late).OrThrow().Individuals);
        Cells.With(X, (_, line) => $"0{line % 3 + 1}/02/2021").Read().OrThrow().Notes.Mentions("seems to hold dates");
    }
}
