namespace Crt;

/// <summary>
/// Finds the smallest design that reaches a target power, by doubling and then bisecting over a ladder of values. All
/// steps share their random numbers, and a step far from the target is settled on few replicates.
/// </summary>
internal sealed class DesignSearch(
    SearchAxis axis, double target, SimulationOptions options, CancellationToken cancellation)
{
    private const int FirstLook = 256;

    /// <summary>
    /// A look is decisive once the other replicates would have to move the power by this many standard errors to carry it
    /// across the target.
    /// </summary>
    private const double Decisive = 4;

    /// <summary>Users' code may need a larger design, so it has this many to stop throwing in.</summary>
    private const int PatienceWithUserCode = 4;

    private readonly Dictionary<int, Func<int, ImmutableArray<Performance>>> runs = [];
    private readonly Dictionary<(int Step, int Replicates), ImmutableArray<Performance>> looks = [];
    private readonly Dictionary<(int Step, int Replicates), ImmutableArray<PowerEstimate>> answers = [];

    public static ImmutableArray<Solution> Solve(
        Scenario scenario, Unknown unknown, double target, SimulationOptions options, CancellationToken cancellation)
    {
        Names.RequireDefined(unknown);
        AnalysisOptions.Require(
            scenario.HasNull,
            $"The generator of '{scenario.Name}' draws one design only. "
                + $"To search, give a generator that takes a DesignPoint.");
        SimulationOptions filled =
            new SimulationRun(scenario, DrawChoice.PreferringSummaries(scenario, options)).Options;
        AnalysisOptions analysis = filled.Analysis;
        string hint = analysis.Level < 0.5 ? " The level is that of confidence: 0.95 for a test at 5%." : "";
        AnalysisOptions.Require(
            target > analysis.Alpha && target < 1,
            $"The target power must be above the test's level of {analysis.Alpha:G3} and below 1; "
                + $"it is {target}.{hint}");
        if (unknown != Unknown.Effect)
        {
            RequireEffect(TrueValues.Shared(scenario, analysis), analysis);
        }

        SearchAxis axis = SearchAxis.Of(scenario, unknown, analysis, filled.Draw.Value);
        bool seeksRatio = unknown == Unknown.Effect && analysis.Scale != EffectScale.Difference;
        ImmutableArray<Solution> Search(SimulationOptions chosen)
        {
            var search = new DesignSearch(axis, target, chosen, cancellation);
            IEnumerable<Solution> found = Enumerable.Range(0, search.Estimators).Select(search.Smallest);
            return [.. seeksRatio ? found.Select(AsRatio) : found];
        }

        return PowerAnalysis.Beside(
            options,
            Search,
            solution => solution.Power.Performance,
            (own, recommended) => own with { Recommended = recommended });
    }

    private int Estimators => Look(axis.Start, Math.Min(FirstLook, options.Replicates)).Length;

    private static void RequireEffect(Measure effect, AnalysisOptions analysis)
    {
        double distance = effect.Value - analysis.NullEffect;
        AnalysisOptions.Require(
            analysis.Side != 0 || Math.Abs(distance) > 3 * effect.Mcse,
            $"The effect is {(analysis.IsRatio ? "a ratio of 1" : "0")}, so no design has power. Give an effect.");
        string side = analysis.Side > 0 ? "above" : "below";
        AnalysisOptions.Require(
            analysis.Side == 0 || analysis.Side * distance > 3 * effect.Mcse,
            $"The test tries to show an effect {side} {analysis.Natural(analysis.NullEffect):G6}, "
                + $"and the effect is {analysis.Natural(effect.Value):G3}, so no design has power. "
                + $"Check the signs of the effect and the margin.");
    }

    /// <summary>The search moves a difference, and the answer is the ratio that it makes, to three digits.</summary>
    private static Solution AsRatio(Solution found) => found with { Value = SearchAxis.Rounded(found.Power.Effect, 3) };

    private static void RefuseIfUserCodeFails(Performance result)
    {
        if (!PowerAnalysis.IsUsable(result)
            && result.Failures.MaxBy(failure => failure.Count)?.Problem
                is { Cause: Cause.EstimatorThrew or Cause.GeneratorThrew } thrown)
        {
            throw new ProblemException(
                thrown.Cause,
                $"The search cannot go on, since {result.Name} fails in over a tenth of the trials. {thrown.Phrase}");
        }
    }

    private Solution Smallest(int estimator)
    {
        int low = axis.First - 1, high = axis.Start;
        for (int tries = 1; !Reaches(high, estimator, out int replicates); tries++)
        {
            if (tries >= PatienceWithUserCode)
            {
                RefuseIfUserCodeFails(Look(high, replicates)[estimator]);
            }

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

    private Solution Answer(bool reached, int step, int replicates, int estimator)
    {
        ImmutableArray<PowerEstimate> Estimate() =>
            PowerAnalysis.Estimate(axis.At(step), options with { Replicates = replicates }, cancellation);
        return new(reached, axis.Value(step), axis.At(step), Once(answers, (step, replicates), Estimate)[estimator]);
    }

    private bool Reaches(int step, int estimator, out int replicates)
    {
        for (long look = FirstLook; ; look *= 2)
        {
            replicates = (int)Math.Min(look, options.Replicates);
            Performance result = Look(step, replicates)[estimator];
            Maybe<Rate> power = PowerAnalysis.RateOf(result);
            if (!PowerAnalysis.IsUsable(result))
            {
                return false;
            }

            double mcse = Math.Sqrt(target * (1 - target) * (1.0 / replicates - 1.0 / options.Replicates));
            if (replicates == options.Replicates || Math.Abs(power.Value.Value - target) > Decisive * mcse)
            {
                return power.Value.Value >= target;
            }
        }
    }

    private ImmutableArray<Performance> Look(int step, int replicates) => Once(looks, (step, replicates), () =>
        Once(runs, step, () => PowerAnalysis.RejectionsUpTo(axis.At(step), options, cancellation))(replicates));

    /// <summary>Every run serves all the estimators.</summary>
    private static T Once<TKey, T>(Dictionary<TKey, T> done, TKey key, Func<T> run) where TKey : notnull =>
        done.TryGetValue(key, out T? known) ? known : done[key] = run();
}
