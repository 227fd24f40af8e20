using System.Text.Json.Nodes;
using Crt.IO;

namespace Crt.Tests.Analyses;

/// <summary>Logistic, Poisson and GEE fits against glmmTMB, glmer, glm and geepack.</summary>
public sealed class FamilyReferenceTests
{
    /// <summary>In standard errors.</summary>
    private const double Tolerance = 1e-4;

    private static readonly string[] Labels = ["estimator", "quadrature", "coefficients"];

    [SkippableTheory]
    [InlineData(0), InlineData(1), InlineData(2)]
    public void Real_trials_match(int which) =>
        Match(
            JsonNode.Parse(File.ReadAllText(Needs.Shared("reference/models/binary-and-count.json")))![which]!,
            Needs.Shared(""));

    [Theory]
    [InlineData(0), InlineData(1), InlineData(2)]
    public void Simulated_trials_match(int which) => Match(Fixture(which), Repository.Fixture(""));

    [Theory]
    [InlineData(0), InlineData(1), InlineData(2)]
    public void Standardized_means_and_their_jackknife_match(int which)
    {
        var reference = Fixture(which);
        var (trial, options) = Read(reference, Repository.Fixture(""));
        double Expected(string kind, int place) => (double)reference["standardized"]![kind]![place]!;
        foreach (var (estimand, first) in new[] { (Estimand.ClusterAverage, 0), (Estimand.IndividualAverage, 4) })
        {
            var estimate = trial.Only(Estimator.GeeAncova2, options with { Estimand = estimand });
            Close.Absolute(
                Expected("estimates", first), estimate.Standardized.Value.ControlMean, Tolerance * estimate.StandardError);
            Close.Absolute(Expected("estimates", first + 2), estimate.Value, Tolerance * estimate.StandardError);
            Close.Relative(Expected("jackknife", first + 2), estimate.StandardError, Tolerance);
        }

        if (options.Family != Family.Gaussian)
        {
            var marginal = trial.Only(Estimator.GeeAncova2, options with { MarginalIntervals = true }).Marginal.Value;
            Close.Relative(Expected("estimates", 5), marginal.TreatedMean, Tolerance);
            Close.Relative(Expected("jackknife", 6), marginal.Difference.StandardError.Value, Tolerance);
            Close.Absolute(Expected("estimates", 7), Math.Log(marginal.Ratio.Value.Value), Tolerance);
            Close.Relative(Expected("jackknife", 7), marginal.Ratio.Value.StandardError.Value, Tolerance);
        }
    }

    internal static (Trial Trial, AnalysisOptions Options) Read(Family family) =>
        Read(
            Enumerable.Range(0, 3).Select(Fixture).Single(each => each.Text("family") == Names.Of(family)),
            Repository.Fixture(""));

    private static JsonNode Fixture(int which) =>
        JsonNode.Parse(File.ReadAllText(Repository.Fixture("families.json")))![which]!;

    private static (Trial Trial, AnalysisOptions Options) Read(JsonNode reference, string folder)
    {
        var columns = new TrialColumns(reference.Text("cluster"), reference.Text("treatment"), reference.Text("outcome"))
        {
            Covariates = [.. reference["covariates"]!.AsArray().Select(name => (string)name!)],
            Exposure = reference.Text("exposure"),
        };
        return (
            TrialFile.Read(Path.Combine(folder, reference.Text("file")), columns).OrThrow(),
            new AnalysisOptions { Family = Names.Parse<Family>(reference.Text("family")).OrThrow() });
    }

    private static void Match(JsonNode reference, string folder)
    {
        var (trial, options) = Read(reference, folder);
        foreach (var row in reference["results"]!.AsArray())
        {
            var asked = options with { Quadrature = (int)(row.Get("quadrature") ?? 1), Centering = Centering.Fixed };
            var estimator = Names.Parse<Estimator>(row.Text("estimator")).OrThrow();
            var estimates = Enum.GetValues<Variance>()
                .Where(variance => row![Names.Of(variance)] is not null)
                .ToDictionary(variance => Names.Of(variance), variance => trial.Only(estimator, asked.WithVariance(variance)));
            Assert.NotEmpty(estimates);
            Assert.All(estimates.Values, estimate => Match(row!, estimate, estimates, asked));
        }
    }

    /// <summary>It goes by the reference's fields, so that none can be left uncompared.</summary>
    private static void Match(JsonNode row, Estimate estimate, Dictionary<string, Estimate> byVariance, AnalysisOptions options)
    {
        Assert.NotNull(row["estimate"]);
        foreach (var (field, _) in row.AsObject().Where(each => each.Value is not null && !Labels.Contains(each.Key)))
        {
            var (actual, scale) = field switch
            {
                "estimate" => (options.Inferential(estimate.Value), estimate.StandardError),
                "cr2Df" => (byVariance["cr2"].DegreesOfFreedom, 10),
                "tau2" => (estimate.Components.Value.Tau2, 1),
                "logLik" => (estimate.Components.Value.LogLikelihood, 0.01),
                "workingCorrelation" => (estimate.WorkingCorrelation.Value, 0.1),
                _ => (byVariance[field].StandardError, byVariance[field].StandardError),
            };
            var what = $"{row["estimator"]} at {options.Quadrature} points, {field}";
            Close.Absolute(row.Get(field)!.Value, actual, Tolerance * scale, what);
        }

        Assert.All((row["coefficients"]?.AsArray() ?? []).Index(), entry =>
            Close.Absolute((double)entry.Item!, estimate.Coefficients[entry.Index].Value, Tolerance));
    }
}
