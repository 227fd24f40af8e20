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

        // Three products at a time share each load of a weight. An unadjusted model needs only 1, y and y².
        int entries = SizeClasses<T, TMemory>.Stride(regression.Covariates), last = Triangle.Diagonal(regression.Covariates + 1);
        bool unadjusted = columns == 2;
        TMemory within = work.At(plan.Within), moments = work.At(plan.Moments);
        for (int e = 0; e <= (unadjusted ? 0 : last); e += 3)
        {
            int second = unadjusted ? last - regression.Covariates - 1 : e < last ? e + 1 : last, third = unadjusted || second == last ? last : e + 2;
            Sums a = default, b = default, c = default;
            TMemory control = work.At(plan.ClassMoments), weight = weights;
            for (int g = classes; g > 0; g--, control = control.At(2 * entries), weight = weight.At(2))
            {
                TMemory treated = control.At(entries);
                T w = weight[0], squared = weight[1];
                a.Add(w, squared, control[e], treated[e]);
                b.Add(w, squared, control[second], treated[second]);
                c.Add(w, squared, control[third], treated[third]);
            }

            a.Store(moments.At(4 * e), within.At(2 * e));
            b.Store(moments.At(4 * second), within.At(2 * second));
            c.Store(moments.At(4 * third), within.At(2 * third));
        }
    }

    /// <summary>Arranges the sums as M and as sum w_i² z_i z_i', and factors M. A product with A, the second column, sums over the treated.</summary>
    [MethodImpl(Stage)]
    private static T FactorMoments(TMemory work, in FitPlan plan, int p, int columns)
    {
        TMemory moments = work.At(plan.Moments), matrix = work.At(plan.Factor), squared = work.At(plan.SquaredWeights);
        Place(moments, ref matrix, ref squared);
        Place(moments.At(1), ref matrix, ref squared);
        Place(moments.At(1), ref matrix, ref squared);
        for (int a = 2; a <= columns; a++)
        {
            int variable = Model.Variable(a, columns, p), timesArm = Model.TimesArm(a, columns, p);
            TMemory row = moments.At(4 * Triangle.Length(variable));
            Place(row.At(timesArm), ref matrix, ref squared);
            Place(row.At(1), ref matrix, ref squared);
            for (int b = 2; b < a; b++)
            {
                int entry = Triangle.At(variable, Model.Variable(b, columns, p));
                Place(moments.At(4 * entry + (timesArm | Model.TimesArm(b, columns, p))), ref matrix, ref squared);
            }

            Place(row.At(4 * variable + timesArm), ref matrix, ref squared);
        }

        Cholesky<T, TMemory>.Factor(work.At(plan.Factor), columns + 1, work.At(plan.Floors), work.At(plan.InversePivots));
        return matrix[-1];
    }

    [MethodImpl(Inline)]
    private static void Place(TMemory sums, scoped ref TMemory matrix, scoped ref TMemory squared)
    {
        matrix[0] = sums[0];
        squared[0] = sums[2];
        matrix = matrix.At(1);
        squared = squared.At(1);
    }

    /// <summary>One product's sums over the classes.</summary>
    private struct Sums
    {
        private T control, treated, controlSquared, treatedSquared;

        [MethodImpl(Inline)]
        public void Add(T weight, T squared, T inControl, T inTreated)
        {
            control = T.MultiplyAdd(weight, inControl, control);
            treated = T.MultiplyAdd(weight, inTreated, treated);
            controlSquared = T.MultiplyAdd(squared, inControl, controlSquared);
            treatedSquared = T.MultiplyAdd(squared, inTreated, treatedSquared);
        }

        [MethodImpl(Inline)]
        public readonly void Store(TMemory sums, TMemory within)
        {
            sums[0] = control + treated + within[0];
            sums[1] = treated + within[1];
            sums[2] = controlSquared + treatedSquared;
            sums[3] = treatedSquared;
        }
    }
}
