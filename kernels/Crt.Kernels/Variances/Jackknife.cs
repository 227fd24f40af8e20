namespace Crt.Kernels;

/// <summary>Leaves out each cluster in turn and refits everything: the centering, lambda and the share treated.</summary>
internal static class Jackknife<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>One estimator's refits: m estimates, m size contrasts, and the covariates that the strata absorb.</summary>
    [MethodImpl(Inline)]
    public static TMemory RefitsOf(TMemory work, in FitPlan plan, int slot) => work.At(plan.Refits + slot * (2 * plan.Clusters + 1));

    /// <summary>Replaces the variance of each of a level's estimators, whose full fits have been written.</summary>
    [MethodImpl(Stage)]
    public static void Run(TMemory work, in FitPlan plan, in Regression<T> full)
    {
        int level = (int)full.Level, m = plan.Clusters, together = plan.Settings.Has(FitFlags.SharedTrial) ? T.Width : 1;
        var regression = default(Regression<T>);
        for (int first = 0; first < m; first += together)
        {
            RegressionRows<T, TMemory>.Prepare(work, plan, full.Level, together > 1 ? T.Indices + first : first, ref regression);
            for (int estimator = Model.FirstOf(level); estimator < Model.EndOf(level); estimator++)
            {
                if (plan.Settings.Wants(estimator))
                {
                    T estimate = Refit(work, plan, regression, estimator, out T contrast);
                    TMemory refits = RefitsOf(work, plan, plan.Settings.Slot(estimator)).At(first);
                    for (int lane = 0; lane < together && first + lane < m; lane++)
                    {
                        refits[lane] = together > 1 ? T.Element(estimate, lane) : estimate;
                        refits[m + lane] = together > 1 ? T.Element(contrast, lane) : contrast;
                    }
                }
            }
        }

        for (int slot = plan.Settings.Slot(Model.FirstOf(level)); slot < plan.Settings.Slot(Model.EndOf(level)); slot++)
        {
            Combine(work, plan, full, RefitsOf(work, plan, slot), work.At(slot * plan.ResultLength));
        }
    }

    /// <summary>The estimate without one cluster, or NaN. A refit that leaves no residual still has an estimate.</summary>
    [MethodImpl(Stage)]
    private static T Refit(TMemory work, in FitPlan plan, in Regression<T> regression, int estimator, out T contrast)
    {
        var fit = default(Fit<T>);
        ModelFit<T, TMemory>.Run(work, plan, regression, estimator, ref fit);
        T estimate = ModelFit<T, TMemory>.Effect(work, plan, regression);
        contrast = 0;
        if (plan.Settings.Estimand != Estimand.Coefficient)
        {
            var means = default(ArmMeans<T>);
            Standardization<T, TMemory>.Average(work, plan, regression, fit.Columns, ref means);
            estimate = Standardization<T, TMemory>.Effect(work, plan, means, out contrast);
        }

        T usable = Statuses.IsOk(fit.Status) + Equal(fit.Status, (int)FitStatus.PerfectFit) + Equal(fit.Status, (int)FitStatus.ConstantOutcome);
        return Select(usable, estimate, double.NaN);
    }

    [MethodImpl(Stage)]
    private static void Combine(TMemory work, in FitPlan plan, in Regression<T> full, TMemory refits, TMemory result)
    {
        T culprit = 0;
        for (int i = plan.Clusters - 1; i >= 0; i--)
        {
            culprit = Select(Present(work, plan, i) * Not(IsFinite(refits[i])), i + 1, culprit);
        }

        result[Field.Status] = Statuses.Fail(result[Field.Status], culprit, FitStatus.RefitFailed);
        result[Field.Culprit] = culprit;
        result[Field.SizeVariance] = Spread(work, plan, full.Clusters, refits.At(plan.Clusters));
        result[Field.RobustVariance] = Spread(work, plan, full.Clusters, refits);
        result[Field.RobustDf] = full.Clusters - 1;
        for (int i = 0; plan.Settings.Has(FitFlags.Details) && plan.Settings.Estimand != Estimand.Coefficient && i < plan.Clusters; i++)
        {
            // A standardized estimate has no closed-form influence here, so its jackknife values stand in.
            result[Field.Count + plan.MostColumns + i] = (full.Clusters - 1) * work[plan.Contributions + i];
        }

        if (plan.Settings.Has(FitFlags.Stratified))
        {
            Stratification<T, TMemory>.Apply(work, plan, full, refits[2 * plan.Clusters], result);
        }
    }

    /// <summary>(m - 1) / m times the sum of squares about the mean. The deviations become the contributions.</summary>
    [MethodImpl(Stage)]
    private static T Spread(TMemory work, in FitPlan plan, T m, TMemory values)
    {
        T sum = 0, squares = 0;
        for (int i = 0; i < plan.Clusters; i++)
        {
            sum += Select(Present(work, plan, i), values[i], 0);
        }

        for (int i = 0; i < plan.Clusters; i++)
        {
            T deviation = Select(Present(work, plan, i), sum / m - values[i], 0);
            work[plan.Contributions + i] = deviation;
            squares += deviation * deviation;
        }

        return squares * (m - 1) / m;
    }

    [MethodImpl(Inline)]
    private static T Present(TMemory work, in FitPlan plan, int cluster) =>
        Min(work[plan.Summaries + cluster * plan.SummaryLength + Summary.Size], 1);
}
