namespace Crt;

/// <summary>Power and type I error, by simulating a scenario and its sharp null from the same random numbers.</summary>
internal static class PowerAnalysis
{
    /// <summary>
    /// The multiples of the nominal level beyond which a type I error's whole Monte Carlo interval must lie.
    /// </summary>
    private const double TooHigh = 1.1, TooLow = 0.8;

    /// <summary>
    /// With the recommended variance's answer, where that is wanted and most trials can be analyzed with it.
    /// </summary>
    public static ImmutableArray<PowerEstimate> WithRecommended(
        Scenario scenario, SimulationOptions options, CancellationToken cancellation) =>
        Beside(
            options,
            chosen => Estimate(scenario, chosen, cancellation),
            estimate => estimate.Performance,
            (own, recommended) => own with { Recommended = recommended });

    /// <summary>
    /// Runs a computation as asked and, under the default variance, again with cr2, which may refuse.
    /// </summary>
    public static ImmutableArray<T> Beside<T>(
        SimulationOptions options,
        Func<SimulationOptions, ImmutableArray<T>> compute,
        Func<T, Performance> performance,
        Func<T, T, T> join)
    {
        ImmutableArray<T> own = compute(options);
        bool wanted = options.Analysis is { Recommend: true, EffectiveVariance: Variance.Robust }
            && options.Analysis is { Permutations: 0, Family: Family.Gaussian };
        if (!wanted || !Enum.IsDefined(performance(own[0]).Estimator))
        {
            return own;
        }

        // Custom estimators come last, and have their own variance.
        AnalysisOptions analysis = options.Analysis with
        {
            Variance = Variance.Cr2,
            Interval = IntervalKind.T,
            DegreesOfFreedom = default,
        };
        ImmutableArray<T> others = Result<ImmutableArray<T>>
            .Catching(() => compute(options with { Analysis = analysis, CustomEstimators = [] }))
            .Match(found => found, _ => []);
        bool HasOther(int e) => e < others.Length && IsUsable(performance(others[e]));
        return [.. own.Select((answer, e) => HasOther(e) ? join(answer, others[e]) : answer)];
    }

    public static ImmutableArray<PowerEstimate> Estimate(
        Scenario scenario, SimulationOptions options, CancellationToken cancellation)
    {
        options = DrawChoice.PreferringSummaries(scenario, options);
        Simulation alternative = new SimulationRun(scenario, options).Complete(_ => { }, cancellation);
        Performance?[] underNull = UnderNull(scenario, options, alternative.Options, cancellation);
        Func<Estimator, Maybe<double>> formula = TextbookPower.For(scenario, alternative);
        double alpha = options.Analysis.Alpha;
        bool hasEffect = alternative.Effect.Value != options.Analysis.Natural(options.Analysis.NullEffect);
        return [.. alternative.Results.Zip(underNull, Describe)];

        PowerEstimate Describe(Performance performance, Performance? none)
        {
            Maybe<Rate> power = RateOf(performance), error = none is null ? default : RateOf(none);
            bool builtIn = Enum.IsDefined(performance.Estimator);
            int drawn = performance.Replicates + performance.Failed;
            Maybe<double> byFormula = builtIn ? formula(performance.Estimator) : default;
            return new PowerEstimate(performance, power, error, none?.Failed ?? 0, byFormula, performance.Effect.Value)
            {
                Draw = alternative.Options.Draw.Value,
                PowerCountingFailures = power.Map(rate => Wilson(rate.Value * performance.Replicates / drawn, drawn)),
                Calibration = error.Map(rate =>
                    rate.Interval.Low > TooHigh * alpha ? Calibration.Liberal
                    : rate.Interval.High < TooLow * alpha ? Calibration.Conservative
                    : Calibration.Nominal),
                ClustersRange = builtIn && power.HasValue && scenario.Source is PilotClusters pilot && hasEffect
                    ? PilotUncertainty.Clusters(scenario, pilot, performance.Estimator)
                    : default(Maybe<Interval>),
            };
        }
    }

