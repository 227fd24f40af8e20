using System.Text.Json.Nodes;
using Crt.IO;

namespace Crt.Tests.Analyses;

/// <summary>Against lme4, lm and clubSandwich, whose optimum is good to about six digits.</summary>
public class ReferenceTests
{
    private const double Tolerance = 1e-5;

    public static TheoryData<string> Fixtures => ["balanced", "uneven", "boundary", "binary"];

    [SkippableTheory]
    [InlineData("tassh"), InlineData("iecdz"), InlineData("morocco"), InlineData("southafrica")]
    public void Real_trials_match(string name) => Match(Needs.Shared($"reference/{name}.json"), Needs.Shared(""), "robust");

    [Theory, MemberData(nameof(Fixtures))]
    public void Simulated_fixtures_match(string name) =>
        Match(Repository.Fixture(name + ".json"), Repository.Fixture(""), "jackknife");

    [Theory, MemberData(nameof(Fixtures))]
    public void Standardized_estimands_match_refits_with_lmer(string name)
    {
        var reference = JsonNode.Parse(File.ReadAllText(Repository.Fixture(name + ".json")))!["standardized"]!;
        foreach (var scale in Enum.GetValues<EffectScale>().Where(scale => reference["estimates"]![(int)scale] is not null))
        {
            foreach (var (offset, estimand) in new[] { (0, Estimand.ClusterAverage), (3, Estimand.IndividualAverage) })
            {
                var estimate = Samples.Fixture(name).Only(Estimator.MixedAncova2, new() { Estimand = estimand, Scale = scale });
                var se = (double)reference["jackknife"]![offset + (int)scale]!;
                var contrastSe = (double)reference["jackknife"]![6 + (int)scale]!;
                Close.Absolute(
                    (double)reference["estimates"]![offset + (int)scale]!,
                    scale == EffectScale.Difference ? estimate.Value : Math.Log(estimate.Value),
                    Tolerance * se);
                Close.Relative(se, estimate.StandardError, Tolerance);
                Assert.Equal(Samples.Fixture(name).Clusters.Length - 1, estimate.DegreesOfFreedom);
                var test = estimate.Standardized.Value.SizeTest.Or(new SizeTest(0, 0, 1));
                Assert.Equal(name != "balanced", estimate.Standardized.Value.SizeTest.HasValue);
                Close.Absolute((double)reference["estimates"]![6 + (int)scale]!, test.Contrast, Tolerance * se);
                Close.Absolute(contrastSe, test.StandardError, Tolerance * se);
            }
        }
    }

    [SkippableFact]
    public void Cr1_is_that_of_Stata_s_regress()
    {
        var reference = JsonNode.Parse(File.ReadAllText(Needs.Shared("reference/models/weights.json")))![1]!;
        var trial = TrialFile.Read(Needs.Shared(reference.Text("file")), new TrialColumns("g", "a", "y").WithCovariates("x"));
        var estimate = trial.OrThrow().Only(Estimator.IndividualAncova1, new() { Variance = Variance.Cr1 });
        Close.Relative(reference.Get("cr1")!.Value, estimate.StandardError, 1e-6);
    }

    [SkippableFact]
    public void Two_modes_gets_the_global_one_alone_and_in_a_batch()
    {
        var columns = new TrialColumns("cluster", "arm", "y").WithCovariates("x");
        var trial = TrialFile.Read(Needs.Shared("data/two-modes.csv"), columns).OrThrow();
        var batch = Trial.AnalyzeEach([trial, Samples.Drawn(Samples.Scenario("study1-2")), trial], AnalysisOptions.Default);
        foreach (var analysis in batch.Where((_, t) => t != 1).Append(trial.Analyze(AnalysisOptions.Default)))
        {
            var estimate = analysis.OrThrow().Estimates[0];
            Close.Absolute(0.6354164, estimate.Value, 1e-7);
            Close.Absolute(-81.8131218, estimate.Components.Value.LogLikelihood, 1e-7);
            Assert.True(estimate.Components.Value.Boundary);
        }
    }

