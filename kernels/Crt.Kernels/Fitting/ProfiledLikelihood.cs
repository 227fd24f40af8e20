namespace Crt.Kernels;

/// <summary>The ML or REML deviance as a function of lambda = tau² / sigma² alone, and its slope.</summary>
internal static class ProfiledLikelihood<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>Moves the fit to lambda: factors M and solves for the coefficients.</summary>
    [MethodImpl(Stage)]
    public static void Evaluate(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, T lambda)
    {
        fit.Lambda = lambda;
        fit.Rss = Woodbury<T, TMemory>.Factor(work, plan, regression, fit.Columns, lambda);
        Cholesky<T, TMemory>.Regress(work.At(plan.Factor), fit.Columns, work.At(plan.Beta));
    }

    /// <summary>-2 log-likelihood at the current lambda: n log RSS + sum log(1 + N_i lambda) [+ log|M_QQ|] + const.</summary>
    [MethodImpl(Stage)]
    public static T Deviance(TMemory work, in FitPlan plan, in Regression<T> regression, in Fit<T> fit)
    {
        T deviance = fit.Divisor * (1 + Elementary<T>.Log(2 * Math.PI * fit.Rss / fit.Divisor));
        int entries = SizeClasses<T, TMemory>.Stride(regression.Covariates);
        TMemory moments = work.At(plan.ClassMoments);
        for (int g = 0; g < regression.Classes; g++, moments = moments.At(2 * entries))
        {
            T inflation = T.MultiplyAdd(work[plan.ClassSizes + g], fit.Lambda, 1);
            deviance += (moments[0] + moments[entries]) * Elementary<T>.LogOfNormal(inflation);
        }

        for (int j = 0; plan.Settings.Has(FitFlags.Reml) && j < fit.Columns; j++)
        {
            T inverse = work[plan.InversePivots + j];
            deviance -= Elementary<T>.LogOfNormal(Select(inverse, inverse, 1));
        }

        return deviance;
    }

    /// <summary>
    /// The deviance's slope is P - n S / RSS, with S = sum w_i² r_i², and P = sum w_i, less
    /// trace(M_QQ^-1 sum w_i² q_i q_i') under REML. Returns the ratio of the two terms, which is 1 where the slope is 0
    /// and nearly linear in lambda.
    /// </summary>
    [MethodImpl(Stage)]
    public static T SlopeRatio(TMemory work, in FitPlan plan, in Fit<T> fit, out T penalty)
    {
        TMemory squared = work.At(plan.SquaredWeights), scratch = work.At(plan.Scratch);
        T rising = Woodbury<T, TMemory>.TotalWeight(work, plan);
        for (int j = 0; plan.Settings.Has(FitFlags.Reml) && j < fit.Columns; j++)
        {
            Cholesky<T, TMemory>.Regress(work.At(plan.Factor), j, scratch);
            rising -= ResidualSquares(squared, j, scratch) * work[plan.InversePivots + j];
        }

        penalty = rising;
        T falling = fit.Divisor * ResidualSquares(squared, fit.Columns, work.At(plan.Beta));
        return T.IfLess(0, falling, Max(Min(rising * fit.Rss / falling, 1e30), 1e-30), 1e30);
    }

    /// <summary>The quadratic form in (-coefficients, 1): the sum of squares of a column's residuals.</summary>
    [MethodImpl(Inline)]
    private static T ResidualSquares(TMemory products, int column, TMemory coefficients)
    {
        TMemory last = products.At(Triangle.Length(column)), row = products;
        T sum = last[column];
        for (int a = 0; a < column; a++, row = row.At(a))
        {
            T inner = -last[a];
            for (int b = 0; b < a; b++)
            {
                inner = T.MultiplyAdd(row[b], coefficients[b], inner);
            }

            sum = T.MultiplyAdd(coefficients[a], T.MultiplyAdd(row[a], coefficients[a], inner + inner), sum);
        }

        return sum;
    }
}
