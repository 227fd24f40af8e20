using System.Text;
using Crt.IO;

namespace Crt.Tests.Simulations;

public class ScenarioLanguageTests
{
    private const string Valid = """
        format = 1
        clusters = 10
        size = "uniform_int(2, 5)"
        [parameters]
        slope = 2
        [cluster]
        g = "normal(0, 1)"
        [individual]
        x = "normal(0, 1)"
        y = "slope * x + g + normal(0, 1)"
        [analysis]
        outcome = "y"
        covariates = ["x"]
        """;

    private static readonly Dictionary<string, Func<double, double>> Expressions = new()
    {
        ["1 + 2 * x - 6 / 3 / 2"] = x => 2 * x,
        ["-x^2 + 2^3^2 - 2^-1"] = x => 511.5 - x * x,
        ["x^3 + x^5 + abs(x)^0.5 + (-2)^3"] = x => Math.Pow(x, 3) + Math.Pow(x, 5) + Math.Sqrt(Math.Abs(x)) - 8,
        ["(x < 0) + 2 * (x >= 0.5) + 4 * (round(x) == 1) + 8 * (x != x) + 16 * (x <= x) + 32 * (0 > x)"] = x =>
            (x < 0 ? 33 : 0) + (x >= 0.5 ? 2 : 0) + (x is >= 0.5 and < 1.5 ? 4 : 0) + 16,
        ["min(x, 0.3) + max(x, -1e-1) * logistic(x)"] = x => Math.Min(x, 0.3) + Math.Max(x, -0.1) / (1 + Math.Exp(-x)),
        ["exp(sin(x)) * cos(x) + log(sqrt(x * x + 1))"] = x => Math.Exp(Math.Sin(x)) * Math.Cos(x) + Math.Log(x * x + 1) / 2,
        ["(x * x + x) * (x * x + x) + x * x"] = x => Math.Pow(x * x + x, 2) + x * x,
    };

    public static TheoryData<string> Arithmetic => [.. Expressions.Keys];

    [Theory, MemberData(nameof(Arithmetic))]
    public void Expressions_compute_what_they_say(string expression)
    {
        var columns = Generate(Replace("slope * x + g + normal(0, 1)", expression));
        Assert.All(columns["x"].Zip(columns["y"]), pair =>
            Close.Absolute(Expressions[expression](pair.First), pair.Second, 1e-11));
    }

    [Theory]
    [InlineData("population = 7\nsize = 7"), InlineData("size = \"uniform_int(1, 9)\"")]
    [InlineData("size = \"uniform_int(1, 200)\"")]
    public void Mean_and_next_run_over_the_source_population(string sizes)
    {
        var text = Replace("size = \"uniform_int(2, 5)\"", sizes)
            .Replace("y = ", "m = \"mean(x)\"\nn = \"next(x)\"\nk = \"N\"\ny = ", StringComparison.Ordinal);
        var scenario = ScenarioFile.Parse(text, "s").OrThrow();
        var drawn = scenario.Generate(1, 1).OrThrow();
        var columns = drawn.Variables.ToDictionary(variable => variable.Name, variable => variable.Values);
        var clusters = Enumerable.Range(0, drawn.Data.Outcome.Length).GroupBy(row => drawn.Data.Clusters[row]);
        foreach (var rows in clusters.Select(cluster => cluster.ToArray()))
        {
            Assert.All(rows, row => Close.Absolute(rows.Average(other => columns["x"][other]), columns["m"][row], 1e-12));
            Assert.Equal(rows.Skip(1).Append(rows[0]).Select(row => columns["x"][row]), rows.Select(row => columns["n"][row]));
            Assert.All(rows, row => Assert.Equal(rows.Length, columns["k"][row]));
        }
    }

    [Fact]
    public void A_large_population_enters_the_mean_though_few_are_observed()
    {
        var text = Replace("size =", "population = 400\nsize =")
            .Replace("slope * x + g + normal(0, 1)", "mean(x + normal(0, 1)) * sqrt(200)", StringComparison.Ordinal)
            .Replace("clusters = 10", "clusters = 2000", StringComparison.Ordinal);
        var means = Generate(text)["y"].Distinct().ToArray();
        Close.Absolute(1, MathNet.Numerics.Statistics.Statistics.Variance(means), 0.13);
    }

