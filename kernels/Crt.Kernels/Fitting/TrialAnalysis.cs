namespace Crt.Kernels;

/// <summary>From a trial's summaries to the results of every wanted estimator.</summary>
internal static class TrialAnalysis<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>Analyzes each lane's trial. A lane that comes with a failure keeps it.</summary>
    [MethodImpl(Stage)]
    public static void Run(TMemory work, in FitPlan plan, T status)
    {
        var regression = default(Regression<T>);
        int slot = 0;
        for (int level = 0; level < Model.Levels; level++)
        {
            int firstSlot = slot;
            for (int estimator = Model.FirstOf(level); estimator < Model.EndOf(level); estimator++)
            {
                if (plan.Settings.Wants(estimator))
                {
                    if (slot == firstSlot)
                    {
                        RegressionRows<T, TMemory>.Prepare(work, plan, (Level)level, -1, ref regression);
                        regression.Status = Select(status, status, regression.Status);
                    }

                    Estimate(work, plan, regression, estimator, slot++);
                }
            }

            if (slot > firstSlot && plan.Settings.Variance == Variance.Jackknife)
            {
                Jackknife<T, TMemory>.Run(work, plan, regression);
            }
        }
    }

    /// <summary>Writes a fit's status, effect and robust variance, before any strata are taken into account.</summary>
    [MethodImpl(Stage)]
    public static void RobustVariance(TMemory work, in FitPlan plan, in Regression<T> regression, in Fit<T> fit, TMemory result)
    {
        result[Field.Status] = fit.Status;
        result[Field.Estimate] = ModelFit<T, TMemory>.Effect(work, plan, regression);
        result[Field.RobustVariance] = InfluenceFunction<T, TMemory>.Compute(work, plan, regression, fit);
        result[Field.RobustDf] = regression.Clusters - fit.Rank;
    }

    [MethodImpl(Stage)]
    private static void Estimate(TMemory work, in FitPlan plan, in Regression<T> regression, int estimator, int slot)
    {
        TMemory result = work.At(slot * plan.ResultLength);
        var fit = default(Fit<T>);
        ModelFit<T, TMemory>.Run(work, plan, regression, estimator, ref fit);
        for (int field = 0; field < Field.Count; field++)
        {
            result[field] = double.NaN;
        }

        RobustVariance(work, plan, regression, fit, result);
        bool mixed = Model.IsMixed(estimator);
        Variance variance = plan.Settings.Variance;
        T df = regression.Clusters - fit.Rank, model = ModelVariance<T, TMemory>.Compute(work, plan, fit);
        result[Field.ModelVariance] = mixed && variance == Variance.ModelDf ? model * regression.Clusters / df : model;
        result[Field.ModelDf] = df;
        result[Field.Culprit] = 0;
        if (plan.Settings.Has(FitFlags.Details))
        {
            ModelFit<T, TMemory>.Coefficients(work, plan, regression, estimator, fit.Columns, result.At(Field.Count));
            for (int i = 0; i < plan.Clusters; i++)
            {
                result[Field.Count + plan.MostColumns + i] = work[plan.Contributions + i];
            }
        }

        if (variance >= Variance.Cr0)
        {
            // A lone cluster is fitted exactly by its arm's mean, so no correction can recover its variance.
            T lone = Less(Min(regression.Treated, regression.Clusters - regression.Treated), variance == Variance.Cr0 ? 0.0 : 2.0);
            result[Field.Status] = Statuses.Fail(fit.Status, lone, FitStatus.TooFewClusters);
            if (variance != Variance.Jackknife)
            {
                Sandwich<T, TMemory>.Compute(work, plan, regression, fit, result);
            }
        }

        if (plan.Settings.Has(FitFlags.Stratified))
        {
            T absorbed = Stratification<T, TMemory>.AbsorbedCovariates(work, plan, regression, fit.Columns);
            if (variance == Variance.Jackknife)
            {
                Jackknife<T, TMemory>.RefitsOf(work, plan, slot)[2 * plan.Clusters] = absorbed;
            }
            else
            {
                Stratification<T, TMemory>.Apply(work, plan, regression, absorbed, result);
            }
        }

        if (plan.Settings.Estimand != Estimand.Coefficient)
        {
            Standardize(work, plan, regression, fit.Columns, result);
        }

        if (mixed)
        {
            VarianceComponents(work, plan, regression, ref fit, result);
        }
    }

    [MethodImpl(Stage)]
    private static void Standardize(TMemory work, in FitPlan plan, in Regression<T> regression, int columns, TMemory result)
    {
        var means = default(ArmMeans<T>);
        Standardization<T, TMemory>.Average(work, plan, regression, columns, ref means);
        T effect = Standardization<T, TMemory>.Effect(work, plan, means, out T contrast), origin = work[plan.Origin + plan.Covariates];
        bool byCluster = plan.Settings.Estimand == Estimand.ClusterAverage;
        result[Field.Status] = Statuses.Fail(result[Field.Status], Not(IsFinite(effect)), FitStatus.UndefinedScale);
        result[Field.Estimate] = effect;
        result[Field.SizeContrast] = contrast;
        result[Field.ControlMean] = origin + (byCluster ? means.ClusterControl : means.IndividualControl);
        result[Field.TreatedMean] = origin + (byCluster ? means.ClusterTreated : means.IndividualTreated);
        result[Field.ModelVariance] = double.NaN;
    }

    [MethodImpl(Inline)]
    private static void VarianceComponents(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, TMemory result)
    {
        T sigma2 = fit.Rss / fit.Divisor;
        result[Field.Sigma2] = sigma2;
        result[Field.Tau2] = sigma2 * fit.Lambda;
        if (plan.Settings.Has(FitFlags.LogLikelihood))
        {
            result[Field.LogLikelihood] = -0.5 * ProfiledLikelihood<T, TMemory>.Deviance(work, plan, regression, fit);
        }

        if (plan.Settings.IccCutoff > 0)
        {
            IccInterval<T, TMemory>.Compute(work, plan, regression, ref fit, result);
        }
    }
}
