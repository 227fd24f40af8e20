namespace Crt.Kernels;

/// <summary>
/// CR0, CR2 and CR3. In whitened coordinates a cluster contributes g' r + c_i / m, where r is its residuals and g
/// starts as its rows' weights a in the estimate. With H its block of the hat matrix and F its working covariance,
/// CR0 keeps g = a, CR3 takes (I - H)^-1 a, and CR2 takes F (F (I - H) F)^-1/2 a (Bell and McCaffrey, 2002, in the
/// form of Pustejovsky and Tipton, 2018). Where leverage is 1 the inverses are Moore-Penrose.
/// </summary>
internal static class Sandwich<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    private const double FullLeverage = 1e-9;

    /// <summary>Needs the residuals and centering terms. Replaces the contributions, and writes the variance.</summary>
    [MethodImpl(Stage)]
    public static void Compute(TMemory work, in FitPlan plan, in Regression<T> regression, in Fit<T> fit, TMemory result)
    {
        int k = fit.Columns, count = ClusterRows<T, TMemory>.Count(regression, k);
        TMemory direction = work.At(plan.Leverage), projection = direction.At(k), outer = projection.At(k);
        TMemory weights = outer.At(Triangle.Length(k)), rows = weights.At(count), scratch = rows.At(count * (k + 1));
        TMemory inversePivots = work.At(plan.InversePivots);
        ModelVariance<T, TMemory>.TreatmentDirection(work, plan, k, direction);
        for (int e = Triangle.Length(k) - 1; e >= 0; e--)
        {
            outer[e] = 0;
        }

        Variance kind = plan.Settings.Variance;
        T variance = 0, trace = 0, squares = 0, culprit = 0;
        for (int i = 0; i < plan.Clusters; i++)
        {
            ClusterRows<T, TMemory>.Whiten(work, plan, regression, fit, i, rows, scratch);
            for (int r = 0; r < count; r++)
            {
                weights[r] = Product(rows.At(r * (k + 1)), direction, inversePivots, k);
            }

            if (kind != Variance.Cr0)
            {
                T inflation = kind == Variance.Cr2 ? T.MultiplyAdd(work[plan.Rows + i * plan.RowLength + Row.Size], fit.Lambda, 1) : 1;
                T singular = Adjust(rows, count, k, inversePivots, inflation, kind, weights, scratch);
                culprit = Select(culprit, culprit, singular * (i + 1));
            }

            T contribution = work[plan.CenteringTerms + i] / regression.Clusters;
            for (int r = 0; r < count; r++)
            {
                contribution += weights[r] * rows[r * (k + 1) + k];
            }

            work[plan.Contributions + i] = contribution;
            variance += contribution * contribution;
            if (kind == Variance.Cr2)
            {
                // The contributions' covariance under the working model is 1(i = j) g_i' g_i - h_i' D^-1 h_j.
                T diagonal = Project(rows, count, k, weights, projection) - Product(projection, projection, inversePivots, k);
                trace += diagonal;
                squares += diagonal * diagonal + 2 * AgainstEarlier(projection, outer, inversePivots, k);
            }
        }

        result[Field.RobustVariance] = variance;
        result[Field.Culprit] = culprit;
        if (kind == Variance.Cr2)
        {
            // Satterthwaite: that covariance's trace, squared, over the sum of its squared entries.
            result[Field.RobustDf] = trace * trace / squares;
        }
    }

    /// <summary>Turns a into g, and flags the lanes where the cluster has leverage 1. F is the identity but for the mean's row.</summary>
    [MethodImpl(Stage)]
    private static T Adjust(TMemory rows, int count, int k, TMemory inversePivots, T inflation, Variance kind, TMemory weights, TMemory scratch)
    {
        TMemory loadings = scratch, vectors = loadings.At(count), matrix = vectors.At(count * count);
        for (int r = 0; r < count; r++)
        {
            for (int s = 0; s <= r; s++)
            {
                T entry = (r == s ? 1.0 : 0.0) - Product(rows.At(r * (k + 1)), rows.At(s * (k + 1)), inversePivots, k);
                matrix[Triangle.At(r, s)] = r == 0 ? entry * inflation * inflation : s == 0 ? entry * inflation : entry;
            }
        }

        SymmetricEigen<T, TMemory>.Decompose(matrix, count, vectors);
        T singular = 0;
        for (int j = 0; j < count; j++)
        {
            T loading = 0, value = matrix[Triangle.Diagonal(j)], lead = vectors[j * count];
            for (int r = 0; r < count; r++)
            {
                loading += vectors[j * count + r] * weights[r];
            }

            T vanishes = Less(value, FullLeverage * (1 + lead * lead * (inflation * inflation - 1)));
            singular = Max(singular, vanishes);
            loadings[j] = Select(vanishes, 0, loading / (kind == Variance.Cr2 ? T.Sqrt(value) : value));
        }

        for (int r = 0; r < count; r++)
        {
            T sum = 0;
            for (int j = 0; j < count; j++)
            {
                sum += vectors[j * count + r] * loadings[j];
            }

            weights[r] = r == 0 ? inflation * sum : sum;
        }

        return singular;
    }

    /// <summary>Writes h = rows' g, and returns g' g.</summary>
    [MethodImpl(Stage)]
    private static T Project(TMemory rows, int count, int k, TMemory weights, TMemory projection)
    {
        for (int j = 0; j < k; j++)
        {
            T sum = 0;
            for (int r = 0; r < count; r++)
            {
                sum += weights[r] * rows[r * (k + 1) + j];
            }

            projection[j] = sum;
        }

        T norm = 0;
        for (int r = 0; r < count; r++)
        {
            norm += weights[r] * weights[r];
        }

        return norm;
    }

    /// <summary>
    /// The sum of (h' D^-1 h_j)² over the earlier clusters, from their running sum of h_j h_j', to which h h' is then added.
    /// Summing over all pairs and taking out the diagonal would lose every digit where a leverage is nearly 1.
    /// </summary>
    [MethodImpl(Stage)]
    private static T AgainstEarlier(TMemory h, TMemory outer, TMemory inversePivots, int k)
    {
        T sum = 0;
        for (int a = 0; a < k; a++, outer = outer.At(a))
        {
            for (int b = 0; b <= a; b++)
            {
                T product = h[a] * h[b];
                sum += (a == b ? 1.0 : 2.0) * (outer[b] * inversePivots[a]) * (product * inversePivots[b]);
                outer[b] += product;
            }
        }

        return sum;
    }

    /// <summary>x' D^-1 y.</summary>
    [MethodImpl(Inline)]
    private static T Product(TMemory x, TMemory y, TMemory inversePivots, int k)
    {
        T sum = 0;
        for (int j = 0; j < k; j++)
        {
            sum = T.MultiplyAdd(x[j] * inversePivots[j], y[j], sum);
        }

        return sum;
    }
}
