namespace Crt.Kernels;

internal readonly struct MomentLayout
{
    /// <summary>The places within what is kept of each cell between two loops over a cluster.</summary>
    public const int Residual = 0, Second = 1, Third = 2, Fourth = 3, Terms = 4;

    public readonly Region Tile, Score, SecondMoments, ThirdMoments, FourthMoments;

    public MomentLayout(ref Layout layout, CellShape cells, int slopes)
    {
        Tile = layout.Reserve(Terms * (cells.Longest + 1L));
        Score = layout.Reserve(slopes + 2);
        SecondMoments = layout.Reserve(Triangle.Length(slopes + 2));
        ThirdMoments = layout.Reserve(SecondMoments.Length);
        FourthMoments = layout.Reserve(SecondMoments.Length);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// One cluster's sums in u = (1, x - mean(x)), over the covariates that vary. With c the cumulant function, a cell
    /// has log-likelihood y eta - t c(eta), so these are its derivatives in the coefficients of u. Each has room for
    /// one row more.
    /// </summary>
    internal readonly ref struct Moments
    {
        /// <summary>The sum of (y - t c') u.</summary>
        public readonly TMemory Score;

        /// <summary>The sums of t c'' u u', and the same with the third and the fourth derivative.</summary>
        public readonly Triangular Second, Third, Fourth;

        [MethodImpl(Inline)]
        public Moments(TMemory work, scoped in GeneralizedPlan plan)
        {
            Score = Part(work, plan.Moments.Score);
            Second = new Triangular(Part(work, plan.Moments.SecondMoments));
            Third = new Triangular(Part(work, plan.Moments.ThirdMoments));
            Fourth = new Triangular(Part(work, plan.Moments.FourthMoments));
        }
    }

    /// <summary>
    /// The loops over a cluster's cells, at its <see cref="Predictor.Local"/> coefficients and a random intercept.
    /// </summary>
    internal static class CellMoments
    {
        /// <summary>Fills in the <see cref="Moments"/>.</summary>
        [MethodImpl(Stage)]
        public static void Derivatives(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, T intercept)
        {
            var cells = new CellRun(work, plan, cluster, fit.Slopes);
            Exponentials(work, plan, fit, cells, intercept, 1);
            if (fit.Model.Family == Family.Binomial)
            {
                Cumulants(work, plan, cells, Family.Binomial);
            }
            else
            {
                Cumulants(work, plan, cells, Family.Poisson);
            }

            Products(work, plan, fit, cells);
        }

        /// <summary>
        /// For estimating equations: the score and the second moments; and in place of the third, with sqrt(t c'') for
        /// each row. Returns the sum of the Pearson residuals.
        /// </summary>
        [MethodImpl(Stage)]
        public static T Pearson(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, out T squares)
        {
            var cells = new CellRun(work, plan, cluster, fit.Slopes);
            Exponentials(work, plan, fit, cells, 0, 0.5);
            T faint = fit.AtLimit * PerfectPrediction.Faint;
            T sum = fit.Model.Family == Family.Binomial
                ? Residuals(work, plan, cells, Family.Binomial, faint, out squares)
                : Residuals(work, plan, cells, Family.Poisson, faint, out squares);
            for (int slope = 0; slope < fit.Slopes; slope++)
            {
                for (int other = 0; other <= slope; other++)
                {
                    ForEquations(work, plan, cells, slope, other);
                }
            }

            return sum;
        }

        /// <summary>The sum of t c': the events that the cluster is expected to have.</summary>
        [MethodImpl(Stage)]
        public static T Expected(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster)
        {
            var cells = new CellRun(work, plan, cluster, fit.Slopes);
            Exponentials(work, plan, fit, cells, 0, 1);
            T sum = 0;
            TMemory cell = cells.Start, terms = Part(work, plan.Moments.Tile);
            for (int left = cells.Count; left > 0; left--, cell = cell.At(cells.Stride), terms = NextTerms(terms))
            {
                sum = T.MultiplyAdd(
                    cell[CellFields.Weight], Links<T>.Mean(fit.Model.Family, terms[0], terms[1], out _), sum);
            }

            return sum;
        }

        /// <summary>The sum of y eta - t c(eta).</summary>
        [MethodImpl(Stage)]
        public static T LogLikelihood(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, T intercept)
        {
            var cells = new CellRun(work, plan, cluster, fit.Slopes);
            TMemory local = Predictor.Local(work, plan);
            T sum = 0;
            TMemory cell = cells.Start;
            for (int left = cells.Count; left > 0; left--, cell = cell.At(cells.Stride))
            {
                T eta = Links<T>.Held(PredictorOf(plan, fit, local, cell, intercept));
                sum += cell[CellFields.Events] * eta - cell[CellFields.Weight] * Links<T>.Cumulant(fit.Model.Family, eta);
            }

            return sum;
        }

        /// <summary>One cell's eta.</summary>
        [MethodImpl(Inline)]
        public static T PredictorOf(
            in GeneralizedPlan plan, in GeneralizedFit fit, TMemory local, TMemory cell, T intercept) =>
            local[0] + intercept + Dot(local.At(1), cell.At(plan.Cells.Fields.Values), fit.Slopes);

        /// <summary>
        /// Makes each cell's first two terms the quotient for e^(power eta). Short loops of their own let the CPU overlap
        /// many cells.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Exponentials(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, CellRun cells, T intercept, double power)
        {
            TMemory local = Predictor.Local(work, plan);
            TMemory tile = Part(work, plan.Moments.Tile), values = cells.Start.At(plan.Cells.Fields.Values);
            int stride = cells.Stride, last = fit.Slopes - 1;
            T level = power * (local[0] + intercept);
            if (last < 0)
            {
                tile[0] = Links<T>.Exp(level, out tile[1]);
                return;
            }

            for (int slope = 0; slope < last; slope++)
            {
                T coefficient = power * local[1 + slope];
                TMemory value = values.At(slope), eta = tile;
                for (int left = cells.Count; left > 0; left--, value = value.At(stride), eta = NextTerms(eta))
                {
                    eta[0] = T.MultiplyAdd(coefficient, value[0], slope == 0 ? level : eta[0]);
                }
            }

            T final = power * local[1 + last];
            values = values.At(last);
            for (int left = cells.Count; left > 0; left--, values = values.At(stride), tile = NextTerms(tile))
            {
                tile[0] = Links<T>.Exp(T.MultiplyAdd(final, values[0], last == 0 ? level : tile[0]), out T divisor);
                tile[1] = divisor;
            }
        }

        /// <summary>
        /// Turns the quotients into each cell's terms, and sums them. The family is a constant, so no loop tests it.
        /// </summary>
        [MethodImpl(Inline)]
        private static void Cumulants(TMemory work, in GeneralizedPlan plan, CellRun cells, Family family)
        {
            T residuals = 0, seconds = 0, thirds = 0, fourths = 0;
            TMemory cell = cells.Start, terms = Part(work, plan.Moments.Tile);
            for (int left = cells.Count; left > 0; left--, cell = cell.At(cells.Stride), terms = NextTerms(terms))
            {
                T mean = Links<T>.Mean(family, terms[0], terms[1], out T variance);
                T second = cell[CellFields.Weight] * variance;
                residuals += terms[MomentLayout.Residual] =
                    T.MultiplyAdd(-mean, cell[CellFields.Weight], cell[CellFields.Events]);
                seconds += terms[MomentLayout.Second] = second;
                thirds += terms[MomentLayout.Third] = second * Links<T>.Skewness(family, mean);
                fourths += terms[MomentLayout.Fourth] = second * Links<T>.Kurtosis(family, variance);
            }

            var moments = new Moments(work, plan);
            moments.Score[0] = residuals;
            Store(moments, 0, 0, seconds, thirds, fourths);
        }

        /// <summary>The same for <see cref="Pearson"/>. A cell whose standard deviation is faint has no residual.</summary>
        [MethodImpl(Inline)]
        private static T Residuals(
            TMemory work, in GeneralizedPlan plan, CellRun cells, Family family, T faint, out T squares)
        {
            int ofRoots = plan.Cells.Fields.Roots;
            int ofScaled = plan.Cells.Fields.ScaledEvents;
            int ofSquares = plan.Cells.Fields.Squares;
            T residuals = 0, seconds = 0, roots = 0, sum = 0, sumOfSquares = 0;
            TMemory cell = cells.Start, terms = Part(work, plan.Moments.Tile);
            for (int left = cells.Count; left > 0; left--, cell = cell.At(cells.Stride), terms = NextTerms(terms))
            {
                T mean = Links<T>.MeanFromHalf(family, terms[0], terms[1], out T root, out T inverseRoot);
                inverseRoot = T.IfLess(root, faint, 0, inverseRoot);
                root = T.IfLess(root, faint, 0, root);
                T residual = T.MultiplyAdd(-mean, cell[CellFields.Weight], cell[CellFields.Events]);
                residuals += terms[MomentLayout.Residual] = residual;
                seconds += terms[MomentLayout.Second] = cell[CellFields.Weight] * (root * root);
                roots += terms[MomentLayout.Third] = cell[ofRoots] * root;
                sum = T.MultiplyAdd(T.MultiplyAdd(-mean, cell[ofRoots], cell[ofScaled]), inverseRoot, sum);
                T squared = T.MultiplyAdd(-mean, cell[CellFields.Events] + residual, cell[ofSquares]);
                sumOfSquares = T.MultiplyAdd(squared, inverseRoot * inverseRoot, sumOfSquares);
            }

            var moments = new Moments(work, plan);
            moments.Score[0] = residuals;
            Store(moments, 0, 0, seconds, roots, 0);
            squares = sumOfSquares;
            return sum;
        }

        /// <summary>Sums each cell's terms times each covariate, and times each pair of them.</summary>
        [MethodImpl(Inline)]
        private static void Products(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, CellRun cells)
        {
            for (int slope = 0; slope < fit.Slopes; slope++)
            {
                WithItself(work, plan, cells, slope);
                for (int other = 0; other < slope; other++)
                {
                    WithOther(work, plan, cells, slope, other);
                }
            }
        }

        [MethodImpl(Stage)]
        private static void WithItself(TMemory work, in GeneralizedPlan plan, CellRun cells, int slope)
        {
            T score = 0, second = 0, third = 0, fourth = 0, secondSquared = 0, thirdSquared = 0, fourthSquared = 0;
            TMemory value = cells.Start.At(plan.Cells.Fields.Values + slope), terms = Part(work, plan.Moments.Tile);
            for (int left = cells.Count; left > 0; left--, value = value.At(cells.Stride), terms = NextTerms(terms))
            {
                T x = value[0];
                T squared = x * x;
                score = T.MultiplyAdd(x, terms[MomentLayout.Residual], score);
                second = T.MultiplyAdd(x, terms[MomentLayout.Second], second);
                third = T.MultiplyAdd(x, terms[MomentLayout.Third], third);
                fourth = T.MultiplyAdd(x, terms[MomentLayout.Fourth], fourth);
                secondSquared = T.MultiplyAdd(squared, terms[MomentLayout.Second], secondSquared);
                thirdSquared = T.MultiplyAdd(squared, terms[MomentLayout.Third], thirdSquared);
                fourthSquared = T.MultiplyAdd(squared, terms[MomentLayout.Fourth], fourthSquared);
            }

            var moments = new Moments(work, plan);
            moments.Score[1 + slope] = score;
            Store(moments, 1 + slope, 0, second, third, fourth);
            Store(moments, 1 + slope, 1 + slope, secondSquared, thirdSquared, fourthSquared);
        }

        [MethodImpl(Stage)]
        private static void WithOther(TMemory work, in GeneralizedPlan plan, CellRun cells, int slope, int other)
        {
            T second = 0, third = 0, fourth = 0;
            TMemory values = cells.Start.At(plan.Cells.Fields.Values), terms = Part(work, plan.Moments.Tile);
            for (int left = cells.Count; left > 0; left--, values = values.At(cells.Stride), terms = NextTerms(terms))
            {
                T product = values[slope] * values[other];
                second = T.MultiplyAdd(product, terms[MomentLayout.Second], second);
                third = T.MultiplyAdd(product, terms[MomentLayout.Third], third);
                fourth = T.MultiplyAdd(product, terms[MomentLayout.Fourth], fourth);
            }

            Store(new Moments(work, plan), 1 + slope, 1 + other, second, third, fourth);
        }

        /// <summary>The fewer products that <see cref="Pearson"/> needs.</summary>
        [MethodImpl(Stage)]
        private static void ForEquations(TMemory work, in GeneralizedPlan plan, CellRun cells, int slope, int other)
        {
            T score = 0, second = 0, roots = 0, product = 0;
            TMemory value = cells.Start.At(plan.Cells.Fields.Values + other), terms = Part(work, plan.Moments.Tile);
            int apart = slope - other, stride = cells.Stride;
            for (int left = cells.Count; left > 0; left--, value = value.At(stride), terms = NextTerms(terms))
            {
                T x = value[apart];
                T weighted = x * terms[MomentLayout.Second];
                score = T.MultiplyAdd(x, terms[MomentLayout.Residual], score);
                second += weighted;
                roots = T.MultiplyAdd(x, terms[MomentLayout.Third], roots);
                product = T.MultiplyAdd(weighted, value[0], product);
            }

            var moments = new Moments(work, plan);
            moments.Score[1 + slope] = score;
            moments.Second[1 + slope, 1 + other] = product;
            Store(moments, 1 + slope, 0, second, roots, 0);
        }

        [MethodImpl(Inline)]
        private static TMemory NextTerms(TMemory terms) => terms.At(MomentLayout.Terms);

        [MethodImpl(Inline)]
        private static void Store(Moments moments, int row, int column, T second, T third, T fourth)
        {
            moments.Second[row, column] = second;
            moments.Third[row, column] = third;
            moments.Fourth[row, column] = fourth;
        }
    }
}
