namespace Crt.Kernels;

internal readonly struct PredictorLayout
{
    public readonly Region DesignRows, Included, Local;

    /// <summary>What was subtracted from each covariate, beyond the origin.</summary>
    public readonly Region Centers;

    /// <summary>
    /// All that a search starts from or leaves: the coefficients, the effects' covariance by the model, the levels'
    /// intercepts, and the clusters' rows set aside and modes.
    /// </summary>
    public readonly Region State, Beta, Covariance, Intercepts, SetAside, Modes;

    /// <summary>Copies of the state: one for a search, and one of the fit that every refit starts from.</summary>
    public readonly Region Saved, Full;

    public PredictorLayout(ref Layout layout, FitSettings settings, int clusters, int columns, int slopes)
    {
        DesignRows = layout.Reserve(clusters * (columns + 1L));
        Included = layout.Reserve(clusters);
        Local = layout.Reserve(slopes + 1);
        Centers = layout.Reserve(columns);
        int start = layout.Length;
        Beta = layout.Reserve(columns);
        Covariance = layout.Reserve(Triangle.Length(settings.Effects));
        Intercepts = layout.Reserve(settings.Has(FitFlags.Stratified) ? clusters : 0);
        SetAside = layout.Reserve(clusters);
        Modes = layout.Reserve(
            settings.Models.Any(model => model.IsMixed) ? clusters * (InterceptLayout.Information + slopes + 1L) : 0);
        State = new Region(start, layout.Length - start);
        Saved = layout.Reserve(State.Length);
        Full = layout.Reserve(GeneralizedPlan.HasRefits(settings) ? State.Length : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The linear predictor. Within a cluster it is a + s' (x - mean(x)), over the covariates that vary, so the loops
    /// over cells see only those local coefficients, however many columns the model has.
    /// </summary>
    internal static class Predictor
    {
        /// <summary>The coefficients, for covariates that are centered at their means.</summary>
        [MethodImpl(Inline)]
        public static TMemory Beta(TMemory work, scoped in GeneralizedPlan plan) => Part(work, plan.Predictor.Beta);

        [MethodImpl(Inline)]
        public static Triangular Covariance(TMemory work, scoped in GeneralizedPlan plan) =>
            new(Part(work, plan.Predictor.Covariance));

        /// <summary>What each level adds to the intercept.</summary>
        [MethodImpl(Inline)]
        public static TMemory Intercepts(TMemory work, scoped in GeneralizedPlan plan) =>
            Part(work, plan.Predictor.Intercepts);

        /// <summary>(a, s), for the cluster that was last turned to.</summary>
        [MethodImpl(Inline)]
        public static TMemory Local(TMemory work, scoped in GeneralizedPlan plan) => Part(work, plan.Predictor.Local);

        /// <summary>Flags the clusters that have rows and are not left out.</summary>
        [MethodImpl(Inline)]
        public static TMemory Included(TMemory work, scoped in GeneralizedPlan plan) => Part(work, plan.Predictor.Included);

        /// <summary>How many of each cluster's individuals are predicted perfectly.</summary>
        [MethodImpl(Inline)]
        public static TMemory SetAside(TMemory work, scoped in GeneralizedPlan plan) => Part(work, plan.Predictor.SetAside);

        /// <summary>A cluster's means of the design's columns.</summary>
        [MethodImpl(Inline)]
        public static TMemory DesignRow(TMemory work, scoped in GeneralizedPlan plan, Design design, int cluster) =>
            new Matrix(Part(work, plan.Predictor.DesignRows), design.Columns + 1).Row(cluster);

        [MethodImpl(Inline)]
        public static TMemory Working(TMemory work, scoped in GeneralizedPlan plan) => Part(work, plan.WorkingSpace);

        /// <summary>Which covariate a slope belongs to.</summary>
        [MethodImpl(Inline)]
        public static int CovariateOf(TMemory work, in GeneralizedPlan plan, int slope) =>
            Summaries.VariableOf(Working(work, plan), plan.Working, slope);

        [MethodImpl(Inline)]
        public static T LevelOf(TMemory work, in GeneralizedPlan plan, int cluster) =>
            Absorption.LevelOf(Working(work, plan), plan.Working, Absorbed.Factor, cluster);

        /// <summary>Writes a cluster's local coefficients.</summary>
        [MethodImpl(Inline)]
        public static void TurnTo(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster) =>
            TurnTo(work, plan, fit, cluster, DesignRow(work, plan, fit.Design, cluster)[Design.Treatment]);

        /// <summary>Writes the local coefficients that a cluster would have in a given arm.</summary>
        [MethodImpl(Stage)]
        public static void TurnTo(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, T arm)
        {
            Design design = fit.Design;
            TMemory beta = Beta(work, plan), local = Local(work, plan);
            TMemory means = DesignRow(work, plan, design, cluster).At(Design.FirstCovariate);
            T untreated = beta[Design.Intercept] + Dot(beta.At(Design.FirstCovariate), means, design.MainEffects);
            T level = fit.Levels > 0 ? Intercepts(work, plan).Gather(LevelOf(work, plan, cluster)) : 0;
            T effect = beta[Design.Treatment] + Modification(work, plan, design, cluster);
            local[0] = untreated + level + new CellCluster(work, plan, cluster).Offset + arm * effect;
            for (int slope = 0; slope < fit.Slopes; slope++)
            {
                int covariate = CovariateOf(work, plan, slope);
                T product = design.Products > 0 ? arm * beta[design.FirstProduct + covariate] : 0;
                local[1 + slope] = beta[Design.FirstCovariate + covariate] + product;
            }
        }

        /// <summary>beta_AX' x: how far the effect at a cluster's means is from the coefficient.</summary>
        [MethodImpl(Inline)]
        public static T Modification(TMemory work, in GeneralizedPlan plan, Design design, int cluster) =>
            Dot(
                Beta(work, plan).At(design.FirstProduct),
                DesignRow(work, plan, design, cluster).At(Design.FirstCovariate),
                design.Products);

        /// <summary>The effect at the covariates' means over the clusters that are included.</summary>
        [MethodImpl(Stage)]
        public static T Effect(TMemory work, in GeneralizedPlan plan, Design design)
        {
            T weights = 0, modification = 0;
            for (int i = 0; design.Products > 0 && i < plan.Working.Clusters; i++)
            {
                T weight = Included(work, plan)[i] * new CellCluster(work, plan, i).Weight;
                weights += weight;
                modification += weight * Modification(work, plan, design, i);
            }

            return Beta(work, plan)[Design.Treatment] + Select(weights, modification / weights, 0);
        }

        /// <summary>Keeps the state of the flagged lanes.</summary>
        [MethodImpl(Stage)]
        public static void Save(TMemory work, in GeneralizedPlan plan, T flag)
        {
            TMemory state = Part(work, plan.Predictor.State), saved = Part(work, plan.Predictor.Saved);
            for (int e = 0; e < plan.Predictor.State.Length; e++)
            {
                saved[e] = Select(flag, state[e], saved[e]);
            }
        }

        [MethodImpl(Inline)]
        public static void Restore(TMemory work, in GeneralizedPlan plan) =>
            Copy(Part(work, plan.Predictor.Saved), Part(work, plan.Predictor.State), plan.Predictor.State.Length);
    }
}
