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

    /// <summary>Without the first cluster's outcomes, and a tenth of the others.</summary>
    private static string[][] Incomplete => Cells.With(5, (cell, line) => line < 10 || line % 10 == 5 ? "" : cell);

    [Fact]
    public void Pi_is_of_two_arms()
    {
        const string Pair = "--cluster site --treatment three --outcome y --control t0 --treated t1 --pi 0.333";
        AnalyzeRun.Of(Cells, $"{Pair} --treated t2").Refused(Cause.InvalidOption, "--pi", "several --treated");
        Run(Cells, Pair).Shown.Notes.Mentions("--pi must be the probability of 't1'", "not among all");
    }

    [Fact]
    public void Under_weighting_a_cluster_that_lost_every_outcome_is_counted_and_named()
    {
        const string Options = $"{Roles} --covariates x --missing-outcomes weight";
        var run = Run(Incomplete, Options);
        Assert.Equal((23, 24), (run.Rows[0].Get("df"), run.Shown.Document.Get("clusters")));
        run.Shown.Heading.Mentions("192 individuals, 166 with an outcome, in 24 clusters (12 treated, 12 control)");
        run.Shown.Notes.Mentions("1 control cluster lost every outcome: 's0'");
        Assert.Equal(["12", "12", "24"], Participants(run, "Clusters analyzed"));
        MethodsOf(run).Mentions("(26, including 1 whole cluster)");

        var groups = Run(Incomplete, $"{Options} --by region");
        Assert.Equal([12, 12, 24], groups.Rows.Append(groups.Shown.Document).Select(row => row.Get("clusters")));
    }

    [Fact]
    public void But_not_if_it_was_left_out_for_its_covariates()
    {
        var cells = Incomplete.With(4, (cell, line) => line < 10 ? "" : cell);
        var run = Run(cells, $"{Roles} --covariates x --missing-outcomes weight --missing-covariates drop");
        Assert.Equal((22, 23), (run.Rows[0].Get("df"), run.Shown.Document.Get("clusters")));
        run.Shown.Notes.Mentions("18 rows without an outcome");
        Assert.Equal("18", Participants(run, "No outcome: predicted")[^1]);
        Assert.Equal("8", Participants(run, "Left out: missing covariate")[^1]);
    }

    [Fact]
    public void The_methods_name_the_strata_s_intercepts_under_weighting()
    {
        const string Options = $"{Roles} --strata region --missing-outcomes weight";
        MethodsOf(Run(Incomplete, Options)).Mentions("adjusting for the strata", "an intercept for each stratum");
        Assert.DoesNotContain("intercept for each", MethodsOf(Run(Cells, Options))[0], StringComparison.Ordinal);
    }

    [Fact]
    public void The_methods_conclude_by_Holm_s_p_as_the_table_does()
    {
        const string Arms =
            "--cluster site --treatment three --outcome y --control t0 --treated t1 --treated t2 --variance cr2";
        var lows = Run(Cells, Arms).Rows.Select(row => row.Get("ciLow")!.Value).ToArray();
        AnalyzeRun Against(double margin) =>
            Run(Cells, FormattableString.Invariant($"{Arms} --alternative greater --margin {margin}"));

        var narrowly = Against(lows.Max() - 0.01);
        Assert.Contains(narrowly.Rows, row => row.Get("pValue") < 0.025);
        Assert.All(narrowly.Rows, row => Assert.Equal("not shown", row.Text("conclusion")));
        Assert.All(MethodsOf(narrowly)[1..], text =>
            Assert.Contains("was not shown (Holm-adjusted", text, StringComparison.Ordinal));
        MethodsOf(Against(-20)).Mentions("Non-inferiority was shown (Holm-adjusted one-sided p < 0.0001)");
    }

    [Fact]
    public void The_methods_give_both_conclusions_where_the_table_has_two()
    {
        const string Options = $"{Roles} --interval normal";
        var row = Run(Cells, Options).Rows[0];
        var between = (row.Get("ciLow") + row["recommended"].Get("ciLow")) / 2;
        var run = Run(Cells, FormattableString.Invariant($"{Options} --alternative greater --margin {between}"));
        Assert.Equal("not shown", run.Rows[0]["recommended"].Text("conclusion"));
        MethodsOf(run).Mentions("was not shown by the recommended analysis", "but shown by the first");
    }

    [Theory]
    [InlineData("--df 5", "wider", "--df"), InlineData("--interval normal --level 0.99", "narrower", "--interval normal")]
    [InlineData("--pi 0.2", "wider", "--pi"), InlineData("--df 5 --pi 0.5", "wider", "--df")]
    [InlineData("--df 5 --estimand cluster", "wider", "--df"), InlineData("--df 5 --family poisson", "wider", "--df")]
    public void A_gap_that_the_plan_s_options_open_is_put_down_to_them(string options, string width, string cause)
    {
        var notes = Run(Cells, $"{Roles} {options}").Shown.Notes;
        notes.Mentions($"{width} than the recommended one because of {cause},", "keep to the plan");
        Assert.DoesNotContain(notes, note => note.Contains("The default interval", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--pi 0.5", "Report the recommended one"), InlineData("--df 2", "also does not use --df")]
    public void A_gap_that_is_there_without_them_keeps_its_reason(string options, string advice) =>
        Run(Cells.With(4, (_, line) => $"level{line % 19}"), $"{Roles} --covariates x {options}")
            .Shown.Notes.Mentions("only for its leverage", advice);

    private static string[] MethodsOf(AnalyzeRun run) =>
    [
        .. run.Sections.Where(section => section.Title.StartsWith("Methods", StringComparison.Ordinal))
            .Select(section => section.Text),
    ];

    private static string[] Participants(AnalyzeRun run, string name) =>
        run.Sections.Single(section => section.Title == "Participants").Tables[0].Rows.Single(row => row[0] == name)[1..];

    private static AnalyzeRun Run(string[][] cells, string options) => AnalyzeRun.Of(cells, options).OrThrow();
}
