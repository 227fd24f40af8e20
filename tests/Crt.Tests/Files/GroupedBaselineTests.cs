using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class GroupedBaselineTests
{
    private const int Events = 3, Total = 4;
    private const string Roles = "--cluster village --treatment arm --outcome k", Visits = "--person village --time round --at 1 --baseline 0";
    private const string Binomial = $"{Roles} {Visits} --family binomial --trials n";

    /// <summary>Twelve villages, with round 0 on lines 2 to 13.</summary>
    private static string[][] Long =>
    [
        ["village", "arm", "round", "k", "n"],
        .. from round in new[] { 0, 1 }
           from v in Enumerable.Range(0, 12)
           select new[] { $"{v}", $"{v % 2}", $"{round}", $"{5 + v * (7 + round) % 13}", $"{20 + v * (31 - round) % 60}" },
    ];

    [Theory]
    [InlineData("--family binomial --trials n", "proportion"), InlineData("--family poisson --exposure n", "rate")]
    public void The_baseline_is_events_over_their_own_denominator(string model, string measure)
    {
        var trial = AnalyzeRun.Of(Long, $"{Roles} {Visits} {model}").OrThrow().Trials[0];
        Assert.Equal("k/n at round 0", trial.Covariates[0].Name);
        Assert.Equal(Enumerable.Range(0, 12).Select(v => (5.0 + v * 7 % 13) / (20 + v * 31 % 60)), trial.Covariates[0].Values);
        trial.Notes.Mentions($"The baseline is the {measure}");
    }

    [Fact]
    public void A_row_without_a_denominator_has_no_baseline()
    {
        var cells = Long.With(Total, (n, line) => line == 2 ? "0" : line == 3 ? "" : n).With(Events, (k, line) => line == 2 ? "0" : k);
        var notes = AnalyzeRun.Of(cells, Binomial).OrThrow().Trials[0].Notes;
        notes.Mentions("missing in 2 rows where 'n' is 0 or missing");
        notes.Mentions("'k/n at round 0' is missing in 2 rows");
    }

    [Fact]
    public void Without_any_denominator_at_baseline_the_count_is_taken_and_a_note_says_so()
    {
        var trial = AnalyzeRun.Of(Long.With(Total, (n, line) => line <= 13 ? "" : n), Binomial).OrThrow().Trials[0];
        Assert.Equal("k at round 0", trial.Covariates[0].Name);
        trial.Notes.Mentions("the baseline is the count 'k'");
    }

    [Theory]
    [InlineData(Events, "500", "only"), InlineData(Events, "-99", "--missing k=-99"), InlineData(Total, "-8", "--missing n=-8")]
    public void An_impossible_baseline_is_refused_with_its_line(int column, string cell, string words) =>
        AnalyzeRun.Of(Long.With(column, (old, line) => line == 5 ? cell : old), Binomial).Refused(Cause.InvalidData, "line 5", words);
}
