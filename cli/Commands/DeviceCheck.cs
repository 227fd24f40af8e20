using System.Diagnostics;
using Crt.Kernels.Gpu;

namespace Crt.Cli;

/// <summary>What <c>crt devices --check</c> does: compares a device with the SIMD path, and times both.</summary>
internal static class DeviceCheck
{
    /// <summary>All ten estimators by ML and by REML, and between them each kind of variance.</summary>
    public static ImmutableArray<AnalysisOptions> Analyses { get; } =
    [
        new() { Estimators = AnalysisOptions.AllEstimators },
        new() { Estimators = AnalysisOptions.AllEstimators, Reml = true, Variance = Variance.Cr2 },
        new() { Estimators = [Estimator.MixedAncova1], Estimand = Estimand.IndividualAverage },
    ];

    /// <summary>
    /// For a binary outcome: both links, both ways to integrate, and each generalized model's default variance.
    /// </summary>
    public static ImmutableArray<AnalysisOptions> GeneralizedAnalyses { get; } =
    [
        new()
        {
            Family = Family.Binomial,
            Estimators = [Estimator.MixedAncova1, Estimator.IndividualAncova1, Estimator.GeeAncova2],
        },
        new()
        {
            Family = Family.Poisson,
            Estimators = [Estimator.MixedAncova1],
            Quadrature = 3,
            Variance = Variance.Model,
        },
    ];

    /// <summary>
    /// A scenario whose outcome is the last 12 bits of a value near 1, so that it shows a compiler that fuses.
    /// </summary>
    public static Scenario Rounding { get; } = Scenario.Create(
        new ScenarioDefinition(20, "8", "y") { Name = "rounding", Effect = "0" }
            .WithIndividualVariable("k", "uniform_int(1, 1000)")
            .WithIndividualVariable("v", "2^40 * (-3 + 0.01 * k + log(k) * exp(sin(k)) + cos(k) + gamma(2, 0.1))")
            .WithIndividualVariable("y", "v - round(v)")).OrThrow();

    private static Scenario Binary { get; } = Scenario.Create(
        new ScenarioDefinition(12, "uniform_int(8, 16)", "y") { Name = "binary" }
            .WithClusterVariable("g", "normal(0, 0.5)")
            .WithIndividualVariable("x", "normal(0, 1)")
            .WithIndividualVariable("y", "bernoulli(logistic(0.5 * x + g - 0.4 * A))")
            .WithCovariates("x")).OrThrow();

    public static (Presentation Shown, bool Agrees) Run(DeviceBackend device)
    {
        IEnumerable<Scenario> scenarios = ScenarioFile.BuiltInNames.Select(name => ScenarioFile.Load(name).OrThrow());
        (string, double) Row(Scenario scenario, ImmutableArray<AnalysisOptions> analyses) => (
            scenario.Name,
            analyses.Select(each => LargestDifference(scenario, each, 64, Backend.Simd, device)).Aggregate(Math.Max));
        (string Scenario, double Gap)[] rows =
        [
            .. scenarios.Append(Rounding).Select(scenario => Row(scenario, Analyses)),
            Row(Binary, GeneralizedAnalyses),
        ];
        bool agrees = rows.All(row => row.Gap <= Agreement.Tolerance);
        (double own, double cpu) = (Speed(device), Speed(Backend.Simd));
        Rows results = Rows.Of(rows, [new("scenario", row => row.Scenario), new("difference", row => row.Gap)]);
        Field[] fields =
        [
            new("device", device.Device),
            new("agrees", agrees),
            new("replicatesPerSecond", own),
            new("simdReplicatesPerSecond", cpu),
            new("results", results, Layout.List),
        ];
        string verdict =
            agrees ? "agrees with simd to 1e-9 in every replicate." : "DOES NOT AGREE with simd. Do not use it.";
        string[] heading =
        [
            $"{device.Device} {verdict}",
            Invariant($"On study1-1 at 200 clusters it does {own:N0} replicates a second; simd does {cpu:N0}."),
        ];
        static string Show(double gap) => double.IsFinite(gap) ? Invariant($"{gap:0.0e0}") : "not comparable";
        Table table =
            Table.Of("", rows, 1, ("Scenario", row => row.Scenario), ("Largest difference", row => Show(row.Gap)));
        return (new Presentation(fields, results, heading, [table], []), agrees);
    }

    /// <summary>The largest relative gap between two back ends, in any result of any replicate.</summary>
    public static double LargestDifference(
        Scenario scenario, AnalysisOptions analysis, int replicates, Backend reference, Backend other)
    {
        var both = new Agreement(reference, other);
        var options = new SimulationOptions { Replicates = replicates, Analysis = analysis with { Backend = both } };

        // Replicates are computed as they are read, and need no true effect.
        _ = scenario.Replicates(options).OrThrow().Last();
        return both.LargestDifference;
    }

    /// <summary>
    /// Doubles the run until it takes a second and gains little on the last, by when it fills the device.
    /// </summary>
    private static double Speed(Backend backend)
    {
        Scenario scenario = ScenarioFile.Load("study1-1").Bind(found => found.WithClusters(200)).OrThrow();
        double last = 0;
        for (int replicates = 256; ; replicates *= 2)
        {
            var options = new SimulationOptions { Replicates = replicates, Analysis = new() { Backend = backend } };
            var clock = Stopwatch.StartNew();
            scenario.Simulate(options, _ => { }, Program.Cancellation).OrThrow();
            double rate = replicates / clock.Elapsed.TotalSeconds;
            if (clock.Elapsed.TotalSeconds > 1 && rate < 1.5 * last)
            {
                return rate;
            }

            last = rate;
        }
    }
}
