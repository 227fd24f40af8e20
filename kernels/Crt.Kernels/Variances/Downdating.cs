namespace Crt.Kernels;

internal readonly struct DowndatingLayout
{
    /// <summary>The rows that sum each arm's clusters: by cluster, and then by individual.</summary>
    public const int Totals = 4;

    /// <summary>Each unit's first cluster, and each cluster's next in its unit; -1 for none.</summary>
    public readonly Region Heads, Links;

    /// <summary>What the full fit has.</summary>
    public readonly Region FullWithin, FullTreatedWithin, FullInversePivots, FullTotals;

    public readonly Region RemainingTotals, LeftOut;

    public DowndatingLayout(ref Layout layout, int clusters, RowLayout rows, int columns)
    {
        Heads = layout.Reserve(clusters);
        Links = layout.Reserve(clusters);
        FullWithin = layout.Reserve(rows.Within.Length);
        FullTreatedWithin = layout.Reserve(rows.Within.Length);
        FullInversePivots = layout.Reserve(columns + 1);
        FullTotals = layout.Reserve(Totals * rows.Stride);
        RemainingTotals = layout.Reserve(Totals * rows.Stride);
        LeftOut = layout.Reserve(rows.Stride);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Refits without a unit at a cost that does not grow with the clusters. M loses W_i + w_i z_i z_i' for each of the
    /// unit's clusters, the second term as a size class with negative products. The rows keep the full trial's
    /// centering, and the effect is moved to the mean of those that remain.
    /// </summary>
    internal static class Downdating
    {
        /// <summary>Where a unit takes all but this share of a pivot, the subtraction leaves too few digits.</summary>
        private const double LeastRemaining = 1e-4;

        private const int ByCluster = 0, ByIndividual = 2;

        /// <summary>Keeps what the full fit has, and returns its residual sum of squares within clusters.</summary>
        [MethodImpl(Stage)]
        public static T Begin(TMemory work, in FitPlan plan, in FitTask task, ref Fit fit)
        {
            ModelFit.Begin(work, plan, task.Regression, task.Model, Absorbed.Nothing, ref fit);
            ModelFit.LeastSquares(work, plan, task.Regression, task.Model.IsMixed, ref fit);
            TMemory inversePivots = new NormalEquations(work, plan).InversePivots;
            Copy(inversePivots, Part(work, plan.Downdating.FullInversePivots), fit.Design.Columns + 1);
            var pooled = new PooledWithin(work, plan);
            Copy(pooled.All.Entries, Part(work, plan.Downdating.FullWithin), plan.Rows.Within.Length);
            Copy(pooled.Treated.Entries, Part(work, plan.Downdating.FullTreatedWithin), plan.Rows.Within.Length);

            var rows = new Rows(work, plan);
            var summaries = new Summaries(work, plan);
            TMemory heads = Part(work, plan.Downdating.Heads);
            TMemory links = Part(work, plan.Downdating.Links);
            TMemory totals = Part(work, plan.Downdating.FullTotals);
            Fill(heads, plan.Clusters, -1);
            Fill(totals, plan.Downdating.FullTotals.Length, 0);
            for (int i = 0; i < plan.Clusters; i++)
            {
                T unit = Jackknife.UnitOf(work, plan, task.Strata.AllSmall, i);
                links[i] = heads.Gather(unit);
                heads.Scatter(unit, Select(rows[i].Size, i, links[i]));
                AddToTotals(totals, plan, task.Regression, rows[i], summaries[i].Size / task.Regression.MeanSize, 1);
            }

            return fit.WithinRss;
        }

        /// <summary>Puts the full trial's W_i back.</summary>
        [MethodImpl(Inline)]
        public static void End(TMemory work, in FitPlan plan)
        {
            var pooled = new PooledWithin(work, plan);
            Copy(Part(work, plan.Downdating.FullWithin), pooled.All.Entries, plan.Rows.Within.Length);
            Copy(Part(work, plan.Downdating.FullTreatedWithin), pooled.Treated.Entries, plan.Rows.Within.Length);
        }

        /// <summary>Writes the replicate without each lane's unit, or NaN where it must be found afresh.</summary>
        [MethodImpl(Stage)]
        public static void Refit(TMemory work, in FitPlan plan, in FitTask task, T unit, T fullWithinRss, ref Fit fit)
        {
            End(work, plan);
            TMemory totals = Part(work, plan.Downdating.RemainingTotals);
            Copy(Part(work, plan.Downdating.FullTotals), totals, plan.Downdating.FullTotals.Length);
            Regression regression = task.Regression;
            T relativeSizes = regression.Clusters;
            T member = Part(work, plan.Downdating.Heads).Gather(unit);
            int end = regression.Classes + ClassLayout.Spare;
            for (fit.Classes = regression.Classes; fit.Classes < end && T.Any(member + 1); fit.Classes++)
            {
                relativeSizes -= LeaveOut(work, plan, fit, member, ref regression);
                T next = Part(work, plan.Downdating.Links).Gather(Max(member, 0));
                member = T.IfLess(member, 0, member, next);
            }

            Woodbury.Arrange(work, plan, fit.Design, 0);
            ModelFit.LeastSquares(work, plan, regression, task.Model.IsMixed, ref fit);
            T doubtful =
                (member + 1) + Less(fit.WithinRss, LeastRemaining * fullWithinRss) + LostDigits(work, plan, fit.Design);
            ModelFit.Optimize(work, plan, regression, task.Model.IsMixed, ref fit);

            T contrast = 0;
            T estimate = plan.Settings.IsStandardized
                ? Standardize(work, plan, regression, fit.Design, relativeSizes, out contrast)
                : Effect(work, plan, regression, fit.Design, relativeSizes);
            LinearRefits.Write(work, plan, Select(doubtful + fit.Status, double.NaN, estimate), contrast);
        }

        /// <summary>
        /// Takes out each lane's cluster, if it has one, as class <see cref="Fit.Classes"/>. Returns its u_i.
        /// </summary>
        [MethodImpl(Stage)]
        private static T LeaveOut(TMemory work, in FitPlan plan, in Fit fit, T member, ref Regression regression)
        {
            T cluster = Max(member, 0);
            var row = new Row(Part(work, plan.Downdating.LeftOut));
            for (int field = 0; field <= RowLayout.Values + regression.Covariates; field++)
            {
                row.Record[field] = T.IfLess(member, 0, 0, new Rows(work, plan).Records.Get(cluster, field));
            }

            TMemory z = new NormalEquations(work, plan).Scratch;
            row.Expand(fit.Design, z);
            var products = new Triangular(Woodbury.ClassProducts(work, plan, fit.Design).Row(fit.Classes));
            SizeClasses.Sizes(work, plan)[fit.Classes] = row.Size;
            for (int a = 0; a <= fit.Design.Outcome; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    products[a, b] = -row.Present * z[a] * z[b];
                }
            }

            var summaries = new Summaries(work, plan);
            var pooled = new PooledWithin(work, plan);
            for (int a = 0; regression.Level == Level.Individuals && a <= plan.Varying; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    int u = 1 + Summaries.VariableOf(work, plan, a);
                    int v = 1 + Summaries.VariableOf(work, plan, b);
                    T product = row.Present * summaries.WithinOf(cluster, a, b);
                    pooled.All[u, v] -= product;
                    pooled.Treated[u, v] -= row.Arm * product;
                }
            }

            T relativeSize = row.Present * summaries.SizeOf(cluster) / regression.MeanSize;
            AddToTotals(Part(work, plan.Downdating.RemainingTotals), plan, regression, row, relativeSize, -1);
            regression.Clusters -= row.Present;
            regression.Treated -= row.Arm;
            regression.Rows -= row.Size;
            return relativeSize;
        }

        /// <summary>Adds a row to its arm's totals, whose sizes sum the weights that standardization gives it.</summary>
        [MethodImpl(Stage)]
        private static void AddToTotals(TMemory memory, in FitPlan plan, in Regression regression, Row row, T u, T sign)
        {
            var totals = new Rows(memory, plan.Rows.Stride);
            T share = sign * Standardization.Share(regression.Level, u);
            for (int t = 0; t < DowndatingLayout.Totals; t++)
            {
                Row total = totals[t];
                total.Arm = t & 1;
                T weight = Equal(row.Arm, total.Arm) * (t < ByIndividual ? share : share * u);
                total.Size += weight;
                for (int c = 0; c <= regression.Covariates; c++)
                {
                    total.Values[c] = T.MultiplyAdd(weight, row.Values[c], total.Values[c]);
                }
            }
        }

        [MethodImpl(Inline)]
        private static T LostDigits(TMemory work, in FitPlan plan, Design design)
        {
            Triangular factor = new NormalEquations(work, plan).Factor;
            TMemory full = Part(work, plan.Downdating.FullInversePivots);
            T lost = 0;
            for (int j = 0; j <= design.Outcome; j++)
            {
                lost += Select(full[j], Not(Less(LeastRemaining, factor[j, j] * full[j])), 0);
            }

            return lost;
        }

        /// <summary>The coefficient, at the remaining rows' mean; for totals, also in units of their mean size.</summary>
        [MethodImpl(Stage)]
        private static T Effect(TMemory work, in FitPlan plan, in Regression regression, Design design, T relativeSizes)
        {
            var totals = new Rows(Part(work, plan.Downdating.RemainingTotals), plan.Rows.Stride);
            TMemory beta = new NormalEquations(work, plan).Beta;

            // The totals that weigh each cluster as the regression's centering does.
            int weighting = regression.Level == Level.ClusterMeans ? ByCluster : ByIndividual;
            Row controls = totals[weighting];
            Row treated = totals[weighting + 1];
            T modification = ModelFit.Modification(controls, beta, design) + ModelFit.Modification(treated, beta, design);
            T effect = ModelFit.Effect(work, plan, regression) + modification / (controls.Size + treated.Size);
            return regression.Level == Level.ClusterTotals ? effect * regression.Clusters / relativeSizes : effect;
        }

        [MethodImpl(Stage)]
        private static T Standardize(
            TMemory work, in FitPlan plan, in Regression regression, Design design, T relativeSizes, out T contrast)
        {
            var totals = new Rows(Part(work, plan.Downdating.RemainingTotals), plan.Rows.Stride);
            TMemory beta = new NormalEquations(work, plan).Beta;
            var means = default(StandardMeans);
            var psi = default(ArmMeans);
            for (int t = 0; t < DowndatingLayout.Totals; t++)
            {
                Row total = totals[t];
                for (int c = 0; c <= regression.Covariates; c++)
                {
                    total.Values[c] /= total.Size;
                }

                Standardization.Potentials(total, beta, design, 0, ModelFit.Pi(plan, regression), ref psi);
                means.ByCluster.Add(t < ByIndividual ? total.Size : 0, psi);
                means.ByIndividual.Add(t < ByIndividual ? 0 : total.Size, psi);
            }

            means.Finish(regression, relativeSizes);

            // The lanes where one unit could hold all of an arm's events are refitted afresh.
            means.FewestWithEvents = 1;
            return Standardization.Effect(work, plan, means, out contrast);
        }
    }
}
