namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The variance of a count or a risk follows its mean. Where the strata's means differ and the model does not know
    /// it, a few strata supply most of CR2's sum of squares, which then has fewer degrees of freedom than it has terms.
    /// </summary>
    internal static class UnevenStrata
    {
        /// <summary>The places within a stratum's sums.</summary>
        private const int Events = 0, Expected = 1, Weight = 2, SquaredShares = 3, Controls = 4, Treated = 5;

        /// <summary>
        /// Lowers the degrees of freedom that regular strata leave. With q a stratum's variance function at its observed
        /// mean over that at its fitted mean, sampling error grows as q and the clusters' own effects as q², so its term
        /// is taken to grow as q^1.5. Satterthwaite's count of the terms, (sum v)² / sum (v² / df), falls accordingly.
        /// </summary>
        /// <param name="work">The workspace, with the whitened rows.</param>
        /// <param name="plan">Its plan.</param>
        /// <param name="task">The trial.</param>
        /// <param name="fit">The model.</param>
        /// <param name="information">Each arm's total of the whitened rows' sizes.</param>
        /// <param name="gain">What the strata give if their terms are alike.</param>
        [MethodImpl(Stage)]
        public static void Discount(
            TMemory work,
            in GeneralizedPlan plan,
            in FitTask task,
            in GeneralizedFit fit,
            in ArmMeans information,
            ref StrataGain gain)
        {
            Matrix strata = Tabulate(work, plan, fit, information);
            T sum = 0, squares = 0, evenSum = 0, evenSquares = 0;
            for (int s = 0; s < plan.Working.Clusters; s++)
            {
                TMemory stratum = strata.Row(s);
                T q = Links<T>.VarianceAt(fit.Model.Family, stratum[Events] / stratum[Weight])
                    / Links<T>.VarianceAt(fit.Model.Family, stratum[Expected] / stratum[Weight]);
                T pieces = Max(Stratification.Pieces(stratum[Controls], stratum[Treated]), 1);
                T even = stratum[SquaredShares];
                T uneven = Select(even, q * T.Sqrt(q) * even, 0);
                sum += uneven;
                squares += uneven * uneven / pieces;
                evenSum += even;
                evenSquares += even * even / pieces;
            }

            T kept = Select(task.Strata.Irregular, 1, Min(sum * sum * evenSquares / (evenSum * evenSum * squares), 1));
            gain.DegreesOfFreedom = Max(gain.DegreesOfFreedom * kept, Min(gain.DegreesOfFreedom, 1));
        }

        [MethodImpl(Inline)]
        private static Matrix Tabulate(
            TMemory work, scoped in GeneralizedPlan plan, scoped in GeneralizedFit fit, scoped in ArmMeans information)
        {
            TMemory working = Predictor.Working(work, plan), terms = Result.Of(working, plan.Working, 0).Record;
            var strata = new Matrix(Part(working, plan.Working.Strata.Cells), StrataLayout.CellColumns);
            strata.Clear(plan.Working.Clusters);
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                var cluster = new CellCluster(work, plan, i);
                Row row = new Rows(working, plan.Working)[i];
                T included = Predictor.Included(work, plan)[i];
                T share = row.Size / Select(row.Arm, information.Treated, information.Control);
                Predictor.TurnTo(work, plan, fit, i);
                terms[Events] = included * cluster.Events;
                terms[Expected] = included * CellMoments.Expected(work, plan, fit, i);
                terms[Weight] = included * cluster.Weight;
                terms[SquaredShares] = share * share;
                terms[Controls] = included - row.Arm;
                terms[Treated] = row.Arm;
                strata.Add(new Summaries(working, plan.Working)[i].Stratum, 0, terms, StrataLayout.CellColumns);
            }

            return strata;
        }
    }
}
