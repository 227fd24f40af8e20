namespace Crt.Perf;

/// <summary>What the small-sample variances cost.</summary>
internal static class VarianceSpeed
{
    public static void Run(Bench bench)
    {
        Bench.CostTable("Variances on one thread");
        InSimulation("study1-1", Workloads.Study(200), Variance.Cr2);
        InSimulation("it with a second covariate", Workloads.TwoCovariates(200), Variance.Cr2);
        InSimulation("study1-1", Workloads.Study(200), Variance.KenwardRoger);

        Trial large = Workloads.Trials(Workloads.Study(1000), 1)[0];
        Trial small = Workloads.Trials(Workloads.Study(100), 1)[0];
        var jackknife = new AnalysisOptions { Backend = Workloads.OneThread, Variance = Variance.Jackknife };
        double[] times = Bench.RaceWhole(300, () => large.Analyze(jackknife).OrThrow(), () => small.Analyze(jackknife).OrThrow());
        Bench.Check(
            "The jackknife's SE", ByRefitting(small), small.Analyze(jackknife).OrThrow().Estimates[0].StandardError, 1e-8);
        Bench.Cost("The jackknife of one trial of 1,000 clusters", times[0], "of 100", times[1]);
    }

    private static void InSimulation(string name, Scenario scenario, Variance variance)
    {
        SimulationOptions robust = Workloads.Replicates(2000);
        SimulationOptions other = Workloads.Replicates(2000, variance);
        double[] times = Bench.Race(
            10, () => Workloads.SecondsPerReplicate(scenario, other), () => Workloads.SecondsPerReplicate(scenario, robust));

        // With 200 clusters a correction for small samples changes the unadjusted model's SE very little.
        Performance expected = scenario.Simulate(robust).OrThrow().Results[0];
        Performance actual = scenario.Simulate(other).OrThrow().Results[0];
        Bench.Check(
            "The mean robust SE, relatively,", 1, actual.MeanRobustSe.Value.Value / expected.MeanRobustSe.Value.Value, 0.02);
        Bench.Check("The mean model SE, relatively,", 1, actual.MeanModelSe.Value.Value / expected.MeanModelSe.Value.Value, 0.02);
        Bench.Cost($"A replicate of {name} at 200 clusters, `{Names.Of(variance)}`", times[0], "`robust`", times[1]);
    }

    private static double ByRefitting(Trial trial)
    {
        TrialData data = trial.ToData();
        double[] estimates = [.. trial.Clusters.Select(left =>
        {
            IEnumerable<TValue> Kept<TValue>(IEnumerable<TValue> column) =>
                column.Where((_, row) => data.Clusters[row] != left.Id);
            TrialData rest = TrialData.Of(Kept(data.Clusters), Kept(data.Treated), Kept(data.Outcome))
                .WithCovariate("x", Kept(trial.Covariates[0].Values));
            return Trial.Create(rest).OrThrow().Analyze(AnalysisOptions.Default).OrThrow().Estimates[0].Value;
        })];
        double mean = estimates.Average();
        return Math.Sqrt((estimates.Length - 1) * estimates.Average(estimate => Math.Pow(estimate - mean, 2)));
    }
}
