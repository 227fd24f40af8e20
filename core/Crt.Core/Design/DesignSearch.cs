namespace Crt;

/// <summary>
/// Finds the smallest design that reaches a target power, by doubling and then bisecting over a ladder of values. All
/// steps share their random numbers, and a step far from the target is settled on few replicates.
/// </summary>
internal sealed class DesignSearch(SearchAxis axis, double target, SimulationOptions options, CancellationToken cancellation)
{
    private const int FirstLook = 256;

    /// <summary>A look is decisive once the power is this many standard errors from the target.</summary>
    private const double Decisive = 4;

    private readonly Dictionary<(int Step, int Replicates), ImmutableArray<Performance>> looks = [];
    private readonly Dictionary<(int Step, int Replicates), ImmutableArray<PowerEstimate>> answers = [];

    public static ImmutableArray<Solution> Solve(
        Scenario scenario,
        Unknown unknown,
        double target,
        SimulationOptions options,
        CancellationToken cancellation)
    {
        Names.RequireDefined(unknown);
        AnalysisOptions analysis = new SimulationRun(scenario, options).Options.Analysis;
        AnalysisOptions.Require(
            target > 1 - analysis.Level && target < 1,
            $"The target power must be above the test's level of {1 - analysis.Level:G3} and below 1; it is {target}.");
        AnalysisOptions.Require(unknown == Unknown.Effect || scenario.Source.Truth(analysis.Estimand, analysis.Scale).Value != 0,
            $"The effect is 0, so no design has power. Give an effect.");
        var search = new DesignSearch(SearchAxis.Of(scenario, unknown, analysis), target, options, cancellation);
        return [.. Enumerable.Range(0, analysis.Estimators.Length).Select(search.Smallest)];
    }

    private Solution Smallest(int estimator)
    {
        int low = axis.First - 1, high = axis.Start;
        while (!Reaches(high, estimator, out int replicates))
        {
            if (high == axis.Last)
            {
                // The largest design is costly, and its power needs no more replicates than showed it to fall short.
                return Answer(false, high, replicates, estimator);
            }

            (low, high) = (high, Math.Min(axis.Last, axis.Doubled(high)));
        }

        while (high - low > 1)
        {
            int middle = low + (high - low) / 2;
            (low, high) = Reaches(middle, estimator, out _) ? (low, middle) : (middle, high);
        }

        return Answer(true, high, options.Replicates, estimator);
    }

    private Solution Answer(bool reached, int step, int replicates, int estimator) =>
        new(reached, axis.Value(step), axis.At(step), Once(answers, step, replicates, PowerAnalysis.Estimate)[estimator]);

    /// <summary>A design at which over a tenth of the trials cannot be analyzed does not count, whatever the rest show.</summary>
    private bool Reaches(int step, int estimator, out int replicates)
    {
        for (long look = FirstLook; ; look *= 8)
        {
            replicates = (int)Math.Min(look, options.Replicates);
            Performance result = Once(looks, step, replicates, PowerAnalysis.Rejections)[estimator];
            Maybe<Rate> power = PowerAnalysis.RateOf(result);
            if (!power.HasValue || result.Failed > replicates / 10)
            {
                return false;
            }

            if (replicates == options.Replicates || Math.Abs(power.Value.Value - target) > Decisive * Math.Sqrt(target * (1 - target) / replicates))
            {
                return power.Value.Value >= target;
            }
        }
    }

    /// <summary>Every run serves all the estimators.</summary>
    private T Once<T>(Dictionary<(int, int), T> done, int step, int replicates, Func<Scenario, SimulationOptions, CancellationToken, T> run) =>
        done.TryGetValue((step, replicates), out T? known)
            ? known
            : done[(step, replicates)] = run(axis.At(step), options with { Replicates = replicates }, cancellation);
}