    /// <summary>
    /// Each estimator's performance where a rejection is an error: under the sharp null, or with the effect at the
    /// margin. There is none for a fixed generator, or where the parameter <c>effect</c> does not put its true value at
    /// the margin.
    /// </summary>
    private static Performance?[] UnderNull(
        Scenario scenario, SimulationOptions asked, SimulationOptions filled, CancellationToken cancellation)
    {
        AnalysisOptions analysis = filled.Analysis;
        var none = new Performance?[analysis.Estimators.Length + filled.CustomEstimators.Length];
        if (!scenario.HasNull || analysis.NullEffect == 0)
        {
            return scenario.HasNull ? [.. Rejections(scenario.UnderNull(), asked, cancellation)] : none;
        }

        Scenario atMargin = AtMargin(scenario, analysis);
        bool[] isThere = Array.ConvertAll(TrueValues.Of(atMargin, filled), truth =>
            Math.Abs(truth.Value - analysis.NullEffect) <= 0.001 * Math.Abs(analysis.NullEffect) + 5 * truth.Mcse);
        return isThere.Contains(true)
            ? [.. Rejections(atMargin, asked, cancellation).Select((found, e) => isThere[e] ? found : null)]
            : none;
    }

    public static Scenario AtMargin(Scenario scenario, AnalysisOptions analysis) => scenario
        .WithEffect(analysis.Margin.Value, analysis.Estimand, analysis.ScaleOfEffect)
        .Match(found => found, problem => throw new ProblemException(
            problem.Cause,
            $"Trials cannot be drawn with the effect at the margin. {problem.Phrase}"));

    public static ImmutableArray<Performance> Rejections(
        Scenario scenario, SimulationOptions options, CancellationToken cancellation) =>
        RejectionsUpTo(scenario, options, cancellation)(options.Replicates);

    /// <summary>
    /// A run in which only the rejections matter, so that the true effect need not be computed and no fit need succeed.
    /// Each call carries it on to a larger number of replicates. All but the last must be whole chunks.
    /// </summary>
    public static Func<int, ImmutableArray<Performance>> RejectionsUpTo(
        Scenario scenario, SimulationOptions options, CancellationToken cancellation)
    {
        options = DrawChoice.PreferringSummaries(scenario, options) with { CountsOnlyRejections = true };
        var run = new SimulationRun(scenario, options, new Measure(0, 0));
        Tally tally = run.NewTally();
        int done = 0;
        return replicates =>
        {
            run.Run(done + 1, replicates - done, tally, _ => { }, cancellation);
            done = replicates;
            return run.Score(tally);
        };
    }

    /// <summary>
    /// A design at which over a tenth of the trials cannot be analyzed does not count, whatever the rest show.
    /// </summary>
    public static bool IsUsable(Performance performance) =>
        RateOf(performance).HasValue && performance.Failed <= (performance.Replicates + performance.Failed) / 10;

    /// <summary>The permutation test's rate if one was run, and otherwise that of the chosen variance.</summary>
    public static Maybe<Rate> RateOf(Performance performance) =>
        (performance.PermutationPower.HasValue ? performance.PermutationPower : performance.Power)
            .Map(share => Wilson(share.Value, performance.Replicates));

    private static Rate Wilson(double share, int replicates)
    {
        // The interval is centered as if there were z² more replicates, of which half rejected.
        double z = ReferenceDistribution.NormalCritical(0.95), added = z * z / replicates;
        double mcse = Math.Sqrt(share * (1 - share) / replicates);
        double center = (share + added / 2) / (1 + added);
        double margin = Math.Sqrt(z * z * mcse * mcse + added * added / 4) / (1 + added);
        var interval = new Interval(Math.Clamp(center - margin, 0, share), Math.Clamp(center + margin, share, 1));
        return new Rate(share, mcse, interval);
    }
}
