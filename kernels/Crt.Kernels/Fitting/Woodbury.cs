namespace Crt.Kernels;

/// <summary>
/// Generalized least squares under exchangeable covariance, with no N by N matrix. By Woodbury's identity,
/// (Q, y)' (I + lambda 11')^-1 (Q, y) summed over clusters is M = sum W_i + sum w_i z_i z_i', where z_i holds the means.
/// </summary>
internal static class Woodbury<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>w = N / (1 + N lambda): the precision of a cluster's mean, in units of 1 / sigma².</summary>
    [MethodImpl(Inline)]
    public static T Weight(T size, T lambda) => size / T.MultiplyAdd(size, lambda, 1);

    /// <summary>The sum of the weights at the last lambda.</summary>
    [MethodImpl(Inline)]
    public static T TotalWeight(TMemory work, in FitPlan plan) => work[plan.Moments];

    /// <summary>Factors M at lambda, and returns its last pivot: the residual sum of squares.</summary>
    [MethodImpl(Inline)]
    public static T Factor(TMemory work, in FitPlan plan, in Regression<T> regression, int columns, T lambda)
    {
        Weigh(work, plan, regression, columns, lambda, regression.Classes);
        return FactorMoments(work, plan, regression.Covariates, columns);
    }

    /// <summary>The residual sum of squares from the W_i alone.</summary>
    [MethodImpl(Inline)]
    public static T FactorWithin(TMemory work, in FitPlan plan, in Regression<T> regression, int columns)
    {
        Weigh(work, plan, regression, columns, 0, 0);
        return FactorMoments(work, plan, regression.Covariates, columns);
    }

    /// <summary>Four sums for each product of (1, x, y): weighted by w, then by w², over all clusters and the treated.</summary>
    [MethodImpl(Stage)]
    private static void Weigh(TMemory work, in FitPlan plan, in Regression<T> regression, int columns, T lambda, int classes)
    {
        TMemory weights = work.At(plan.ClassWeights), sizes = work.At(plan.ClassSizes);
        for (int g = 0; g < classes; g++)
        {
            T weight = Weight(sizes[g], lambda);
            weights[2 * g] = weight;
            weights[2 * g + 1] = weight * weight;
        }

        int outcome = regression.Covariates + 1, entries = SizeClasses<T, TMemory>.Stride(regression.Covariates), step = columns == 2 ? outcome : 1;
        TMemory classMoments = work.At(plan.ClassMoments), within = work.At(plan.Within), moments = work.At(plan.Moments);
        for (int a = 0; a <= outcome; a += step)
        {
            for (int e = Triangle.Length(a), last = e + a; e <= last; e += step)
            {
                T control = 0, treated = 0, controlSquared = 0, treatedSquared = 0;
                TMemory source = classMoments.At(e), weight = weights;
                for (int g = classes; g > 0; g--, source = source.At(2 * entries), weight = weight.At(2))
                {
                    T inControl = source[0], inTreated = source[entries], w = weight[0], squared = weight[1];
                    control = T.MultiplyAdd(w, inControl, control);
                    treated = T.MultiplyAdd(w, inTreated, treated);
                    controlSquared = T.MultiplyAdd(squared, inControl, controlSquared);
                    treatedSquared = T.MultiplyAdd(squared, inTreated, treatedSquared);
                }

                TMemory sums = moments.At(4 * e), inside = within.At(2 * e);
                sums[0] = control + treated + inside[0];
                sums[1] = treated + inside[1];
                sums[2] = controlSquared + treatedSquared;
                sums[3] = treatedSquared;
            }
        }
    }

    /// <summary>Arranges the sums as M and as sum w_i² z_i z_i', and factors M. A product with A sums over the treated.</summary>
    [MethodImpl(Stage)]
    private static T FactorMoments(TMemory work, in FitPlan plan, int p, int columns)
    {
        TMemory moments = work.At(plan.Moments), matrix = work.At(plan.Factor), squared = work.At(plan.SquaredWeights);
        for (int a = 0; a <= columns; a++)
        {
            int variable = Model.Variable(a, columns, p), timesArm = Model.TimesArm(a, columns, p);
            for (int b = 0; b <= a; b++, matrix = matrix.At(1), squared = squared.At(1))
            {
                int entry = Triangle.At(variable, Model.Variable(b, columns, p));
                TMemory sums = moments.At(4 * entry + (timesArm | Model.TimesArm(b, columns, p)));
                matrix[0] = sums[0];
                squared[0] = sums[2];
            }
        }

        Cholesky<T, TMemory>.Factor(work.At(plan.Factor), columns + 1, work.At(plan.Floors), work.At(plan.InversePivots));
        return matrix[-1];
    }
}
