using Crt.IO;

namespace Crt.Perf;

/// <summary>Logistic models against glmer and geeglm, and how their cost grows.</summary>
internal static class FamilySpeed
{
    private const int Replicates = 2048, Compared = 10;

    public static void Run(Bench bench)
    {
        Scenario scenario =
            ScenarioFile.Load("examples/scenarios/families/common-binary.toml").OrThrow().WithClusters(30).OrThrow();
        Scenario larger = scenario.WithSize(300).OrThrow();
        Scenario plain = new TrialDesign(30, 30, 0.05, 0.1) { ControlRate = 0.3 }.ToScenario().OrThrow();
        Trial[] trials = Workloads.Trials(scenario, Compared);
        double[] times = Bench.Race(
            5,
            Timed(scenario, Estimator.MixedAncova1, Variance.Model),
            Timed(scenario, Estimator.GeeAncova1, Variance.Cr2),
            Timed(scenario, Estimator.MixedAncova1, Variance.Jackknife, Replicates / 16),
            Timed(larger, Estimator.MixedAncova1, Variance.Model, Replicates / 8),
            Timed(plain, Estimator.MixedUnadjusted, Variance.Model),
            Timed(plain.WithSize(3000).OrThrow(), Estimator.MixedUnadjusted, Variance.Model));
        if (Programs.HasR && Programs.HasRPackage("geepack"))
        {
            Bench.Table("Drawing and fitting logistic ANCOVA1: 30 clusters of 30, one continuous covariate. One thread.");

            // glmer stops its inner iteration early, and without derivatives its SE takes tau as known.
            Bench.Row(
                "Mixed, `model`",
                times[0],
                "`glmer`, nloptwrap, no derivatives",
                Peer(bench, "glmer", scenario, trials, Estimator.MixedAncova1, Variance.Model, 0.02));
            Bench.Row(
                "GEE, `cr2`",
                times[1],
                "`geeglm`, which gives cr0",
                Peer(bench, "geeglm", scenario, trials, Estimator.GeeAncova1, Variance.Cr0, 0.001));
        }

        Bench.CostTable("What the logistic mixed model's cost follows");
        Bench.Cost("The jackknife", times[2], "`model`", times[0]);
        Bench.Cost("Clusters of 300", times[3], "of 30", times[0]);
        Bench.Cost("No covariate, clusters of 3,000", times[5], "of 30", times[4]);
    }

    /// <summary>The true value is a fixed cost, and no part of a replicate.</summary>
    private static SimulationRun Prepared(Scenario scenario, Estimator estimator, Variance variance, int replicates)
    {
        var analysis = new AnalysisOptions
        {
            Family = Family.Binomial,
            Estimators = [estimator],
            Variance = variance,
            Backend = Workloads.OneThread,
        };
        var options = new SimulationOptions { Replicates = replicates, Analysis = analysis };
        return new SimulationRun(scenario, DrawChoice.PreferringSummaries(scenario, options), new Measure(0, 0));
    }

    private static Func<double> Timed(Scenario scenario, Estimator estimator, Variance variance, int replicates = Replicates)
    {
        SimulationRun run = Prepared(scenario, estimator, variance, replicates);
        void Simulate() => Bench.Check("Failed fits", 0, run.Complete(_ => { }, default).Results[0].Failed, 0);
        return () => Bench.Seconds(Simulate) / replicates;
    }

    /// <summary>R's seconds per trial, once its answers are within a share of an SE of the simulation's own.</summary>
    private static double Peer(
        Bench bench,
        string peer,
        Scenario scenario,
        Trial[] trials,
        Estimator estimator,
        Variance variance,
        double tolerance)
    {
        string path = bench.At("binary.csv");
        File.WriteAllLines(path, trials.SelectMany(Rows).Prepend("trial,cluster,A,y,x"));
        double[] reported = Programs.Numbers(Programs.Run("Rscript", ["perf/Comparisons/families.R", peer, path]));
        foreach ((int t, Replicate replicate) in Prepared(scenario, estimator, variance, trials.Length).Replicates().Index())
        {
            ReplicateFit fit = replicate.Result.OrThrow();
            double se = variance.IsModelBased ? fit.ModelSe.Value : fit.RobustSe;
            Bench.Check($"{peer}'s estimate", fit.Estimate, reported[1 + 2 * t], tolerance * se);
            Bench.Check($"{peer}'s SE", se, reported[2 + 2 * t], tolerance * se);
        }

        return reported[0];
    }

    private static IEnumerable<string> Rows(Trial trial, int number) =>
        trial.Clusters
            .SelectMany(cluster => Enumerable.Repeat(cluster, cluster.Size))
            .Select((cluster, row) =>
                $"{number},{cluster.Id},{(cluster.Treated ? 1 : 0)},{trial.Outcome[row]},{trial.Covariates[0].Values[row]:R}");
}