    [Theory]
    [InlineData(AssignmentScheme.Complete, "0"), InlineData(AssignmentScheme.Stratified, "uniform_int(1, 3)")]
    public void Fixed_shares_are_rounded_at_random_and_every_cluster_has_probability_pi(AssignmentScheme scheme, string stratum)
    {
        var definition = new ScenarioDefinition(11, "1", "s")
        {
            Scheme = scheme,
            Pi = "0.3",
            Strata = scheme == AssignmentScheme.Complete ? "" : "s",
        };
        var scenario = Scenario.Create(definition.WithClusterVariable("s", stratum)).OrThrow();
        var trials = Enumerable.Range(1, 3000).Select(replicate => scenario.Generate(1, replicate).OrThrow().Data).ToArray();
        Assert.All(trials.SelectMany(trial => trial.Outcome.Zip(trial.Treated).GroupBy(row => row.First)),
            own => Assert.InRange(own.Count(row => row.Second), Math.Floor(0.3 * own.Count()), Math.Ceiling(0.3 * own.Count())));
        Assert.All(Enumerable.Range(0, 11), cluster =>
            Close.Absolute(0.3, trials.Average(trial => trial.Treated[cluster] ? 1.0 : 0), 4 * Math.Sqrt(0.21 / 3000)));
    }

    [Fact]
    public void Pairs_are_neighbours_with_one_in_each_arm()
    {
        var drawn = Samples.Scenario("matched-pairs").Generate(1, 3).OrThrow();
        var data = drawn.Data;
        var firsts = data.Clusters.Distinct().Select(id => data.Clusters.IndexOf(id));
        Assert.All(firsts.OrderBy(row => drawn.Variables[0].Values[row]).Chunk(2), pair =>
            Assert.True(data.Strata[pair[0]] == data.Strata[pair[1]] && data.Treated[pair[0]] != data.Treated[pair[1]]));
    }

