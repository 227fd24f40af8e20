namespace Crt.Kernels;

/// <summary>The eigen-decomposition of a small positive semi-definite matrix, by cyclic Jacobi rotations.</summary>
internal static class SymmetricEigen<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    private const int MostSweeps = 30;

    /// <summary>Leaves the eigenvalues on the packed matrix's diagonal, and eigenvector j in row j of the square.</summary>
    [MethodImpl(Stage)]
    public static void Decompose(TMemory matrix, int order, TMemory vectors)
    {
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j < order; j++)
            {
                vectors[i * order + j] = i == j ? 1.0 : 0.0;
            }
        }

        bool rotated = true;
        for (int sweep = 0; rotated && sweep < MostSweeps; sweep++)
        {
            rotated = false;
            for (int q = 1; q < order; q++)
            {
                for (int p = 0; p < q; p++)
                {
                    rotated |= Rotate(matrix, order, vectors, p, q);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static bool Rotate(TMemory matrix, int order, TMemory vectors, int p, int q)
    {
        T pp = matrix[Triangle.Diagonal(p)], qq = matrix[Triangle.Diagonal(q)], pq = matrix[Triangle.At(q, p)];
        T needed = Less(1e-28 * T.Abs(pp * qq) + 1e-40, pq * pq);
        if (!T.Any(needed))
        {
            return false;
        }

        T gap = qq - pp, root = T.Sqrt(gap * gap + 4 * pq * pq);
        T tangent = Select(needed, 2 * pq / (gap + T.IfLess(gap, 0, -root, root)), 0);
        T cosine = 1 / T.Sqrt(1 + tangent * tangent), sine = tangent * cosine;
        matrix[Triangle.Diagonal(p)] = pp - tangent * pq;
        matrix[Triangle.Diagonal(q)] = qq + tangent * pq;
        matrix[Triangle.At(q, p)] = Select(needed, 0, pq);
        for (int r = 0; r < order; r++)
        {
            if (r != p && r != q)
            {
                Turn(matrix, Triangle.At(r, p), Triangle.At(r, q), cosine, sine);
            }

            Turn(vectors, p * order + r, q * order + r, cosine, sine);
        }

        return true;
    }

    [MethodImpl(Inline)]
    private static void Turn(TMemory values, int first, int second, T cosine, T sine)
    {
        T x = values[first], y = values[second];
        values[first] = cosine * x - sine * y;
        values[second] = sine * x + cosine * y;
    }
}
