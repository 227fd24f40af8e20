namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The Gauss-Hermite rule for the standard normal distribution.</summary>
    internal static class GaussHermite
    {
        private const int MostSteps = 200;

        /// <summary>
        /// The nodes are the roots of Hermite's polynomial. Newton's method falls monotonically to the largest root
        /// that is left once the earlier ones are divided out (Maehly), so it needs no table of guesses.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Rule(int count, TMemory nodes, TMemory weights)
        {
            for (int q = 0; 2 * q < count; q++)
            {
                T x = q == 0 ? 2 * T.Sqrt(count) : nodes[q - 1] - 0.01;
                T below = 1, step = 1;
                for (int steps = 0; steps < MostSteps && T.Any(T.Abs(step) - 1e-13); steps++)
                {
                    T value = Orthonormal(count, x, out below);
                    T divided = 0;
                    for (int earlier = 0; earlier < q; earlier++)
                    {
                        divided += 1 / (x - nodes[earlier]);
                    }

                    step = value / (T.Sqrt(count) * below - value * divided);
                    x -= step;
                }

                nodes[count - 1 - q] = -x;
                nodes[q] = x;
                weights[q] = weights[count - 1 - q] = 1 / (count * below * below);
            }
        }

        /// <summary>
        /// The orthonormal polynomial of a degree and the one below it, which times sqrt(degree) is its slope.
        /// </summary>
        [MethodImpl(Inline)]
        private static T Orthonormal(int degree, T x, out T below)
        {
            T value = 1;
            below = 0;
            for (int n = 0; n < degree; n++)
            {
                T next = (x * value - T.Sqrt(n) * below) / T.Sqrt(n + 1);
                below = value;
                value = next;
            }

            return value;
        }
    }
}
