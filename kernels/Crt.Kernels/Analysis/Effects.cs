namespace Crt.Kernels;

internal readonly struct EffectsLayout
{
    /// <summary>The places within one cluster's part of CR2. The products g_s' g_t are followed by each h_s.</summary>
    public const int Level = 0, Products = 1;

    public readonly Region Unsettled, Directions, ModelCovariance, Covariance, Parts;

    public EffectsLayout(ref Layout layout, FitSettings settings, int clusters, int columns)
    {
        Unsettled = layout.Reserve(settings.Effects);
        Directions = layout.Reserve(settings.Effects * (columns + 1));
        ModelCovariance = layout.Reserve(Triangle.Length(settings.Effects));
        Covariance = layout.Reserve(ModelCovariance.Length);
        Parts = layout.Reserve(PartsLength(settings, clusters, columns));
    }

    public static long PartsLength(FitSettings settings, int clusters, int columns) =>
        settings.Has(FitFlags.SandwichParts) ? (long)clusters * PartStride(settings.Effects, columns) : 0;

    [MethodImpl(Inline)]
    public static int PartStride(int effects, int columns) => Products + Triangle.Length(effects) + effects * columns;
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The coefficients that effects are made of: the treatment's, and those of the columns that
    /// <see cref="FitSettings.FurtherEffects"/> counts. A fit gives them with their covariance, by whichever variance,
    /// so that no contrast of them needs another fit. The first is the estimate.
    /// </summary>
    internal static class Effects
    {
        /// <summary>For each, a flag of the lanes in which the last fit did not settle it.</summary>
        [MethodImpl(Inline)]
        public static TMemory Unsettled(TMemory work, scoped in FitPlan plan) => Part(work, plan.Effects.Unsettled);

        /// <summary>Their covariance by the last sandwich or jackknife, but for a common factor.</summary>
        [MethodImpl(Inline)]
        public static Triangular Covariance(TMemory work, scoped in FitPlan plan) =>
            new(Part(work, plan.Effects.Covariance));

        /// <summary>For each, a row with L^-1 e, where e is the unit vector of its column.</summary>
        [MethodImpl(Inline)]
        public static Matrix Directions(TMemory work, scoped in FitPlan plan, Triangular factor, int order)
        {
            var directions = new Matrix(Part(work, plan.Effects.Directions), order);
            directions.Clear(plan.Settings.Effects);
            for (int s = 0; s < plan.Settings.Effects; s++)
            {
                directions[s, Design.Treatment + s] = 1;
                Cholesky.SolveLower(factor, order, directions.Row(s));
            }

            return directions;
        }

        /// <summary>Writes their values, with NaN for one that is not settled, and for all if the estimate is.</summary>
        [MethodImpl(Inline)]
        public static void Write(TMemory work, in FitPlan plan, T estimate, TMemory beta, TMemory target)
        {
            target[0] = estimate;
            for (int s = 1; s < plan.Settings.Effects; s++)
            {
                T lacking = Unsettled(work, plan)[s] + Not(IsFinite(estimate));
                target[s] = Select(lacking, double.NaN, beta[Design.Treatment + s]);
            }
        }

        /// <summary>
        /// Makes a covariance the result's, with CR2's parts. Every later correction of the estimate's variance, such as
        /// the strata's gain, is a factor, which they all share.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Keep(
            TMemory work, in FitPlan plan, in ResultLayout layout, Triangular covariance, T variance, Result result)
        {
            Part(result.Record, layout.Effects)[0] = result.Estimate;
            for (int entry = 0; entry < layout.Covariance.Length; entry++)
            {
                Part(result.Record, layout.Covariance)[entry] =
                    entry == 0 ? variance : variance * (covariance.Entries[entry] / covariance[0, 0]);
            }

            Copy(Part(work, plan.Effects.Parts), Part(result.Record, layout.Parts), plan.Effects.Parts.Length);
        }
    }
}
