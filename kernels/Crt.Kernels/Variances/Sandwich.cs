namespace Crt.Kernels;

internal readonly struct SandwichLayout
{
    public readonly ClusterRowsLayout ClusterRows;
    public readonly SatterthwaiteLayout Satterthwaite;
    public readonly Region Contributions, Weights, Loadings, Matrix, Vectors, WithinByArm;

    public SandwichLayout(ref Layout layout, FitSettings settings, TrialShape shape, int columns)
    {
        bool wanted = settings.Method.Has(VarianceTraits.Sandwich | VarianceTraits.MixedModelTest)
            || settings.Has(FitFlags.Recommended | FitFlags.Stratified);
        int count = wanted ? shape.Varying + 1 : 0;
        int order = wanted ? columns : 0;
        ClusterRows = new ClusterRowsLayout(ref layout, count, order);
        Satterthwaite = new SatterthwaiteLayout(ref layout, settings, shape.Clusters, order);
        Contributions = layout.Reserve(settings.Effects);
        Weights = layout.Reserve(settings.Effects * count);
        Loadings = layout.Reserve(count);
        Matrix = layout.Reserve(Triangle.Length(count));
        Vectors = layout.Reserve(count * count);
        WithinByArm = layout.Reserve(wanted ? 2 * (columns + 1) : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// CR0, CR2 and CR3. In whitened coordinates a cluster contributes g' r + c_i / m, where r is its residuals and g
    /// starts as its rows' weights a in the estimate. With H its block of the hat matrix and F its working covariance,
    /// CR0 keeps g = a, CR3 takes (I - H)^-1 a, and CR2 takes F (F (I - H) F)^-1/2 a (Bell and McCaffrey, 2002, in the
    /// form of Pustejovsky and Tipton, 2018). Where leverage is 1 the inverses are Moore-Penrose.
    /// </summary>
    internal static class Sandwich
    {
        private const double FullLeverage = 1e-9;

        /// <summary>Replaces the contributions and the effects' covariance. Only CR2 sets the degrees of freedom.</summary>
        [MethodImpl(Stage)]
        public static void Compute(
            TMemory work,
            in FitPlan plan,
            in Regression regression,
            in Fit fit,
            VarianceTraits kind,
            ref VarianceEstimate estimate)
        {
            bool tries = kind.Has(VarianceTraits.BiasReduced) && fit.Absorbed == Absorbed.Nothing && plan.Settings.Effects == 1;
            T left = tries ? ClosedFormCr2.Compute(work, plan, regression, fit, ref estimate) : 1;
            if (T.Any(left))
            {
                Sum(work, plan, regression, fit, kind, left, ref estimate);
            }
        }

        /// <summary>The general method, whose results are kept in the lanes flagged <paramref name="wanted"/>.</summary>
        [MethodImpl(Stage)]
        private static void Sum(
            TMemory work,
            in FitPlan plan,
            in Regression regression,
            in Fit fit,
            VarianceTraits kind,
            T wanted,
            ref VarianceEstimate estimate)
        {
            int k = fit.Design.Columns, effects = plan.Settings.Effects;
            var centering = new CenteringTerm(work, plan, regression);
            Matrix rows = ClusterRows.Of(work, plan, fit.Design), directions = Begin(work, plan, fit);
            TMemory own = Part(work, plan.Sandwich.Contributions);
            Triangular covariance = Effects.Covariance(work, plan);
            Fill(covariance.Entries, Triangle.Length(effects), 0);
            bool reduced = kind.Has(VarianceTraits.BiasReduced);
            var moments = default(Satterthwaite);
            T culprit = 0, perCluster = 1 / regression.Clusters;
            for (int i = 0; i < plan.Clusters; i++)
            {
                WeighedCluster cluster = fit.Covariance.Weigh(new Rows(work, plan), i);
                int count = ClusterRows.Whiten(work, plan, regression, fit, i);
                var weights = new Matrix(Part(work, plan.Sandwich.Weights), count);
                for (int s = 0; s < effects; s++)
                {
                    for (int r = 0; r < count; r++)
                    {
                        weights[s, r] = Dot(rows.Row(r), directions.Row(s), k);
                    }
                }

                if (kind.Has(VarianceTraits.SmallSample))
                {
                    T least = FullLeverage * Dot(directions.Row(0), directions.Row(0), k);
                    T matters = fit.Absorbed == Absorbed.Strata ? Less(least, Dot(weights.Row(0), weights.Row(0), count)) : 1;
                    T singular = Correct(work, plan, fit.Design, count, reduced ? cluster.Inflation : 1, reduced);
                    culprit = Select(culprit, culprit, singular * matters * (i + 1));
                }

                T modification = ModelFit.Modification(cluster.Mean, new NormalEquations(work, plan).Beta, fit.Design);
                for (int s = 0; s < effects; s++)
                {
                    T contribution = s == 0 ? centering.Of(cluster.Mean, modification) * perCluster : 0;
                    for (int r = 0; r < count; r++)
                    {
                        contribution = T.MultiplyAdd(weights[s, r], rows[r, k], contribution);
                    }

                    own[s] = contribution;
                    for (int t = 0; t <= s; t++)
                    {
                        covariance[s, t] = T.MultiplyAdd(contribution, own[t], covariance[s, t]);
                    }
                }

                if (plan.Influence.Contributions.Length > 0)
                {
                    TMemory contributions = InfluenceFunction.Contributions(work, plan);
                    contributions[i] = Select(wanted, regression.Clusters * own[0], contributions[i]);
                }

                if (reduced)
                {
                    Satterthwaite.Add(work, plan, fit, i, count, ref moments);
                }
            }

            estimate.Variance = Select(wanted, covariance[0, 0], estimate.Variance);
            estimate.Culprit = Select(wanted, culprit, 0);
            estimate.DegreesOfFreedom = Select(reduced ? wanted : 0, moments.DegreesOfFreedom, estimate.DegreesOfFreedom);
        }

        /// <summary>
        /// Readies the whitening and Satterthwaite's sums. A whitened row times an effect's direction is its weight a.
        /// </summary>
        [MethodImpl(Inline)]
        public static Matrix Begin(TMemory work, scoped in FitPlan plan, scoped in Fit fit)
        {
            var equations = new NormalEquations(work, plan);
            Matrix directions = Effects.Directions(work, plan, equations.Factor, fit.Design.Columns);
            for (int j = 0; j < fit.Design.Columns; j++)
            {
                T scale = ClusterRows.Scales(work, plan)[j] = T.Sqrt(equations.InversePivots[j]);
                for (int s = 0; s < plan.Settings.Effects; s++)
                {
                    directions[s, j] *= scale;
                }
            }

            Satterthwaite.Begin(work, plan, fit);
            return directions;
        }

        /// <summary>
        /// Turns each effect's weights a into g, and flags the lanes where the cluster has leverage 1. F is the identity
        /// but for the mean's row, where it is <paramref name="inflation"/>.
        /// </summary>
        [MethodImpl(Stage)]
        private static T Correct(TMemory work, in FitPlan plan, Design design, int count, T inflation, bool byRoot)
        {
            Matrix rows = ClusterRows.Of(work, plan, design);
            var matrix = new Triangular(Part(work, plan.Sandwich.Matrix));
            for (int r = 0; r < count; r++)
            {
                for (int s = 0; s <= r; s++)
                {
                    T entry = (r == s ? 1.0 : 0.0) - Dot(rows.Row(r), rows.Row(s), design.Columns);
                    matrix[r, s] = r == 0 ? entry * inflation * inflation : s == 0 ? entry * inflation : entry;
                }
            }

            SymmetricEigen.Decompose(matrix, count, Part(work, plan.Sandwich.Vectors));
            var vectors = new Matrix(Part(work, plan.Sandwich.Vectors), count);
            TMemory loadings = Part(work, plan.Sandwich.Loadings);
            T singular = 0;
            for (int s = 0; s < plan.Settings.Effects; s++)
            {
                TMemory weights = new Matrix(Part(work, plan.Sandwich.Weights), count).Row(s);
                for (int j = 0; j < count; j++)
                {
                    T value = matrix[j, j];
                    T onMean = vectors[j, 0] * vectors[j, 0];
                    T vanishes = Less(value, FullLeverage * (1 + onMean * (inflation * inflation - 1)));
                    T divisor = byRoot ? T.Sqrt(value) : value;
                    loadings[j] = Select(vanishes, 0, Dot(vectors.Row(j), weights, count) / divisor);
                    singular = Max(singular, vanishes);
                }

                for (int r = 0; r < count; r++)
                {
                    T weight = 0;
                    for (int j = 0; j < count; j++)
                    {
                        weight = T.MultiplyAdd(vectors[j, r], loadings[j], weight);
                    }

                    weights[r] = r == 0 ? inflation * weight : weight;
                }
            }

            return singular;
        }
    }
}
