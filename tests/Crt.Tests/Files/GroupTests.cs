using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

/// <summary>Several trials in one file, told apart by a column.</summary>
public class GroupTests
{
    private const string Options = "--cluster site --treatment arm --outcome y --covariates x,z --by copy";
    private const int Copy = 5;

    /// <summary>Three copies of the fixture, whose rows take turns. Line 3 is the first of copy b.</summary>
    private static string[][] Copies =>
        [[.. Cells[0], "copy"], .. Cells[1..].SelectMany(row => "abc".Select(copy => row.Append($"{copy}").ToArray()))];

    [Fact]
    public void Each_group_is_the_trial_of_its_own_rows()
    {
        var parts = AnalyzeRun.Of(Copies, Options).OrThrow().Answer.Parts;
        Assert.Equal(["a", "b", "c"], parts.Select(part => part.Group));
        Assert.All(parts, part => part.Trial.IsClean());
    }

    [Theory]
    [InlineData(Site, "", "line 3: the cluster id 'site' is missing"), InlineData(Arm, "2", "'arm' has 3 values")]
    [InlineData(Y, "oops", "line 3: 'y' is 'oops'"), InlineData(X, "1e999", "line 3: 'x' is infinite")]
    public void A_bad_row_refuses_its_own_group_alone(int column, string cell, string words)
    {
        var parts = AnalyzeRun.Of(Copies.With(column, (old, line) => line == 3 ? cell : old), Options).OrThrow().Answer.Parts;
        Assert.Equal(["a", "b", "c"], parts.Select(part => part.Group));
        Assert.Contains(words, Assert.IsType<Refusal<Analysis>>(parts[1].Analysis).Problem.Message, StringComparison.Ordinal);
        parts[0].Trial.IsClean();
        parts[2].Trial.IsClean();
    }

    [Fact]
    public void A_fault_of_every_group_or_of_none_refuses_the_file()
    {
        AnalyzeRun.Of(Copies.With(Y, (old, line) => line <= 4 ? "oops" : old), Options).Refused(Cause.InvalidData, "line 2", "'oops'");
        AnalyzeRun.Of(Copies.With(Copy, (old, line) => line == 3 ? "" : old), Options)
            .Refused(Cause.InvalidData, "line 3: the group 'copy' is missing");
    }
}
