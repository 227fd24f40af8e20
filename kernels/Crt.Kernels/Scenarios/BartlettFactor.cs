namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The lower-triangular B whose B B' is the sources' centered cross-products.</summary>
    /// <param name="entries">Its first columns, each from the diagonal down.</param>
    /// <param name="sources">Its order.</param>
    /// <param name="rank">How many columns are kept. The others are 0.</param>
    internal readonly ref struct BartlettFactor(TMemory entries, int sources, int rank)
    {
        private readonly TMemory entries = entries;

        /// <summary>
        /// Bartlett's decomposition, from entries that are standard normal: those below the diagonal stay, B_jj² is
        /// chi-square on df - j degrees of freedom, and the columns from df on are 0. It holds given the first source's
        /// values, so an event may take that place, with its own sum of squares.
        /// </summary>
        [MethodImpl(Inline)]
        public void Draw(TMemory work, in SimulationPlan plan, int block, T df, TMemory uniforms)
        {
            TMemory generator = work.At(plan.Generator);
            for (int j = 0; j < rank; j++, df -= 1)
            {
                TMemory column = Column(j);
                T squares = j < plan.Shape.Sources.Events
                    ? work[plan.ValueOf(plan.Shape.Sources.EventSquares, block)]
                    : Samplers<T, TMemory>.ChiSquare(
                        generator, j, block, Generator.ChiSquareStream, df, column[0], uniforms[j]);
                column[0] = T.Sqrt(squares);
                for (int k = 1; k < sources - j; k++)
                {
                    column[k] = T.IfLess(0, df, column[k], 0);
                }
            }
        }

        /// <summary>The variables' cross-products, (L B)(L B)', with the loadings L that are in the workspace.</summary>
        [MethodImpl(Inline)]
        public void CrossProducts(TMemory work, in SimulationPlan plan, T df, Triangular products)
        {
            var loadings = new Matrix(Part(work, plan.SummaryDraw.Loadings), sources);
            var root = new Matrix(Part(work, plan.SummaryDraw.Root), rank);
            for (int a = 0; a <= plan.Fit.Varying; a++)
            {
                for (int j = 0; j < rank; j++)
                {
                    root[a, j] = Dot(loadings.Row(a).At(j), Column(j), sources - j);
                }

                for (int b = 0; b <= a; b++)
                {
                    products[a, b] = T.IfLess(0, df, Dot(root.Row(a), root.Row(b), rank), 0);
                }
            }
        }

        [MethodImpl(Inline)]
        private TMemory Column(int j) => Slice(entries, j * sources - Triangle.Length(j - 1), sources - j);
    }
}
