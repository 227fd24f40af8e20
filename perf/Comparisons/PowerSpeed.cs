namespace Crt.Perf;

/// <summary>What large clusters cost a power calculation, which draws their summaries and not their rows.</summary>
internal static class PowerSpeed
{
    public static void Run(Bench bench)
    {
        Bench.CostTable("Power on one thread");
        BySize("Continuous, with a covariate", new TrialDesign(60, 15, 0.05, 0.15) { R2Individual = 0.3 });
        BySize("Binary", new TrialDesign(60, 15, 0.05, 0.07) { ControlRate = 0.3 });

        // The small clusters' effect is chosen so that both searches end at about the same number of clusters.
        var villages = new TrialDesign(20, 2000, 0.005, 0.01) { SizeCv = 0.6, ControlRate = 0.1 };
        Solution large = null!, small = null!;
        double[] times = Bench.RaceWhole(
            2, () => large = Solve(villages), () => small = Solve(villages with { ClusterSize = 20, Effect = 0.033 }));
        Bench.Check("The smaller search's number of clusters", large.Value, small.Value, 0.15 * large.Value);
        Bench.Cost(
            $"Solving for clusters of about 2,000, with cr2: {large.Value}", times[0], $"of about 20: {small.Value}", times[1]);
    }

    private static void BySize(string outcome, TrialDesign design)
    {
        double[] times = Bench.RaceWhole(5, () => Power(design with { ClusterSize = 1500 }), () => Power(design));
        Bench.Cost($"{outcome}: 60 clusters of 1,500", times[0], "of 15", times[1]);
    }

    private static void Power(TrialDesign design) =>
        CheckPower(design.ToScenario().OrThrow().Power(Workloads.Replicates(10_000)).OrThrow()[0]);

    /// <summary>Solves for three estimators, and returns the mixed model's answer.</summary>
    private static Solution Solve(TrialDesign design)
    {
        var solutions = design.ToScenario().OrThrow()
            .Solve(Unknown.Clusters, 0.8, Workloads.Replicates(2000, Variance.Cr2)).OrThrow();

        // With unequal sizes, the textbook formula is that of least squares on individuals.
        CheckPower(solutions.Single(solution => solution.Power.Estimator == Estimator.IndividualUnadjusted).Power);
        return solutions.Single(solution => solution.Power.Estimator == Estimator.MixedUnadjusted);
    }

    /// <summary>The textbook formula is itself an approximation, good to a few points at these sizes.</summary>
    private static void CheckPower(PowerEstimate estimate) =>
        Bench.Check("The simulated power", estimate.FormulaPower.Value, estimate.Power.Value.Value, 0.05);
}
