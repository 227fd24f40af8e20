namespace Crt;

/// <summary>Power and type I error, by simulating a scenario and its sharp null from the same random numbers.</summary>
internal static class PowerAnalysis
{
    public static ImmutableArray<PowerEstimate> Estimate(Scenario scenario, SimulationOptions options, CancellationToken cancellation)
    {
        Simulation alternative = new SimulationRun(scenario, options).Complete(_ => { }, cancellation);
        ImmutableArray<Performance> underNull = Rejections(scenario.UnderNull(), options, cancellation);
        Func<Estimator, Maybe<double>> formula = TextbookPower.For(scenario, alternative);
        return
        [
            .. alternative.Results.Zip(underNull, (performance, none) =>
                new PowerEstimate(
                    performance,
                    RateOf(performance),
                    RateOf(none),
                    none.Failed,
                    formula(performance.Estimator),
                    alternative.Effect.Value)),
        ];
    }

    /// <summary>A run in which only the rejections matter, so that the true effect need not be computed and no fit need succeed.</summary>
    public static ImmutableArray<Performance> Rejections(Scenario scenario, SimulationOptions options, CancellationToken cancellation)
    {
        var run = new SimulationRun(scenario, options, new Measure(0, 0));
        Tally tally = run.NewTally();
        run.Run(1, options.Replicates, tally, _ => { }, cancellation);
        return run.Score(tally);
    }

    /// <summary>The permutation test's rate if one was run, and otherwise that of the chosen variance.</summary>
    public static Maybe<Rate> RateOf(Performance performance) =>
        (performance.PermutationPower.HasValue ? performance.PermutationPower : performance.Power).Map(share =>
        {
            double z = ReferenceDistribution.NormalCritical(0.95),
                pull = z * z / performance.Replicates;
            double center = (share.Value + pull / 2) / (1 + pull),
                margin = Math.Sqrt(z * z * share.Mcse * share.Mcse + pull * pull / 4) / (1 + pull);
            return new Rate(
                share.Value,
                share.Mcse,
                new Interval(Math.Clamp(center - margin, 0, share.Value), Math.Clamp(center + margin, share.Value, 1)));
        });
}