    [Theory]
    [InlineData("slope * x", "slop * x", "line 10, column 6", "Did you mean 'slope'")]
    [InlineData("g + normal", "g + norml", "line 10, column 22", "Did you mean 'normal'")]
    [InlineData("g = \"normal(0, 1)", "g = \"normal(0)", "line 7, column 6", "2 arguments")]
    [InlineData("g = \"normal(0, 1)", "g = \"normal(0, -1)", "line 7, column 6", "sd must not be negative")]
    [InlineData("g = \"normal(0, 1)", "g = \"x", "line 7, column 6", "not defined yet")]
    [InlineData("g = \"normal(0, 1)", "g = \"mean(1)", "line 7, column 6", "[individual]")]
    [InlineData("slope * x", "(slope * x", "line 10, column 35", "expected ')'")]
    [InlineData("slope * x", "2x", "line 10, column 6", "'*'")]
    [InlineData("slope * x", "1 / 0", "line 10, column 8", "finite")]
    [InlineData("\"slope * x + g", "\"\"\"\nslope * x\n  + h\"\"\" #", "line 12, column 5", "'h'")]
    [InlineData("covariates", "covarates", "line 13, column 1", "Did you mean 'covariates'")]
    [InlineData("[cluster]", "[clustr]", "line 6, column 1", "Did you mean 'cluster'")]
    [InlineData("outcome = \"y\"", "outcome = y", "line 12, column 11", "TOML")]
    [InlineData("[\"x\"]", "[\"w\"]", "line 13, column 14", "no variable 'w'")]
    [InlineData("format = 1", "format = 2\nnovelty = 1", "line 1, column 10", "update crt")]
    [InlineData("\"uniform_int(2, 5)\"", "2.5", "line 3, column 8", "whole number")]
    [InlineData("\"uniform_int(2, 5)\"", "\"N + 1\"", "line 3, column 9", "size cannot use 'N'")]
    [InlineData("format = 1", "format =\u00A0\"1\"", "line 1, column 10", "without quotes")]
    [InlineData("slope * x", "(slope \u2013 x)", "line 10", "Write - to subtract")]
    [InlineData("slope = 2", "A = 2", "line 5", "taken")]
    public void A_mistake_is_placed_by_line_and_column(string right, string wrong, string place, string remedy) =>
        ScenarioFile.Parse(Replace(right, wrong), "s.toml").Refused(Cause.InvalidScenario, "s.toml, " + place, remedy);

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        ScenarioFile.Parse(Replace("slope * x", new string('(', 4000) + "x" + new string(')', 4000)), "s")
            .Refused(Cause.LimitExceeded, "nested");
        ScenarioFile.Parse(Replace("slope * x", new string('-', 9000) + "x"), "s").Refused(Cause.LimitExceeded, "nested");
        ScenarioFile.Parse(Replace("clusters = 10", "clusters = 1000000\npopulation = 1000000"), "s")
            .Refused(Cause.LimitExceeded, "clusters times population");
        ScenarioFile.Parse(Replace("uniform_int(2, 5)", "uniform_int(2, 1e12)"), "s").Refused(Cause.LimitExceeded, "size");
        ScenarioFile.Parse(Replace("[\"x\"]", new string('[', 100_000)), "s").Refused(Cause.InvalidScenario);
        var sum = ScenarioFile.Parse(Replace("slope * x", string.Join("+", Enumerable.Repeat("x", 4900))), "s");
        Assert.True(sum.Bind(scenario => scenario.Generate(1, 1)).IsSuccess);
    }

    [Theory]
    [InlineData("slope * x", "(log(x + 2) > 0) + x", Cause.InvalidData)]
    [InlineData("slope * x", "bernoulli(0.5 + x / 4)", Cause.InvalidData)]
    [InlineData("size = \"uniform_int(2, 5)\"", "population = 8\nsize = \"poisson(4)\"", Cause.InvalidSize)]
    public void A_draw_that_fails_is_counted_by_cause(string right, string wrong, Cause cause)
    {
        var result = ScenarioFile.Parse("effect = 0\n" + Replace(right, wrong), "s")
            .Bind(scenario => scenario.Simulate(new() { Replicates = 500 }))
            .OrThrow()
            .Results[0];
        Assert.InRange(result.Failures.Single(failure => failure.Problem.Cause == cause).Count, 20, 480);
    }

    [Theory]
    [InlineData("utf-8", "\r\n"), InlineData("utf-16", "\r"), InlineData("utf-16BE", "\n"), InlineData("latin1", "\r\n")]
    public void Files_read_the_same_in_any_encoding_and_line_end(string name, string end)
    {
        using var scratch = new Scratch();
        var text = "description = \"Écoles\"\n" + Valid;
        File.WriteAllText(scratch.At("s.toml"), text.ReplaceLineEndings(end), Encoding.GetEncoding(name));
        Assert.Equal(
            ScenarioFile.Write(ScenarioFile.Parse(text, "s").OrThrow().Definition),
            ScenarioFile.Write(ScenarioFile.Load(scratch.At("s.toml")).OrThrow().Definition));
    }

    [Theory, MemberData(nameof(SimulationTests.BuiltIn), MemberType = typeof(SimulationTests))]
    public void A_written_scenario_draws_the_same_trials(string name)
    {
        var scenario = Samples.Scenario(name);
        Assert.Equal(
            Samples.Drawn(scenario).Outcome.ToArray(),
            Samples.Drawn(ScenarioFile.Parse(ScenarioFile.Write(scenario.Definition), "copy").OrThrow()).Outcome);
    }

    private static string Replace(string right, string wrong)
    {
        Assert.Contains(right, Valid, StringComparison.Ordinal);
        return Valid.Replace(right, wrong, StringComparison.Ordinal);
    }

    private static Dictionary<string, double[]> Generate(string text) =>
        ScenarioFile.Parse(text, "s")
            .Bind(scenario => scenario.Generate(1, 1))
            .OrThrow()
            .Variables.ToDictionary(variable => variable.Name, variable => variable.Values.ToArray());
}
