namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>Fits one model to prepared rows.</summary>
    internal static class ModelFit
    {
        /// <summary>Leaves the factor of M and the coefficients in the workspace.</summary>
        [MethodImpl(Inline)]
        public static void Run(
            TMemory work, in FitPlan plan, in Regression regression, Model model, Absorbed absorbed, ref Fit fit)
        {
            Begin(work, plan, regression, model, absorbed, ref fit);
            LeastSquares(work, plan, regression, model.IsMixed, ref fit);
            Optimize(work, plan, regression, model.IsMixed, ref fit);
        }

        /// <summary>Sets up the model's columns.</summary>
        [MethodImpl(Stage)]
        public static void Begin(
            TMemory work, in FitPlan plan, in Regression regression, Model model, Absorbed absorbed, ref Fit fit)
        {
            // The levels' means move with lambda, so a fit that absorbs them cannot use the size classes.
            bool absorbs = absorbed != Absorbed.Nothing;
            fit.Design = model.DesignFor(plan.Covariates);
            fit.Absorbed = absorbed;
            fit.Levels = absorbs ? Absorption.Range(work, plan, absorbed) : 0;
            fit.Classes = absorbs ? 0 : regression.Classes;
            fit.Unpooled = absorbs ? 1 : regression.Unpooled;
            Woodbury.Arrange(work, plan, fit.Design, fit.Classes);
        }

        /// <summary>
        /// Fits at lambda = 0, and settles there which columns are redundant, so that every lambda sees one model.
        /// </summary>
        [MethodImpl(Stage)]
        public static void LeastSquares(TMemory work, in FitPlan plan, in Regression regression, bool mixed, ref Fit fit)
        {
            var equations = new NormalEquations(work, plan);
            int columns = fit.Design.Columns;
            int outcome = fit.Design.Outcome;
            for (int j = 0; j <= outcome; j++)
            {
                equations.Floors[j] = RegressionRows.Floors(work, plan)[fit.Design.Variable(j)];
            }

            Woodbury.FactorWithin(work, plan, fit.Design);
            fit.WithinRss = equations.Factor[outcome, outcome];
            T withinRank = Cholesky.Rank(equations.InversePivots, columns);

            ProfiledLikelihood.Evaluate(work, plan, ref fit, 0);
            T kept = Cholesky.Rank(equations.InversePivots, columns);
            fit.Rank = fit.Absorbed == Absorbed.Nothing ? kept : kept - 1 + Absorption.Count(work, plan, fit);
            fit.ClusterRank = fit.Rank - withinRank;
            fit.Divisor = mixed && !plan.Settings.IsReml ? regression.Rows : regression.Rows - fit.Rank;

            T perfect = Not(Less(equations.Floors[outcome], fit.Rss));
            TMemory unsettled = Effects.Unsettled(work, plan);
            for (int s = 0; s < plan.Settings.Effects; s++)
            {
                unsettled[s] =
                    T.Any(Less(kept, columns)) ? Identification.Fails(work, plan, fit.Design, Design.Treatment + s) : 0;
            }

            fit.Status = Statuses.Fail(regression.Status, Saturated(regression, fit), FitStatus.TooFewClusters);
            fit.Status = Statuses.Fail(fit.Status, unsettled[0], FitStatus.NotIdentified);
            fit.Status = Statuses.Fail(fit.Status, perfect, FitStatus.PerfectFit);
            for (int j = 0; j < columns; j++)
            {
                equations.Floors[j] = Select(equations.InversePivots[j], 0, double.MaxValue);
            }
        }

        /// <summary>Moves a mixed model from least squares to the maximum of its likelihood.</summary>
        [MethodImpl(Inline)]
        public static void Optimize(TMemory work, in FitPlan plan, in Regression regression, bool mixed, ref Fit fit)
        {
            if (mixed)
            {
                // With one row per cluster the likelihood is flat in lambda, and the fit stays at least squares.
                T estimable = Less(1, regression.LargestSize);
                T floor = new NormalEquations(work, plan).Floors[fit.Design.Outcome];
                T unbounded = estimable * Not(Less(floor, fit.WithinRss));
                fit.Status = Statuses.Fail(fit.Status, unbounded, FitStatus.NoWithinVariation);
                T searching = estimable * Statuses.IsOk(fit.Status);
                GlobalSearch.Minimize(work, plan, regression.LargestSize, ref fit, searching);
            }
        }

        /// <summary>
        /// Whether the cluster-level columns fit every cluster's mean, which leaves nothing to judge them by.
        /// </summary>
        [MethodImpl(Inline)]
        private static T Saturated(in Regression regression, in Fit fit) => Not(Less(fit.ClusterRank, regression.Clusters));

        /// <summary>The coefficient of treatment.</summary>
        [MethodImpl(Inline)]
        public static T Effect(TMemory work, in FitPlan plan, in Regression regression) =>
            new NormalEquations(work, plan).Beta[Design.Treatment] + (regression.TreatedOffset - regression.ControlOffset);

        /// <summary>The probability of treatment that the variances and standardization assume.</summary>
        [MethodImpl(Inline)]
        public static T Pi(in FitPlan plan, in Regression regression) =>
            plan.Settings.Pi > 0 ? plan.Settings.Pi : regression.Treated / regression.Clusters;

        /// <summary>beta_AX' x: how far a row's predicted effect is from the coefficient.</summary>
        [MethodImpl(Inline)]
        public static T Modification(Row row, TMemory beta, Design design) =>
            Dot(beta.At(design.FirstProduct), row.Values, design.Products);

        /// <summary>A row's mean residual, but for the intercept of an absorbed level.</summary>
        [MethodImpl(Inline)]
        public static T Residual(Row row, TMemory beta, Design design, T modification)
        {
            T untreated = beta[Design.Intercept] + Dot(beta.At(Design.FirstCovariate), row.Values, design.MainEffects);
            return row.Values[design.Covariates] - untreated - row.Arm * (beta[Design.Treatment] + modification);
        }

        /// <summary>What a cluster's absorbed level adds to its prediction.</summary>
        [MethodImpl(Inline)]
        public static T LevelIntercept(TMemory work, in FitPlan plan, in Fit fit, int cluster) =>
            fit.Absorbed == Absorbed.Nothing ? 0 : Absorption.InterceptOf(work, plan, fit, cluster);

        /// <summary>
        /// The coefficients on the data's own scale, with NaN for a dropped column. ANCOVA2 keeps its covariates
        /// centered, as its definition does.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Coefficients(
            TMemory work, in FitPlan plan, in Regression regression, Design design, TMemory target)
        {
            var equations = new NormalEquations(work, plan);
            for (int j = 0; j < design.Columns; j++)
            {
                target[j] = Select(equations.InversePivots[j], equations.Beta[j], double.NaN);
            }

            TMemory origin = Summaries.Origin(work, plan);
            T level = origin[plan.Covariates] + regression.ControlOffset;
            target[Design.Intercept] += level;
            target[Design.Treatment] = Effect(work, plan, regression);
            if (regression.Level == Level.ClusterTotals)
            {
                // u (y - c) = u y - c - c (u - 1).
                target[Design.FirstCovariate] += level;
            }

            for (int c = 0; design.Products == 0 && c < design.MainEffects; c++)
            {
                T center = origin[c] + RegressionRows.Centers(work, plan)[c];
                target[Design.Intercept] -= equations.Beta[Design.FirstCovariate + c] * center;
            }
        }
    }
}
