namespace Crt.Kernels;

/// <summary>How much of a model's results is wanted.</summary>
internal enum Depth
{
    /// <summary>The estimate and its robust variance, for a permutation test.</summary>
    Statistic,

    /// <summary>The estimand and the chosen variance.</summary>
    StandardError,

    /// <summary>All that the settings ask for.</summary>
    Full,
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>One model, and what is known of the trial that it is fitted to.</summary>
    internal struct FitTask
    {
        public Regression Regression;
        public StrataDesign Strata;

        /// <summary>How many of the model's covariate columns are functions of the stratum.</summary>
        public T Overlap;

        public Model Model;
        public Absorbed Absorbed;
    }

    /// <summary>From a reduced trial to the results of every model, and how the linear models get theirs.</summary>
    internal static class TrialAnalysis
    {
        /// <summary>Analyzes the given trials that were loaded into the lanes.</summary>
        [MethodImpl(Inline)]
        public static void RunGiven<TFamily>(TMemory work, in FitPlan plan, in TFamily family)
            where TFamily : unmanaged, IFamily<TFamily> =>
            Run(work, plan, family, TFamily.Reduce<T, TMemory>(work, plan, family));

        /// <summary>Analyzes each lane's trial. A lane that comes with a failure keeps it.</summary>
        [MethodImpl(Stage)]
        public static void Run<TFamily>(TMemory work, in FitPlan plan, in TFamily family, T status)
            where TFamily : unmanaged, IFamily<TFamily>
        {
            var task = default(FitTask);
            for (int slot = 0; slot < plan.Settings.Models.Count; slot++)
            {
                Depth depth = plan.Settings.Has(FitFlags.Statistic) ? Depth.Statistic
                    : slot < plan.Settings.Models.Count - plan.Settings.Auxiliary ? Depth.Full
                    : Depth.StandardError;
                TFamily.Estimate(work, plan, family, slot, status, depth, ref task, Result.Of(work, plan, slot));
            }
        }

        /// <summary>Takes up the next model, preparing its rows unless the one before it had the same.</summary>
        [MethodImpl(Stage)]
        public static void TurnTo(TMemory work, in FitPlan plan, int slot, T status, ref FitTask task)
        {
            task.Model = plan.Settings.Models[slot];
            if (slot > 0 && task.Model.Rows == task.Regression.Level)
            {
                return;
            }

            RegressionRows.Prepare(work, plan, task.Model.Rows, ref task.Regression);
            task.Regression.Status = Select(status, status, task.Regression.Status);
            if (plan.Settings.Has(FitFlags.Stratified))
            {
                StrataCounts.Describe(work, plan, ref task.Strata);
                T incomparable = Equal(task.Strata.Complete, 0);
                task.Regression.Status = Statuses.Fail(task.Regression.Status, incomparable, FitStatus.NotIdentified);
            }
        }

        /// <summary>
        /// Fits the model as it stands; and with an intercept for each stratum, in the lanes that need that.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Estimate(TMemory work, in FitPlan plan, ref FitTask task, Depth depth, Result result)
        {
            bool stratified = plan.Settings.Has(FitFlags.Stratified);
            bool hasFactor = plan.Settings.Has(FitFlags.Factor) && task.Model.Adjustment != Adjustment.None;
            bool mayOverlap = stratified && !hasFactor && task.Model.DesignFor(plan.Covariates).MainEffects > 0;
            var fit = default(Fit);
            T rankWithStrata = mayOverlap ? RankWithStrata(work, plan, task, ref fit) : 0;

            task.Absorbed = hasFactor ? Absorbed.Factor : Absorbed.Nothing;
            ModelFit.Run(work, plan, task.Regression, task.Model, task.Absorbed, ref fit);

            // A factor is only ever given if it tells the strata apart.
            T contrasts = task.Strata.Count - 1;
            task.Overlap = mayOverlap ? fit.Rank + contrasts - rankWithStrata : hasFactor ? contrasts : 0;
            T adjusts = task.Strata.Irregular * Less(task.Overlap, contrasts);
            if (T.Any(Not(adjusts)))
            {
                Inference.Report(work, plan, task, depth, ref fit, result);
            }

            if (T.Any(adjusts))
            {
                var adjusted = new Result(Part(work, plan.Strata.Adjusted));
                task.Absorbed = Absorbed.Strata;
                ModelFit.Run(work, plan, task.Regression, task.Model, task.Absorbed, ref fit);
                Inference.Report(work, plan, task, depth, ref fit, adjusted);
                result.Take(adjusts, adjusted, plan.Results.Stride);
            }
        }

        [MethodImpl(Inline)]
        public static T RankWithStrata(TMemory work, in FitPlan plan, in FitTask task, ref Fit fit)
        {
            ModelFit.Begin(work, plan, task.Regression, task.Model, Absorbed.Strata, ref fit);
            ModelFit.LeastSquares(work, plan, task.Regression, mixed: false, ref fit);
            return fit.Rank;
        }
    }
}
