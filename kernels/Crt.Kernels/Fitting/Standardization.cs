namespace Crt.Kernels;

/// <summary>The standardized arm means, weighting clusters equally and by size.</summary>
internal struct ArmMeans<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>Measured from the outcome's origin.</summary>
    public T ClusterControl, ClusterTreated, IndividualControl, IndividualTreated;
}

/// <summary>
/// Model-robust standardization. With eta_i(a) the predicted cluster mean under arm a,
/// psi_i(a) = eta_i(a) + 1(A_i = a) (mean(Y_i) - eta_i(a)) / P(A = a), averaged over clusters or over individuals.
/// </summary>
internal static class Standardization<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    [MethodImpl(Stage)]
    public static void Average(TMemory work, in FitPlan plan, in Regression<T> regression, int columns, ref ArmMeans<T> means)
    {
        int p = regression.Covariates;
        T pi = ModelFit<T, TMemory>.Pi(plan, regression), perTreated = 1 / pi, perControl = 1 / (1 - pi);
        T control = 0, treated = 0, weightedControl = 0, weightedTreated = 0;
        TMemory beta = work.At(plan.Beta), row = work.At(plan.Rows), summary = work.At(plan.Summaries);
        for (int i = 0; i < plan.Clusters; i++, row = row.At(plan.RowLength), summary = summary.At(plan.SummaryLength))
        {
            T residual = ModelFit<T, TMemory>.Residual(row, beta, p, columns, out T modification);
            T arm = row[Row.Arm], effect = beta[1] + modification, untreated = row[Row.Values + p] - residual - arm * effect;
            T psi0 = untreated + Not(arm) * residual * perControl, psi1 = untreated + effect + arm * residual * perTreated;

            // The totals regression predicts u_i times the cluster's mean.
            T u = Select(row[Row.Size], summary[Summary.Size] / regression.MeanSize, 0);
            T share = Select(u, regression.Level == Level.ClusterTotals ? 1 / u : 1, 0);
            control += share * psi0;
            treated += share * psi1;
            weightedControl += share * u * psi0;
            weightedTreated += share * u * psi1;
        }

        means.ClusterControl = regression.ControlOffset + control / regression.Clusters;
        means.ClusterTreated = regression.TreatedOffset + treated / regression.Clusters;
        means.IndividualControl = regression.ControlOffset + weightedControl / regression.Clusters;
        means.IndividualTreated = regression.TreatedOffset + weightedTreated / regression.Clusters;
    }

    /// <summary>The chosen estimand, and the individual-average effect less the cluster-average one.</summary>
    [MethodImpl(Inline)]
    public static T Effect(TMemory work, in FitPlan plan, in ArmMeans<T> means, out T sizeContrast)
    {
        T origin = work[plan.Origin + plan.Covariates];
        T cluster = Contrasts<T>.Of(plan.Settings.Scale, origin, means.ClusterControl, means.ClusterTreated);
        T individual = Contrasts<T>.Of(plan.Settings.Scale, origin, means.IndividualControl, means.IndividualTreated);
        sizeContrast = individual - cluster;
        return plan.Settings.Estimand == Estimand.ClusterAverage ? cluster : individual;
    }
}

/// <summary>The comparison of two means on the scale of inference.</summary>
internal static class Contrasts<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>The difference, log ratio or log odds ratio of two means measured from an origin; NaN where it does not exist.</summary>
    [MethodImpl(Stage)]
    public static T Of(EffectScale scale, T origin, T control, T treated)
    {
        if (scale == EffectScale.Difference)
        {
            return treated - control;
        }

        // A mean that is 0 or 1 but for rounding must not pass as a tiny risk.
        T noise = 1e-12 * (T.Abs(origin) + T.Abs(control) + T.Abs(treated));
        T mean0 = origin + control, mean1 = origin + treated;
        T defined = Less(noise, Min(mean0, mean1)), ratio = mean1 / mean0;
        if (scale == EffectScale.OddsRatio)
        {
            defined *= Less(Max(mean0, mean1), 1 - noise);
            ratio *= (1 - mean0) / (1 - mean1);
        }

        return Select(defined, Elementary<T>.Log(ratio), double.NaN);
    }
}
