namespace Crt.Kernels;

/// <summary>Each cluster's estimated influence on the effect, and the paper's robust variance.</summary>
internal static class InfluenceFunction<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>
    /// Writes each cluster's mean residual r_i, its centering term c_i, and as its contribution
    /// phi_i = (A_i - pi) / (pi (1 - pi)) w_i r_i / mean(w) + c_i. Returns s²(phi) / (m - k).
    /// </summary>
    [MethodImpl(Stage)]
    public static T Compute(TMemory work, in FitPlan plan, in Regression<T> regression, in Fit<T> fit)
    {
        int p = regression.Covariates, columns = fit.Columns, rowLength = plan.RowLength;
        T m = regression.Clusters, pi = ModelFit<T, TMemory>.Pi(plan, regression), lambda = fit.Lambda;
        T perWeight = m / Woodbury<T, TMemory>.TotalWeight(work, plan), ifTreated = perWeight / pi, ifControl = perWeight / (pi - 1);
        T perRow = plan.Settings.Has(FitFlags.FixedCentering) ? 0 : m / regression.Rows;

        // Totals also estimate mean(N), which costs (u_i - 1) times the effect; u_i - 1 is their first covariate.
        T sizeTerm = regression.Level == Level.ClusterTotals ? ModelFit<T, TMemory>.Effect(work, plan, regression) : 0;
        TMemory row = work.At(plan.Rows), beta = work.At(plan.Beta);
        TMemory residuals = work.At(plan.Residuals), terms = work.At(plan.CenteringTerms), influences = work.At(plan.Contributions);
        T sum = 0, squares = 0;
        for (int i = 0, clusters = plan.Clusters; i < clusters; i++, row = row.At(rowLength))
        {
            T size = row[Row.Size], residual = ModelFit<T, TMemory>.Residual(row, beta, p, columns, out T modification);
            T centering = size * perRow * (modification - sizeTerm * row[Row.Values]);
            T weighted = Select(row[Row.Arm], ifTreated, ifControl) * Woodbury<T, TMemory>.Weight(size, lambda);
            T influence = T.MultiplyAdd(weighted, residual, centering);
            residuals[i] = residual;
            terms[i] = centering;
            influences[i] = influence;
            sum += influence;
            squares = T.MultiplyAdd(influence, influence, squares);
        }

        return (squares - sum * sum / m) / ((m - 1) * (m - fit.Rank));
    }
}
