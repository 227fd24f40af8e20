namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>Makes a trial's cells and its summaries agree, whichever of the two came first.</summary>
    internal static class CellSummaries
    {
        /// <summary>
        /// Given each cluster's size, total and cells, fills in its weighted means and W_i, and centers the cells at
        /// those means.
        /// </summary>
        [MethodImpl(Stage)]
        public static void FromCells(TMemory work, in FitPlan fit, in GeneralizedPlan plan)
        {
            Fill(Part(work, plan.Cells.Spreads), fit.Varying, 0);
            Summaries.Origin(work, fit)[fit.Covariates] = 0;
            for (int i = 0; i < fit.Clusters; i++)
            {
                var cluster = new CellCluster(work, plan, i);
                Summary summary = new Summaries(work, fit)[i];
                T perWeight = Select(cluster.Weight, 1 / cluster.Weight, 0);
                for (int slope = 0; slope < fit.Varying; slope++)
                {
                    Center(work, fit, plan, i, slope, perWeight);
                }

                // W_i is scaled to the cluster's individuals, which differ from its weight under an exposure.
                T mean = cluster.Events * perWeight;
                T squares = cluster.Total[plan.Cells.Fields.Squares] - mean * cluster.Events;
                summary.Means[fit.Covariates] = mean;
                summary.Within[fit.Varying, fit.Varying] = summary.Size * perWeight * squares;
            }
        }

        /// <summary>Gives each cluster its total from its summary, and returns the status of the outcomes.</summary>
        [MethodImpl(Stage)]
        public static T FromSummaries(TMemory work, in FitPlan fit, in GeneralizedPlan plan)
        {
            Family family = fit.Settings.Models.Family;
            T origin = family == Family.Gaussian ? 0 : Summaries.Origin(work, fit)[fit.Covariates];
            T unsuitable = 0;
            Fill(Part(work, plan.Cells.Spreads), fit.Varying, 0);
            for (int i = 0; i < fit.Clusters; i++)
            {
                var cluster = new CellCluster(work, plan, i);
                Summary summary = new Summaries(work, fit)[i];
                T mean = origin + summary.Means[fit.Covariates];
                T events = summary.Size * mean;
                T squares = summary.Within[fit.Varying, fit.Varying] + mean * events;
                if (family != Family.Gaussian)
                {
                    unsuitable += Not(IsWhole(events) * IsWhole(squares));
                    events = T.Floor(events + 0.5);
                    squares = T.Floor(squares + 0.5);
                    unsuitable += Less(squares, events) + (family == Family.Binomial ? Less(events, squares) : 0);
                }

                cluster.First = cluster.End = cluster.Offset = 0;
                cluster.Total[plan.Cells.Fields.Squares] = squares;
                cluster.Total[CellFields.Events] = events;
                cluster.Total[CellFields.Weight] = summary.Size;
            }

            return Statuses.Fail<T>(0, unsuitable, FitStatus.InvalidOutcome);
        }

        /// <summary>Whether a sum is a whole number from 0, but for rounding.</summary>
        [MethodImpl(Inline)]
        private static T IsWhole(T sum) => Less(T.Abs(T.Abs(T.Floor(sum + 0.5)) - sum), 1e-7 + 1e-11 * sum);

        /// <summary>
        /// Centers one covariate, and takes its products with the outcome and with the covariates before it. The first
        /// cell is subtracted before anything is summed, so that a constant leaves exact zeros.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Center(
            TMemory work, in FitPlan fit, in GeneralizedPlan plan, int cluster, int slope, T perWeight)
        {
            var cells = new CellRun(work, plan, cluster, fit.Varying);
            Summary summary = new Summaries(work, fit)[cluster];
            int place = plan.Cells.Fields.Values + slope;
            T first = cells.Count > 0 ? cells.Start[place] : 0;
            T sum = 0;
            TMemory cell = cells.Start;
            for (int j = 0; j < cells.Count; j++, cell = cell.At(cells.Stride))
            {
                sum = T.MultiplyAdd(cell[CellFields.Weight], cell[place] - first, sum);
            }

            T shift = sum * perWeight;
            ClusterSummaries.SetMean(work, fit, summary, Summaries.VariableOf(work, fit, slope), first, shift);

            T spread = Part(work, plan.Cells.Spreads)[slope];
            T squares = 0, withOutcome = 0;
            cell = cells.Start;
            for (int j = 0; j < cells.Count; j++, cell = cell.At(cells.Stride))
            {
                T deviation = Select(cell[CellFields.Weight], cell[place] - first - shift, 0);
                cell[place] = deviation;
                spread = Max(T.Abs(deviation), spread);
                squares = T.MultiplyAdd(cell[CellFields.Weight] * deviation, deviation, squares);
                withOutcome = T.MultiplyAdd(cell[CellFields.Events], deviation, withOutcome);
            }

            T scale = summary.Size * perWeight;
            Part(work, plan.Cells.Spreads)[slope] = spread;
            summary.Within[slope, slope] = scale * squares;
            summary.Within[fit.Varying, slope] = scale * withOutcome;
            for (int other = 0; other < slope; other++)
            {
                T product = 0;
                cell = cells.Start;
                for (int j = 0; j < cells.Count; j++, cell = cell.At(cells.Stride))
                {
                    product = T.MultiplyAdd(
                        cell[CellFields.Weight] * cell[place], cell[plan.Cells.Fields.Values + other], product);
                }

                summary.Within[slope, other] = scale * product;
            }
        }
    }
}
