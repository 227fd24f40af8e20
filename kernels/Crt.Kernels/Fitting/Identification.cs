namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Whether an effect survives the dropping of redundant columns. If a dropped column is a combination of the arm
    /// and other covariates, the estimate depends on which of them came last, and so on their order or their names.
    /// A covariate that is merely constant within an arm leaves one answer: the model without that term.
    /// </summary>
    internal static class Identification
    {
        /// <summary>
        /// A term takes part in a dependence if it has more than this share of the dropped column's variance.
        /// </summary>
        private const double Share = 1e-8;

        /// <summary>Needs M factored, with each column's floor, which is in proportion to its variance.</summary>
        [MethodImpl(Stage)]
        public static T Fails(TMemory work, in FitPlan plan, Design design, int column)
        {
            var equations = new NormalEquations(work, plan);
            T fails = Equal(equations.InversePivots[column], 0);
            for (int dropped = column + 1; dropped < design.Columns; dropped++)
            {
                T isDropped = Equal(equations.InversePivots[dropped], 0);
                if (!T.Any(isDropped))
                {
                    continue;
                }

                Cholesky.Regress(equations.Factor, dropped, equations.Scratch);
                T others = 0;
                for (int j = Design.FirstCovariate; j < dropped; j++)
                {
                    others += design.Variable(j) == design.Variable(dropped) ? 0 : TakesPart(equations, j, dropped);
                }

                fails += isDropped * others * TakesPart(equations, column, dropped);
            }

            return fails;
        }

        [MethodImpl(Inline)]
        private static T TakesPart(NormalEquations equations, int column, int dropped)
        {
            T coefficient = equations.Scratch[column];
            return Less(Share * equations.Floors[dropped], coefficient * coefficient * equations.Floors[column]);
        }
    }
}
