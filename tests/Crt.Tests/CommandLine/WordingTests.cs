using Crt.Tests.Files;

namespace Crt.Tests.CommandLine;

/// <summary>The heading, the notes and the report say what the table did.</summary>
public class WordingTests
{
    private const string Roles = "--cluster site --treatment arm --outcome y";

    /// <summary>Twenty-four clusters of eight, in two arms and in three, and in two regions.</summary>
    private static string[][] Cells =>
    [
        ["site", "arm", "three", "region", "x", "y"],
        .. from site in Enumerable.Range(0, 24)
           from row in Enumerable.Range(8 * site, 8)
           let y = (site * site % 7) + (row * row % 13) + (row % 5)
           select new[] { $"s{site}", $"{site % 2}", $"t{site % 3}", $"r{site / 12}", $"{row % 5}", $"{y}" },
    ];

    [Fact]
    public void Pi_is_of_two_arms()
    {
        const string Pair = "--cluster site --treatment three --outcome y --control t0 --treated t1 --pi 0.333";
        AnalyzeRun.Of(Cells, $"{Pair} --treated t2").Refused(Cause.InvalidOption, "--pi", "several --treated");
        Run(Cells, Pair).Shown.Notes.Mentions("--pi must be the probability of 't1'", "not among all");
    }

    private static AnalyzeRun Run(string[][] cells, string options) => AnalyzeRun.Of(cells, options).OrThrow();
}
