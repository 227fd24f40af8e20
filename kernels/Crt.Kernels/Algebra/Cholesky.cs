namespace Crt.Kernels;

/// <summary>Cholesky's factorization without square roots, M = L D L', on a packed triangle.</summary>
internal static class Cholesky<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>
    /// Overwrites M with L below the diagonal and D on it. A column whose pivot is not above its floor depends on the
    /// columns before it: it gets an inverse pivot of 0, which takes it out of everything that follows.
    /// </summary>
    [MethodImpl(Stage)]
    public static void Factor(TMemory matrix, int order, TMemory floors, TMemory inversePivots)
    {
        TMemory row = matrix;
        for (int i = 0; i < order; i++, row = row.At(i))
        {
            // The row holds L D until it is complete, and is then scaled to L.
            TMemory above = matrix.At(1);
            for (int j = 1; j < i; j++, above = above.At(j))
            {
                T sum = row[j];
                for (int c = 0; c < j; c++)
                {
                    sum = T.MultiplyAdd(-row[c], above[c], sum);
                }

                row[j] = sum;
            }

            T pivot = row[i];
            for (int j = 0; j < i; j++)
            {
                T entry = row[j], multiplier = entry * inversePivots[j];
                pivot = T.MultiplyAdd(-entry, multiplier, pivot);
                row[j] = multiplier;
            }

            row[i] = pivot;
            inversePivots[i] = T.IfLess(floors[i], pivot, 1 / pivot, 0);
        }
    }

    /// <summary>Overwrites x with L^-1 x.</summary>
    [MethodImpl(Inline)]
    public static void SolveLower(TMemory factor, int order, TMemory x)
    {
        TMemory row = factor.At(1);
        for (int i = 1; i < order; i++, row = row.At(i))
        {
            T sum = x[i];
            for (int j = 0; j < i; j++)
            {
                sum -= row[j] * x[j];
            }

            x[i] = sum;
        }
    }

    /// <summary>The coefficients of the regression of a column on those before it: L'^-1 times that row of L.</summary>
    [MethodImpl(Inline)]
    public static void Regress(TMemory factor, int column, TMemory coefficients)
    {
        TMemory target = factor.At(Triangle.Length(column));
        for (int j = column - 1; j >= 0; j--)
        {
            T sum = target[j];
            TMemory below = target.At(j - column);
            for (int i = column - 1; i > j; below = below.At(-i), i--)
            {
                sum = T.MultiplyAdd(-below[0], coefficients[i], sum);
            }

            coefficients[j] = sum;
        }
    }
}
