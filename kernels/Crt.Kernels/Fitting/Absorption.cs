namespace Crt.Kernels;

/// <summary>A grouping of the clusters whose levels get an intercept each, without a column each.</summary>
internal enum Absorbed
{
    Nothing,
    Strata,

    /// <summary>The categorical covariate of <see cref="FitFlags.Factor"/>.</summary>
    Factor,
}

internal readonly struct AbsorptionLayout
{
    /// <summary>The places within one level's record: the sums of w_i and w_i², then the weighted means of z_i.</summary>
    public const int Weight = 0, SquaredWeight = 1, Means = 2;

    /// <summary>Every level's record, and room for a copy of each lane's own.</summary>
    public readonly Region Levels, Fetched;

    public AbsorptionLayout(ref Layout layout, FitSettings settings, int clusters, int columns)
    {
        long record = settings.Has(FitFlags.Stratified | FitFlags.Factor) ? Means + columns + 1 : 0;
        Levels = layout.Reserve(clusters * record);
        Fetched = layout.Reserve(record);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Fits an intercept for each level of a grouping by measuring each z_i from its level's weighted mean (Frisch,
    /// Waugh and Lovell). The other coefficients, the residuals and the likelihood are those of a model with an
    /// indicator for each level, at a cost that does not grow with the levels. Column 0 stays 1: it is then orthogonal
    /// to the rest, and stands for the cluster's own level.
    /// </summary>
    internal static class Absorption
    {
        [MethodImpl(Inline)]
        public static T LevelOf(TMemory work, in FitPlan plan, Absorbed absorbed, int cluster) =>
            absorbed == Absorbed.Strata
                ? new Summaries(work, plan).StratumOf(cluster)
                : Part(work, plan.Input.Levels)[cluster];

        /// <summary>One past the highest level in any lane.</summary>
        [MethodImpl(Stage)]
        public static int Range(TMemory work, in FitPlan plan, Absorbed absorbed)
        {
            T highest = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                highest = Max(LevelOf(work, plan, absorbed, i), highest);
            }

            return T.Largest(highest) + 1;
        }

        /// <summary>Finds each level's weights and means under the fit's covariance.</summary>
        [MethodImpl(Stage)]
        public static void Average(TMemory work, in FitPlan plan, in Fit fit)
        {
            var rows = new Rows(work, plan);
            Matrix levels = Levels(work, plan, fit.Design);
            TMemory terms = new NormalEquations(work, plan).Scratch;
            TMemory z = terms.At(AbsorptionLayout.Means);
            int order = fit.Design.Columns + 1;
            levels.Clear(fit.Levels);
            for (int i = 0; i < plan.Clusters; i++)
            {
                WeighedCluster cluster = fit.Covariance.Weigh(rows, i);
                T w = cluster.Weight;
                terms[AbsorptionLayout.Weight] = w;
                terms[AbsorptionLayout.SquaredWeight] = w * w;
                cluster.Mean.Expand(fit.Design, z);
                for (int j = 0; j < order; j++)
                {
                    z[j] *= w;
                }

                levels.Add(LevelOf(work, plan, fit.Absorbed, i), 0, terms, AbsorptionLayout.Means + order);
            }

            for (int level = 0; level < fit.Levels; level++)
            {
                T weight = levels[level, AbsorptionLayout.Weight];
                T inverse = 1 / Select(weight, weight, 1);
                TMemory means = levels.Row(level).At(AbsorptionLayout.Means);
                for (int j = 0; j < order; j++)
                {
                    means[j] *= inverse;
                }
            }
        }

        /// <summary>Writes z_i as the fit regresses it: from its level's mean, if any levels are absorbed.</summary>
        [MethodImpl(Inline)]
        public static void DesignRow(TMemory work, in FitPlan plan, in Fit fit, int cluster, TMemory z)
        {
            fit.Covariance.Weigh(new Rows(work, plan), cluster).Mean.Expand(fit.Design, z);
            if (fit.Absorbed != Absorbed.Nothing)
            {
                TMemory means = MeansOf(work, plan, fit, cluster);
                for (int j = Design.Treatment, outcome = fit.Design.Outcome; j <= outcome; j++)
                {
                    z[j] -= means[j];
                }
            }
        }

        /// <summary>The sum of the w_i in a cluster's level.</summary>
        [MethodImpl(Inline)]
        public static T WeightOf(TMemory work, in FitPlan plan, in Fit fit, int cluster) =>
            Levels(work, plan, fit.Design).Get(LevelOf(work, plan, fit.Absorbed, cluster), AbsorptionLayout.Weight);

        /// <summary>
        /// What a cluster's level adds to the intercept: its mean outcome, less what the other columns predict.
        /// </summary>
        [MethodImpl(Stage)]
        public static T InterceptOf(TMemory work, in FitPlan plan, in Fit fit, int cluster)
        {
            TMemory beta = new NormalEquations(work, plan).Beta;
            TMemory means = MeansOf(work, plan, fit, cluster);
            T intercept = means[fit.Design.Outcome];
            for (int j = Design.Treatment; j < fit.Design.Columns; j++)
            {
                intercept -= beta[j] * means[j];
            }

            return intercept;
        }

        /// <summary>How many levels have a cluster.</summary>
        [MethodImpl(Stage)]
        public static T Count(TMemory work, in FitPlan plan, in Fit fit)
        {
            Matrix levels = Levels(work, plan, fit.Design);
            T count = 0;
            for (int level = 0; level < fit.Levels; level++)
            {
                count += Less(0, levels[level, AbsorptionLayout.Weight]);
            }

            return count;
        }

        /// <summary>The levels' part of log|M_QQ|: the sum of the logs of their weights.</summary>
        [MethodImpl(Stage)]
        public static T LogDeterminant(TMemory work, in FitPlan plan, in Fit fit)
        {
            Matrix levels = Levels(work, plan, fit.Design);
            T sum = 0;
            for (int level = 0; level < fit.Levels; level++)
            {
                T weight = levels[level, AbsorptionLayout.Weight];
                sum += Elementary<T>.LogOfNormal(Select(weight, weight, 1));
            }

            return sum;
        }

        /// <summary>
        /// Minus the slope of that part in lambda: over the levels, the sum of w_i² over the sum of w_i.
        /// </summary>
        [MethodImpl(Stage)]
        public static T Trace(TMemory work, in FitPlan plan, in Fit fit)
        {
            Matrix levels = Levels(work, plan, fit.Design);
            T sum = 0;
            for (int level = 0; level < fit.Levels; level++)
            {
                T weight = levels[level, AbsorptionLayout.Weight];
                sum += levels[level, AbsorptionLayout.SquaredWeight] / Select(weight, weight, 1);
            }

            return sum;
        }

        /// <summary>The weighted means of z in a cluster's level.</summary>
        [MethodImpl(Inline)]
        private static TMemory MeansOf(TMemory work, scoped in FitPlan plan, scoped in Fit fit, int cluster)
        {
            T level = LevelOf(work, plan, fit.Absorbed, cluster);
            int length = AbsorptionLayout.Means + fit.Design.Columns + 1;
            TMemory record = Levels(work, plan, fit.Design).Fetch(level, length, Part(work, plan.Absorption.Fetched));
            return record.At(AbsorptionLayout.Means);
        }

        [MethodImpl(Inline)]
        private static Matrix Levels(TMemory work, scoped in FitPlan plan, Design design) =>
            new(Part(work, plan.Absorption.Levels), AbsorptionLayout.Means + design.Columns + 1);
    }
}