    /// <summary>From the tables of Student's t and the normal.</summary>
    [Theory]
    [InlineData(IntervalKind.T, 0.95, 1, 12.7062047362), InlineData(IntervalKind.T, 0.99, 10, 3.1692726726)]
    [InlineData(IntervalKind.T, 0.95, 30, 2.0422724563), InlineData(IntervalKind.T, 0.95, 1_000_000, 1.9599663568)]
    [InlineData(IntervalKind.Normal, 0.95, 5, 1.9599639845)]
    public void Critical_values_and_p_values_match_the_tables(IntervalKind kind, double level, double df, double critical)
    {
        var reference = new ReferenceDistribution(kind, level);
        Close.Relative(critical, reference.Critical(df), 1e-8);
        Close.Relative(1 - level, reference.PValue(-critical, df), 1e-7);
    }

    private static void Match(string path, string folder, string alsoPresent)
    {
        var reference = JsonNode.Parse(File.ReadAllText(path))!;
        var columns = new TrialColumns(reference.Text("cluster"), reference.Text("treatment"), reference.Text("outcome"))
            .WithCovariates(reference["covariates"]!.AsArray().Select(name => (string)name!));
        var trial = TrialFile.Read(Path.Combine(folder, reference.Text("file")), columns).OrThrow();
        Assert.Equal(((int)reference["clusters"]!, (int)reference["individuals"]!), (trial.Clusters.Length, trial.Individuals));
        Assert.All(new[] { alsoPresent, "estimate", "model", "cr2Df", "logLik" }, field => Assert.NotNull(reference["ml"]![0]![field]));
        var pi = reference.Get("pi") is { } stated ? stated : default(Maybe<double>);
        foreach (var reml in new[] { false, true })
        {
            AnalysisOptions Options(Variance variance) => new()
            {
                Reml = reml,
                IccInterval = true,
                Pi = pi,
                Variance = variance,
                Centering = variance is Variance.Cr0 or Variance.Cr2 or Variance.Cr3 ? Centering.Fixed : Centering.Estimated,
            };
            foreach (var row in reference[reml ? "reml" : "ml"]!.AsArray())
            {
                var estimator = Names.Parse<Estimator>(row.Text("estimator")).OrThrow();
                MatchRow(row!, variance => trial.Only(estimator, Options(variance)), trial.Clusters.Length);
            }
        }
    }

    private static void MatchRow(JsonNode row, Func<Variance, Estimate> analyze, int m)
    {
        var estimate = analyze(Variance.Robust);

        // It goes by the reference's fields, so that none can be left uncompared.
        foreach (var (field, _) in row.AsObject().Where(each => each is { Value: not null, Key: not ("estimator" or "coefficients") }))
        {
            var expected = row.Get(field)!.Value;
            var (actual, scale) = field switch
            {
                "estimate" => (estimate.Value, expected),
                "k" => (m - estimate.DegreesOfFreedom, expected),
                "cr2Df" => (analyze(Variance.Cr2).DegreesOfFreedom, expected),
                "sigma2" => (estimate.Components.Value.Sigma2, expected),
                "tau2" => (estimate.Components.Value.Tau2, row.Get("sigma2")!.Value),
                "logLik" => (estimate.Components.Value.LogLikelihood, 0.1),
                "iccLow" => (estimate.Components.Value.IccInterval.Value.Low, 1),
                "iccHigh" => (estimate.Components.Value.IccInterval.Value.High, 1),
                _ => (analyze(Names.Parse<Variance>(field).OrThrow()).StandardError, expected),
            };
            Close.Absolute(expected, actual, Tolerance * Math.Abs(scale), $"{row["estimator"]} {field}");
        }

        Assert.All((row["coefficients"]?.AsArray() ?? []).Index(), entry =>
            Close.Absolute((double)entry.Item!, estimate.Coefficients[entry.Index].Value, Tolerance));
        var inflation = estimate.Components.HasValue ? Math.Sqrt(m / estimate.DegreesOfFreedom) : 1;
        Close.Relative(row.Get("model")!.Value * inflation, analyze(Variance.ModelDf).StandardError, Tolerance);
    }
}
