namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The eigen-decomposition of a small positive semi-definite matrix, by cyclic Jacobi rotations.</summary>
    internal static class SymmetricEigen
    {
        private const int MostSweeps = 30;

        /// <summary>Leaves the eigenvalues on the matrix's diagonal, and eigenvector j in row j of the square.</summary>
        [MethodImpl(Stage)]
        public static void Decompose(Triangular matrix, int order, TMemory square)
        {
            var vectors = new Matrix(square, order);
            vectors.Clear(order);
            for (int i = 0; i < order; i++)
            {
                vectors[i, i] = 1;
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

        /// <summary>Makes the entry at (q, p) zero, unless it is negligible in every lane.</summary>
        [MethodImpl(Inline)]
        private static bool Rotate(Triangular matrix, int order, Matrix vectors, int p, int q)
        {
            T pp = matrix[p, p];
            T qq = matrix[q, q];
            T pq = matrix[q, p];
            T needed = Less(1e-24 * T.Abs(pp * qq) + 1e-40, pq * pq);
            if (!T.Any(needed))
            {
                return false;
            }

            T gap = qq - pp;
            T root = T.Sqrt(gap * gap + 4 * pq * pq);
            T adjacent = T.Abs(gap) + root;
            T opposite = Select(needed, T.IfLess(gap, 0, -2, 2) * pq, 0);
            T inverseHypotenuse = 1 / T.Sqrt(2 * root * adjacent);
            T tangent = Select(needed, opposite / adjacent, 0);
            T cosine = Select(needed, adjacent * inverseHypotenuse, 1);
            T sine = Select(needed, opposite * inverseHypotenuse, 0);
            matrix[p, p] = pp - tangent * pq;
            matrix[q, q] = qq + tangent * pq;
            matrix[q, p] = Select(needed, 0, pq);
            for (int r = 0; r < order; r++)
            {
                if (r != p && r != q)
                {
                    Turn(ref matrix.Either(r, p), ref matrix.Either(r, q), cosine, sine);
                }
            }

            TMemory first = vectors.Row(p);
            TMemory second = vectors.Row(q);
            for (int r = 0; r < order; r++)
            {
                Turn(ref first[r], ref second[r], cosine, sine);
            }

            return true;
        }

        [MethodImpl(Inline)]
        private static void Turn(ref T first, ref T second, T cosine, T sine)
        {
            T turned = cosine * first - sine * second;
            second = sine * first + cosine * second;
            first = turned;
        }
    }
}
