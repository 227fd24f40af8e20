namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The linear model with the same columns, in a workspace of its own. Whether a column is redundant or the effect
    /// identified does not depend on the link, so least squares settles that for every family.
    /// </summary>
    internal static class WorkingModel
    {
        /// <summary>Copies the trial's summaries, and fits by least squares to all its clusters.</summary>
        [MethodImpl(Stage)]
        public static void Begin(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, Model model, bool withinStrata, ref FitTask task,
            ref Fit linear)
        {
            TMemory working = Predictor.Working(work, plan);
            CopySummaries(work, trial, plan);
            task = default;
            task.Model = new Model(Family.Gaussian, Level.Individuals, model.Adjustment);
            Survey(work, plan, ref task, ref linear);
            if (!trial.Settings.Has(FitFlags.Stratified))
            {
                return;
            }

            // One level for all is the plain intercept, so lanes that adjust for their strata and lanes that do not
            // can share a fit.
            task.Strata.Irregular = withinStrata ? 1 : task.Strata.Irregular;
            for (int i = 0; i < trial.Clusters; i++)
            {
                Part(working, plan.Working.Input.Levels)[i] =
                    AdjustsForStrata(task) * new Summaries(work, trial)[i].Stratum;
            }

            task.Absorbed = Absorbed.Factor;
            LeastSquares(work, plan, task, task.Regression, ref linear);
        }

        /// <summary>
        /// Leaves out the clusters whose rows were all set aside, since they give a coefficient no degrees of freedom. The
        /// strata keep their intercepts and the jackknife its units.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Narrow(TMemory work, in FitPlan trial, in GeneralizedPlan plan, ref FitTask task, ref Fit linear)
        {
            CopySummaries(work, trial, plan);
            for (int i = 0; i < trial.Clusters; i++)
            {
                Summary summary = new Summaries(Predictor.Working(work, plan), plan.Working)[i];
                summary.Size *= Less(Predictor.SetAside(work, plan)[i], summary.Size);
            }

            T irregular = task.Strata.Irregular, allSmall = task.Strata.AllSmall;
            task.Absorbed = Absorbed.Nothing;
            Survey(work, plan, ref task, ref linear);
            if (trial.Settings.Has(FitFlags.Stratified))
            {
                task.Strata.Irregular = irregular;
                task.Strata.AllSmall = allSmall;
                task.Absorbed = Absorbed.Factor;
                LeastSquares(work, plan, task, task.Regression, ref linear);
            }
        }

        [MethodImpl(Inline)]
        public static T AdjustsForStrata(in FitTask task) =>
            task.Strata.Irregular * Less(task.Overlap, task.Strata.Count - 1);

        [MethodImpl(Stage)]
        public static void CopySummaries(TMemory work, in FitPlan trial, in GeneralizedPlan plan)
        {
            TMemory working = Predictor.Working(work, plan);
            Copy(Part(work, trial.Input.Origin), Part(working, plan.Working.Input.Origin), trial.Input.Origin.Length);
            Copy(Part(work, trial.Input.Records), Part(working, plan.Working.Input.Records), trial.Input.Records.Length);
            Region varying = trial.Input.VaryingCovariates;
            Copy(Part(work, varying), Part(working, plan.Working.Input.VaryingCovariates), varying.Length);
        }

        /// <summary>
        /// Fits the rows as they are prepared, and gives Newton's system their clusters and the columns that stay.
        /// </summary>
        [MethodImpl(Stage)]
        public static void LeastSquares(
            TMemory work, in GeneralizedPlan plan, in FitTask task, in Regression regression, ref Fit linear)
        {
            TMemory working = Predictor.Working(work, plan);
            ModelFit.Begin(working, plan.Working, regression, task.Model, task.Absorbed, ref linear);
            ModelFit.LeastSquares(working, plan.Working, regression, mixed: false, ref linear);
            for (int j = 0; j < linear.Design.Columns; j++)
            {
                bool replaced = j == Design.Intercept && task.Absorbed != Absorbed.Nothing;
                NewtonSystem.Floors(work, plan)[j] = replaced
                    ? double.MaxValue
                    : Select(IsKept(work, plan, j), 0, double.MaxValue);
            }

            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                Predictor.Included(work, plan)[i] = new Rows(working, plan.Working)[i].Present;
            }
        }

        /// <summary>Not 0 for a column that the last least squares kept.</summary>
        [MethodImpl(Inline)]
        public static T IsKept(TMemory work, in GeneralizedPlan plan, int column) =>
            new NormalEquations(Predictor.Working(work, plan), plan.Working).InversePivots[column];

        /// <summary>Describes the summaries' rows and strata, and fits them with one intercept.</summary>
        [MethodImpl(Stage)]
        private static void Survey(TMemory work, in GeneralizedPlan plan, ref FitTask task, ref Fit linear)
        {
            TMemory working = Predictor.Working(work, plan);
            RegressionRows.Prepare(working, plan.Working, Level.Individuals, ref task.Regression);
            bool stratified = plan.Working.Settings.Has(FitFlags.Stratified);
            T rankWithStrata = 0;
            if (stratified)
            {
                StrataCounts.Describe(working, plan.Working, ref task.Strata);
                task.Regression.Status =
                    Statuses.Fail(task.Regression.Status, Equal(task.Strata.Complete, 0), FitStatus.NotIdentified);
                rankWithStrata = TrialAnalysis.RankWithStrata(working, plan.Working, task, ref linear);
            }

            LeastSquares(work, plan, task, task.Regression, ref linear);
            task.Overlap = stratified ? linear.Rank + task.Strata.Count - 1 - rankWithStrata : 0;
        }
    }
}
