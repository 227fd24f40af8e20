namespace Crt.Kernels;

/// <summary>Fits one estimator to a prepared level.</summary>
internal static class ModelFit<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>Leaves the factor of M and the coefficients in the workspace.</summary>
    [MethodImpl(Stage)]
    public static void Run(TMemory work, in FitPlan plan, in Regression<T> regression, int estimator, ref Fit<T> fit)
    {
        int p = regression.Covariates, columns = 2 + Model.Adjustment(estimator) * p;
        bool mixed = Model.IsMixed(estimator);
        TMemory floors = work.At(plan.Floors);
        for (int j = 0; j <= columns; j++)
        {
            floors[j] = work[plan.VariableFloors + Model.Variable(j, columns, p)];
        }

        fit.Columns = columns;
        if (mixed)
        {
            fit.WithinRss = Woodbury<T, TMemory>.FactorWithin(work, plan, regression, columns);
        }

        // Which columns are redundant is settled at lambda = 0, so that every lambda sees the same model.
        ProfiledLikelihood<T, TMemory>.Evaluate(work, plan, regression, ref fit, 0);
        T rank = 0;
        for (int j = 0; j < columns; j++)
        {
            T kept = Less(0, work[plan.InversePivots + j]);
            rank += kept;
            floors[j] = Select(kept, 0, double.MaxValue);
        }

        fit.Rank = rank;
        fit.Divisor = mixed && !plan.Settings.Has(FitFlags.Reml) ? regression.Rows : regression.Rows - rank;
        fit.Status = Statuses.Fail(regression.Status, Not(Less(rank, regression.Clusters)), FitStatus.TooFewClusters);
        fit.Status = Statuses.Fail(fit.Status, Not(Less(floors[columns], fit.Rss)), FitStatus.PerfectFit);
        if (mixed)
        {
            // With one row per cluster the likelihood is flat in lambda, and the fit stays at least squares.
            T replicated = Less(1, regression.LargestSize);
            fit.Status = Statuses.Fail(fit.Status, replicated * Not(Less(floors[columns], fit.WithinRss)), FitStatus.NoWithinVariation);
            GlobalSearch<T, TMemory>.Minimize(work, plan, regression, ref fit, replicated * Statuses.IsOk(fit.Status));
        }
    }

    /// <summary>The coefficient of treatment.</summary>
    [MethodImpl(Inline)]
    public static T Effect(TMemory work, in FitPlan plan, in Regression<T> regression) =>
        work[plan.Beta + 1] + (regression.TreatedOffset - regression.ControlOffset);

    /// <summary>The probability of treatment that the variances and standardization assume.</summary>
    [MethodImpl(Inline)]
    public static T Pi(in FitPlan plan, in Regression<T> regression) =>
        plan.Settings.Pi > 0 ? plan.Settings.Pi : regression.Treated / regression.Clusters;

    /// <summary>A row's mean residual, and beta_AX' x: how far its predicted effect is from the coefficient.</summary>
    [MethodImpl(Inline)]
    public static T Residual(TMemory row, TMemory beta, int p, int columns, out T modification)
    {
        T residual = row[Row.Values + p] - beta[0], interaction = 0;
        if (columns > 2)
        {
            for (int c = 0; c < p; c++)
            {
                residual -= beta[2 + c] * row[Row.Values + c];
            }

            for (int c = 2 + p; c < columns; c++)
            {
                interaction = T.MultiplyAdd(beta[c], row[c - p], interaction);
            }
        }

        modification = interaction;
        return residual - row[Row.Arm] * (beta[1] + interaction);
    }

    /// <summary>
    /// The coefficients on the data's own scale, with NaN for a dropped column. ANCOVA2 keeps its covariates centered,
    /// as its definition does.
    /// </summary>
    [MethodImpl(Stage)]
    public static void Coefficients(TMemory work, in FitPlan plan, in Regression<T> regression, int estimator, int columns, TMemory target)
    {
        for (int j = 0; j < columns; j++)
        {
            target[j] = Select(work[plan.InversePivots + j], work[plan.Beta + j], double.NaN);
        }

        T level = work[plan.Origin + plan.Covariates] + regression.ControlOffset;
        target[0] += level;
        target[1] = Effect(work, plan, regression);
        if (regression.Level == Level.ClusterTotals)
        {
            // u (y - c) = u y - c - c (u - 1).
            target[2] += level;
        }

        for (int c = 0; Model.Adjustment(estimator) == 1 && c < plan.Covariates; c++)
        {
            target[0] -= work[plan.Beta + 2 + c] * (work[plan.Origin + c] + work[plan.Centers + c]);
        }
    }
}
