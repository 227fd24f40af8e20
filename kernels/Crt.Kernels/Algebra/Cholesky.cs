namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>Cholesky's factorization without square roots: M = L D L', with ones on the diagonal of L.</summary>
    internal static class Cholesky
    {
        /// <summary>
        /// Overwrites M with L below the diagonal and D on it. A column whose pivot D_i is not above its floor depends
        /// on the columns before it: it gets an inverse pivot of 0, which takes it out of everything that follows.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Factor(Triangular matrix, int order, TMemory floors, TMemory inversePivots)
        {
            for (int i = 0; i < order; i++)
            {
                TMemory row = matrix.Row(i);

                // (L D)_ij = M_ij - sum over c < j of (L D)_ic L_jc
                for (int j = 1; j < i; j++)
                {
                    TMemory above = matrix.Row(j);
                    T entry = row[j];
                    for (int c = 0; c < j; c++)
                    {
                        entry = T.SubtractProduct(row[c], above[c], entry);
                    }

                    row[j] = entry;
                }

                // L_ij = (L D)_ij / D_j, and D_i = M_ii - sum over j < i of (L D)_ij L_ij
                T pivot = row[i];
                for (int j = 0; j < i; j++)
                {
                    T multiplier = row[j] * inversePivots[j];
                    pivot = T.SubtractProduct(row[j], multiplier, pivot);
                    row[j] = multiplier;
                }

                row[i] = pivot;
                inversePivots[i] = T.IfLess(floors[i], pivot, 1 / pivot, 0);
            }
        }

        /// <summary>Overwrites x with L^-1 x.</summary>
        [MethodImpl(Inline)]
        public static void SolveLower(Triangular factor, int order, TMemory x)
        {
            TMemory row = factor.Entries;
            for (int i = 1; i < order; i++)
            {
                row = row.At(i);
                x[i] -= Dot(row, x, i);
            }
        }

        /// <summary>Writes L'^-1 b to x, which may be b itself.</summary>
        [MethodImpl(Inline)]
        public static void SolveUpper(Triangular factor, int order, TMemory b, TMemory x)
        {
            for (int j = order - 1; j >= 0; j--)
            {
                T entry = b[j];
                for (int i = order - 1; i > j; i--)
                {
                    entry = T.SubtractProduct(factor[i, j], x[i], entry);
                }

                x[j] = entry;
            }
        }

        /// <summary>The coefficients of the regression of a column on those before it: L'^-1 times its row of L.</summary>
        [MethodImpl(Inline)]
        public static void Regress(Triangular factor, int column, TMemory coefficients) =>
            SolveUpper(factor, column, factor.Row(column), coefficients);

        /// <summary>The sum of log D_j over the kept columns in a range: over them all, log|M|.</summary>
        [MethodImpl(Inline)]
        public static T LogDeterminant(TMemory inversePivots, int first, int end)
        {
            T sum = 0;
            for (int j = first; j < end; j++)
            {
                sum -= Elementary<T>.LogOfNormal(Select(inversePivots[j], inversePivots[j], 1));
            }

            return sum;
        }

        /// <summary>How many of the first columns were kept.</summary>
        [MethodImpl(Inline)]
        public static T Rank(TMemory inversePivots, int columns)
        {
            T rank = 0;
            for (int j = 0; j < columns; j++)
            {
                rank += Less(0, inversePivots[j]);
            }

            return rank;
        }
    }
}
