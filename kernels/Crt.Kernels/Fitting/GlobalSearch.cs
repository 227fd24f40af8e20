namespace Crt.Kernels;

/// <summary>
/// Finds the global minimum of the deviance over lambda &gt;= 0, by a scan that proves it skips no local one.
/// </summary>
/// <remarks>
/// The scan runs over s = 1 + max(N) lambda. P, RSS and S (see <see cref="ProfiledLikelihood{T, TMemory}.SlopeRatio"/>)
/// are positive mixtures of 1 / (s + a) or of its square, with a &gt;= 0, so g = log(P RSS / (n S)) has a second
/// derivative in log s of at most 3/2 in size. A step of width h therefore holds no root of g if both ends are on one
/// side by more than 3 h² / 16, and at most one if they differ by more than 3 h² / 4. Any other step is halved.
/// The scan ends once lambda P &gt; n (1 - RSS(infinity) / RSS): the left side only grows, and the right side only
/// falls and bounds n lambda S / RSS, so the slope stays positive from there on.
/// </remarks>
internal static class GlobalSearch<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    private const double Widest = 0.69314718055994531;

    /// <summary>A dip that hides within so narrow a step is under 1e-8 of deviance per cluster deep.</summary>
    private const double Narrowest = Widest / 256;

    private const double Farthest = 1e18;
    private const double Tolerance = 2e-10;

    /// <summary>Starts from a fit at lambda = 0, and leaves it at the optimum in the flagged lanes.</summary>
    [MethodImpl(Stage)]
    public static void Minimize(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, T searching)
    {
        var scan = default(Scan);
        scan.Position = 1;
        scan.Ratio = ProfiledLikelihood<T, TMemory>.SlopeRatio(work, plan, fit, out _);
        scan.Step = 2;
        scan.Width = Widest;
        scan.Unfinished = searching;

        // The boundary is a local minimum if the deviance rises from it.
        T found = searching * Not(Less(scan.Ratio, 1)), best = 0;
        do
        {
            var bracket = default(Bracket);
            Advance(work, plan, regression, ref fit, ref scan, ref bracket);
            Refine(work, plan, regression, ref fit, ref bracket, best);
            T candidate = fit.Lambda, rivals = found * bracket.Open;
            if (T.Any(rivals))
            {
                T deviance = ProfiledLikelihood<T, TMemory>.Deviance(work, plan, regression, fit);
                ProfiledLikelihood<T, TMemory>.Evaluate(work, plan, regression, ref fit, best);
                T worse = rivals * Not(Less(deviance, ProfiledLikelihood<T, TMemory>.Deviance(work, plan, regression, fit)));
                ProfiledLikelihood<T, TMemory>.Evaluate(work, plan, regression, ref fit, Select(worse, best, candidate));
            }

            best = fit.Lambda;
            found = Max(found, bracket.Open);
        }
        while (T.Any(scan.Unfinished));

        fit.Status = Statuses.Fail(fit.Status, searching * Not(found), FitStatus.NoWithinVariation);
    }

    /// <summary>Whether the deviance is proved to rise for every lambda beyond the current one.</summary>
    [MethodImpl(Inline)]
    public static T RisesForever(in Fit<T> fit, T penalty) =>
        Less(fit.Divisor * (fit.Rss - fit.WithinRss), fit.Lambda * penalty * fit.Rss);

    /// <summary>Scans on, keeping the first minimum that each lane brackets. A lane that meets a second one waits before it.</summary>
    [MethodImpl(Stage)]
    private static void Advance(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, ref Scan scan, ref Bracket bracket)
    {
        T moving = scan.Unfinished, unit = 1 / regression.LargestSize;
        while (T.Any(moving))
        {
            T next = scan.Position * scan.Step, before = scan.Ratio;
            ProfiledLikelihood<T, TMemory>.Evaluate(work, plan, regression, ref fit, (next - 1) * unit);
            T after = ProfiledLikelihood<T, TMemory>.SlopeRatio(work, plan, fit, out T penalty);

            // |log(a / b)| >= 2 |a - b| / (a + b) stands in for the logarithms, on the safe side.
            T square = scan.Width * scan.Width, margin = square * (3.0 / 32);
            T clear = Less(0, (before - 1) * (after - 1))
                * Less(margin * (before + 1), T.Abs(before - 1)) * Less(margin * (after + 1), T.Abs(after - 1));
            T monotone = Less(square * (3.0 / 8) * (before + after), T.Abs(after - before));
            T proved = moving * Max(Max(clear, monotone), Not(Less(Narrowest, scan.Width)));
            T turns = proved * Less(before, 1) * Not(Less(after, 1)), waits = turns * bracket.Open;
            T taken = proved - waits, opens = turns - waits, halved = moving - proved;
            T follows = taken * bracket.Open * Equal(bracket.High, scan.Position);

            bracket.Open += opens;
            bracket.Low = Select(opens, scan.Position, bracket.Low);
            bracket.High = Select(opens, next, bracket.High);
            bracket.AtLow = Select(opens, before - 1, bracket.AtLow);
            bracket.AtHigh = Select(opens, after - 1, bracket.AtHigh);
            bracket.Third = Select(opens, scan.Previous, Select(follows, next, bracket.Third));
            bracket.AtThird = Select(opens, scan.PreviousRatio - 1, Select(follows, after - 1, bracket.AtThird));
            scan.Previous = Select(taken, scan.Position, scan.Previous);
            scan.PreviousRatio = Select(taken, before, scan.PreviousRatio);
            scan.Position = Select(taken, next, scan.Position);
            scan.Ratio = Select(taken, after, before);
            scan.Width = Select(taken, Min(scan.Width * 2, Widest), Select(halved, scan.Width * 0.5, scan.Width));
            scan.Step = Select(taken, Min(scan.Step * scan.Step, 2), Select(halved, T.Sqrt(scan.Step), scan.Step));

            T ends = taken * Max(RisesForever(fit, penalty) * Not(Less(after, 1)), Less(Farthest, next));
            scan.Unfinished -= ends;
            moving -= ends + waits;
        }
    }

    /// <summary>
    /// Finds the root in each open bracket by inverse quadratic interpolation, bisecting where that strays. Leaves the
    /// fit at the root, and in the other lanes at <paramref name="elsewhere"/>.
    /// </summary>
    [MethodImpl(Stage)]
    private static void Refine(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, ref Bracket bracket, T elsewhere)
    {
        T low = bracket.Low, high = bracket.High, older = bracket.AtLow, previous = high, atPrevious = bracket.AtHigh;
        T secant = (high - low) / (atPrevious - older), position = low - older * secant;
        T bend = ((bracket.Third - high) / (bracket.AtThird - atPrevious) - secant) / (bracket.AtThird - older),
            curved = position + older * atPrevious * bend;
        position = Select(bracket.Third * Less(low, curved) * Less(curved, high), curved, position);
        T active = bracket.Open, unit = 1 / regression.LargestSize;
        for (int step = 0; ; step++)
        {
            ProfiledLikelihood<T, TMemory>.Evaluate(work, plan, regression, ref fit, Select(bracket.Open, (position - 1) * unit, elsewhere));
            T value = ProfiledLikelihood<T, TMemory>.SlopeRatio(work, plan, fit, out _) - 1;
            low = T.IfLess(value, 0, position, low);
            high = T.IfLess(value, 0, high, position);
            T newer = (position - previous) / (value - atPrevious);
            T move = value * (atPrevious * (newer - secant) / (value - older) - newer);
            T close = Tolerance * position;
            active *= Not(Max(Max(Less(T.Abs(move), close), Less(high - low, close)), Equal(value, 0)));
            if (!T.Any(active))
            {
                return;
            }

            T next = position + move, inside = step < 12 ? Less(low, next) * Less(next, high) : 0;
            secant = newer;
            older = atPrevious;
            previous = position;
            atPrevious = value;
            position = Select(active, Select(inside, next, 0.5 * (low + high)), position);
        }
    }

    /// <summary>How far each lane has come, the slope ratio there, and its next step as a factor and in log s.</summary>
    private struct Scan
    {
        public T Position, Ratio, Previous, PreviousRatio, Step, Width, Unfinished;
    }

    /// <summary>Two values of s with one minimum between them, a third nearby (or 0), and the slope ratio less 1 at each.</summary>
    private struct Bracket
    {
        public T Open, Low, High, Third, AtLow, AtHigh, AtThird;
    }
}
