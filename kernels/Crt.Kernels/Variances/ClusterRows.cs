namespace Crt.Kernels;

/// <summary>
/// Replaces a cluster's N_i rows by at most p + 1 with the same cross-products: one for its means, and one for each
/// column of the Cholesky factor of W_i. They span the cluster's columns, and outside that span no sandwich differs
/// from another, so the cost does not depend on N_i.
/// </summary>
internal static class ClusterRows<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>How many rows stand for each cluster.</summary>
    [MethodImpl(Inline)]
    public static int Count(in Regression<T> regression, int columns) =>
        regression.Level == Level.Individuals && columns > 2 ? regression.Covariates + 1 : 1;

    /// <summary>
    /// Writes each row as L^-1 q followed by its residual, both whitened by the working covariance. Under the inner
    /// product D^-1, the rows' products are then the cluster's block of the hat matrix.
    /// </summary>
    [MethodImpl(Stage)]
    public static void Whiten(TMemory work, in FitPlan plan, in Regression<T> regression, in Fit<T> fit, int cluster, TMemory rows, TMemory scratch)
    {
        int p = regression.Covariates, columns = fit.Columns, count = Count(regression, columns);
        TMemory row = work.At(plan.Rows + cluster * plan.RowLength);
        T root = T.Sqrt(Woodbury<T, TMemory>.Weight(row[Row.Size], fit.Lambda)), arm = row[Row.Arm];
        for (int j = 0; j < columns; j++)
        {
            int variable = Model.Variable(j, columns, p);
            T value = variable == 0 ? root : root * row[Row.Values + variable - 1];
            rows[j] = Model.TimesArm(j, columns, p) == 1 ? arm * value : value;
        }

        rows[columns] = root * work[plan.Residuals + cluster];
        if (count > 1)
        {
            WithinRows(work, plan, columns, cluster, rows.At(columns + 1), scratch);
        }

        for (int r = 0; r < count; r++)
        {
            Cholesky<T, TMemory>.SolveLower(work.At(plan.Factor), columns, rows.At(r * (columns + 1)));
        }
    }

    [MethodImpl(Stage)]
    private static void WithinRows(TMemory work, in FitPlan plan, int columns, int cluster, TMemory rows, TMemory scratch)
    {
        int p = plan.Covariates, entries = Triangle.Length(p + 1);
        TMemory summary = work.At(plan.Summaries + cluster * plan.SummaryLength), within = summary.At(Summary.Means + p + 1);
        TMemory floors = scratch, inversePivots = floors.At(p + 1), factor = inversePivots.At(p + 1);
        for (int e = 0; e < entries; e++)
        {
            factor[e] = within[e];
        }

        for (int c = 0; c <= p; c++)
        {
            floors[c] = 1e-13 * T.Abs(within[Triangle.Diagonal(c)]);
        }

        Cholesky<T, TMemory>.Factor(factor, p + 1, floors, inversePivots);
        for (int r = 0; r < p; r++, rows = rows.At(columns + 1))
        {
            T root = Select(inversePivots[r], T.Sqrt(factor[Triangle.Diagonal(r)]), 0);
            T residual = root * factor[Triangle.At(p, r)];
            for (int j = 0; j < columns; j++)
            {
                int c = Model.Variable(j, columns, p) - 1;
                T value = c < r ? 0 : c == r ? root : root * factor[Triangle.At(c, r)];
                rows[j] = Model.TimesArm(j, columns, p) == 1 ? summary[Summary.Arm] * value : value;
                residual -= work[plan.Beta + j] * rows[j];
            }

            rows[columns] = residual;
        }
    }
}
