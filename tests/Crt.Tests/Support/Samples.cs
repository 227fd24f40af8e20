using Crt.IO;

namespace Crt.Tests.Support;

/// <summary>Trials and scenarios that many tests start from.</summary>
internal static class Samples
{
    public static TrialColumns Columns { get; } = new("site", "arm", "y") { Covariates = ["x", "z"] };

    public static AnalysisOptions All { get; } = new() { Estimators = AnalysisOptions.AllEstimators };

    /// <summary>The column options of the fixtures, for the command line.</summary>
    public static string[] Flags { get; } = ["--cluster", "site", "--treatment", "arm", "--outcome", "y", "--covariates", "x,z"];

    /// <summary>A variance with every linear estimator that it applies to.</summary>
    public static AnalysisOptions AllFor(Variance variance) => variance is Variance.Satterthwaite or Variance.KenwardRoger
        ? new() { Variance = variance, Estimators = [Estimator.MixedUnadjusted, Estimator.MixedAncova1, Estimator.MixedAncova2] }
        : All.WithVariance(variance);

    public static Trial Fixture(string name = "uneven") => TrialFile.Read(Repository.Fixture(name + ".csv"), Columns).OrThrow();

    public static Scenario Scenario(string name, int clusters = 20) =>
        ScenarioFile.Load(ScenarioFile.BuiltInNames.Contains(name) ? name : Repository.At($"examples/scenarios/{name}.toml"))
            .Bind(scenario => scenario.WithClusters(clusters))
            .OrThrow();

    public static Trial Drawn(Scenario scenario, int replicate = 1) =>
        scenario.Generate(1, replicate).Bind(drawn => Trial.Create(drawn.Data)).OrThrow();

    public static Analysis Analyze(this TrialData data, AnalysisOptions options) =>
        Trial.Create(data).Bind(trial => trial.Analyze(options)).OrThrow();

    public static Estimate Only(this Trial trial, Estimator estimator, AnalysisOptions? options = null) =>
        trial.Analyze((options ?? AnalysisOptions.Default).WithEstimators(estimator)).OrThrow().Estimates[0];

    /// <summary>Asserts a refusal for this cause whose message holds each of the words.</summary>
    public static void Refused<T>(this Result<T> result, Cause cause, params string[] words)
    {
        var problem = Assert.IsType<Refusal<T>>(result).Problem;
        Assert.True(problem.Cause == cause, $"{problem}");
        Assert.All(words, word => Assert.Contains(word, problem.Message, StringComparison.Ordinal));
    }

    public static void SameEstimates(Analysis expected, Analysis actual, double tolerance)
    {
        Assert.Equal(
            expected.Estimates.Select(estimate => estimate.Estimator),
            actual.Estimates.Select(estimate => estimate.Estimator));
        foreach (var (a, b) in expected.Estimates.Zip(actual.Estimates))
        {
            Close.Absolute(a.Value, b.Value, tolerance * a.StandardError, $"{a.Estimator} estimate");
            Close.Relative(a.StandardError, b.StandardError, tolerance, $"{a.Estimator} SE");
            Close.Relative(a.DegreesOfFreedom, b.DegreesOfFreedom, tolerance, $"{a.Estimator} df");
        }
    }

    public static void Mentions(this IEnumerable<string> notes, params string[] words) =>
        Assert.True(
            notes.Any(note => words.All(word => note.Contains(word, StringComparison.Ordinal))),
            $"no note has [{string.Join(" | ", words)}] in:\n{string.Join('\n', notes)}");
}
