namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Finds the <see cref="Exchangeable"/> covariance with the least deviance, over lambda &gt;= 0, by a scan that proves
    /// it skips no local minimum.
    /// </summary>
    /// <remarks>
    /// The scan runs over s = 1 + max(N) lambda. P, RSS and S (see <see cref="ProfiledLikelihood.SlopeRatio"/>) are
    /// positive mixtures of 1 / (s + a) or of its square, with a &gt;= 0, so g = log(P RSS / (n S)) has a second
    /// derivative in log s of at most 3/2 in size. A step of width h therefore holds no root of g if both ends are on
    /// one side by more than 3 h² / 16, and at most one if they differ by more than 3 h² / 4. Any other step is halved.
    /// With u = s / max(N), the scan ends once u P &gt; n (1 - RSS(infinity) / RSS): the left side only grows, and the
    /// right side only falls and bounds n u S / RSS, so the slope stays positive from there on.
    /// </remarks>
    internal static class GlobalSearch
    {
        /// <summary>log 2: a step at most doubles s, or far from a root, quadruples it.</summary>
        private const double Usual = 0.69314718055994531;

        /// <summary>A dip that hides within so narrow a step is under 1e-8 of deviance per cluster deep.</summary>
        private const double Narrowest = Usual / 256;

        private const double Farthest = 1e18;
        private const double Tolerance = 2e-10;

        /// <summary>Interpolation that has not converged after so many steps gives way to bisection.</summary>
        private const int MostInterpolations = 12;

        /// <summary>Starts from a fit at lambda = 0, and leaves it at the optimum in the flagged lanes.</summary>
        [MethodImpl(Stage)]
        public static void Minimize(TMemory work, in FitPlan plan, T largestSize, ref Fit fit, T searching)
        {
            var scan = default(Scan);
            scan.Unit = 1 / largestSize;
            scan.Position = 1;
            scan.Ratio = ProfiledLikelihood.SlopeRatio(work, plan, fit, out T penalty);
            T far = IsFarFromRoot(scan.Ratio);
            scan.Step = 2 + 2 * far;
            scan.Width = Usual + Usual * far;

            // The boundary is a local minimum if the deviance rises from it.
            T found = searching * Not(Less(scan.Ratio, 1));
            scan.Unfinished = searching - found * RisesForever(fit, scan.Unit, penalty);
            T best = 0;
            do
            {
                var bracket = default(Bracket);
                Advance(work, plan, ref fit, ref scan, ref bracket);
                Refine(work, plan, ref fit, bracket, scan.Unit, best);
                T rivals = found * bracket.Open;
                if (T.Any(rivals))
                {
                    KeepBetter(work, plan, ref fit, rivals, best);
                }

                best = fit.Covariance.VarianceRatio;
                found = Max(found, bracket.Open);
            }
            while (T.Any(scan.Unfinished));

            fit.Status = Statuses.Fail(fit.Status, searching * Not(found), FitStatus.NoWithinVariation);
        }

        /// <summary>Whether the deviance is proved to rise for every lambda beyond the current one.</summary>
        [MethodImpl(Inline)]
        public static T RisesForever(in Fit fit, T inverseLargestSize, T penalty) =>
            Less(
                fit.Divisor * (fit.Rss - fit.WithinRss),
                (fit.Covariance.VarianceRatio + inverseLargestSize) * penalty * fit.Rss);

        /// <summary>Whether a step that quadruples s is likely to pass its test. The ratio grows about as s does.</summary>
        [MethodImpl(Inline)]
        private static T IsFarFromRoot(T ratio) => Less(ratio, 1.0 / 6) + Less(1.5, ratio);

        /// <summary>Moves the flagged lanes back to an earlier minimum, unless the current one is lower.</summary>
        [MethodImpl(Stage)]
        private static void KeepBetter(TMemory work, in FitPlan plan, ref Fit fit, T rivals, T earlier)
        {
            T current = fit.Covariance.VarianceRatio;
            T deviance = ProfiledLikelihood.Deviance(work, plan, fit);
            ProfiledLikelihood.Evaluate(work, plan, ref fit, earlier);
            T worse = rivals * Not(Less(deviance, ProfiledLikelihood.Deviance(work, plan, fit)));
            ProfiledLikelihood.Evaluate(work, plan, ref fit, Select(worse, earlier, current));
        }

        /// <summary>
        /// Scans on, keeping the first minimum that each lane brackets. A lane that meets a second waits before it.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Advance(TMemory work, in FitPlan plan, ref Fit fit, ref Scan scan, ref Bracket bracket)
        {
            T moving = scan.Unfinished;
            while (T.Any(moving))
            {
                T next = scan.Position * scan.Step;
                ProfiledLikelihood.Evaluate(work, plan, ref fit, (next - 1) * scan.Unit);
                T before = scan.Ratio;
                T after = ProfiledLikelihood.SlopeRatio(work, plan, fit, out T penalty);

                T proved = moving * HoldsAtMostOneRoot(before, after, scan.Width);
                T rises = Not(Less(after, 1));
                T turns = proved * Less(before, 1) * rises;
                T waits = turns * bracket.Open;
                T taken = proved - waits;
                T opens = turns - waits;
                T halved = moving - proved;

                // The step after a bracket's own gives it a nearer third point than the step before.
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

                T far = IsFarFromRoot(after);
                scan.Width = Select(taken, Min(scan.Width * 2, Usual + Usual * far), scan.Width);
                scan.Step = Select(taken, Min(scan.Step * scan.Step, 2 + 2 * far), scan.Step);
                if (T.Any(halved))
                {
                    scan.Width = Select(halved, scan.Width * 0.5, scan.Width);
                    scan.Step = Select(halved, T.Sqrt(scan.Step), scan.Step);
                }

                T ends = taken * Max(rises * RisesForever(fit, scan.Unit, penalty), Less(Farthest, next));
                scan.Unfinished -= ends;
                moving -= ends + waits;
            }
        }

        /// <summary>
        /// The test of a step. |log(a / b)| &gt;= 2 |a - b| / (a + b) stands in for the logarithms, on the safe side.
        /// </summary>
        [MethodImpl(Inline)]
        private static T HoldsAtMostOneRoot(T before, T after, T width)
        {
            T square = width * width;
            T margin = square * (3.0 / 32);
            T clear = Less(0, (before - 1) * (after - 1))
                * Less(margin * (before + 1), T.Abs(before - 1))
                * Less(margin * (after + 1), T.Abs(after - 1));
            T monotone = Less(square * (3.0 / 8) * (before + after), T.Abs(after - before));
            return Max(Max(clear, monotone), Not(Less(Narrowest, width)));
        }

        /// <summary>
        /// Finds the root in each open bracket by inverse cubic interpolation, bisecting where that strays. Leaves
        /// the fit at the root, and in the other lanes at <paramref name="elsewhere"/>.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Refine(TMemory work, in FitPlan plan, ref Fit fit, in Bracket bracket, T unit, T elsewhere)
        {
            if (!T.Any(bracket.Open))
            {
                ProfiledLikelihood.Evaluate(work, plan, ref fit, elsewhere);
                return;
            }

            T low = bracket.Low;
            T high = bracket.High;

            // The last three points' values, and the divided differences of s in them.
            T previous = high;
            T atPrevious = bracket.AtHigh;
            T atOlder = bracket.AtLow;
            T atOldest = bracket.AtThird;
            T hasOldest = bracket.Third;
            T secant = (high - low) / (atPrevious - atOlder);

            T straight = low - atOlder * secant;
            T bend = ((bracket.Third - high) / (bracket.AtThird - atPrevious) - secant) / (bracket.AtThird - atOlder);
            T curved = straight + atOlder * atPrevious * bend;
            T position = Select(bracket.Third * Less(low, curved) * Less(curved, high), curved, straight);
            T active = bracket.Open;
            for (int step = 0; ; step++)
            {
                ProfiledLikelihood.Evaluate(work, plan, ref fit, Select(bracket.Open, (position - 1) * unit, elsewhere));
                T value = ProfiledLikelihood.SlopeRatio(work, plan, fit, out _) - 1;
                low = T.IfLess(value, 0, position, low);
                high = T.IfLess(value, 0, high, position);

                // With reciprocals, no division waits for the one before it.
                T newer = (position - previous) / (value - atPrevious);
                T newerBend = (newer - secant) * (1 / (value - atOlder));
                T twist = Select(hasOldest, (newerBend - bend) * (1 / (value - atOldest)), 0);
                T move = value * (atPrevious * (newerBend - atOlder * twist) - newer);
                T close = Tolerance * position;
                active *= Not(Max(Max(Less(T.Abs(move), close), Less(high - low, close)), Equal(value, 0)));
                if (!T.Any(active))
                {
                    return;
                }

                T next = position + move;
                T inside = step < MostInterpolations ? Less(low, next) * Less(next, high) : 0;
                secant = newer;
                bend = newerBend;
                hasOldest = 1;
                atOldest = atOlder;
                atOlder = atPrevious;
                previous = position;
                atPrevious = value;
                position = Select(active, Select(inside, next, 0.5 * (low + high)), position);
            }
        }

        private struct Scan
        {
            /// <summary>1 / max(N), which turns s - 1 into lambda.</summary>
            public T Unit;

            /// <summary>How far each lane has come in s, and the slope ratio there; then the same one step back.</summary>
            public T Position, Ratio, Previous, PreviousRatio;

            /// <summary>The next step, as a factor and in log s.</summary>
            public T Step, Width;

            public T Unfinished;
        }

        private struct Bracket
        {
            /// <summary>Flags the lanes that have one.</summary>
            public T Open;

            /// <summary>Two values of s with one minimum between them, and a third nearby, or 0.</summary>
            public T Low, High, Third;

            /// <summary>The slope ratio less 1 at each.</summary>
            public T AtLow, AtHigh, AtThird;
        }
    }
}
