namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// What a regression leaves out in each lane: one cluster, one stratum, or with a unit of -1, nothing.
    /// </summary>
    internal struct Omission
    {
        public T Unit;

        /// <summary>Flags the lanes whose unit is a stratum.</summary>
        public T ByStratum;
    }

    /// <summary>Turns the summaries into the centered rows of one level's regressions.</summary>
    internal static class RegressionRows
    {
        /// <summary>A column is redundant if less than this share of its variance is its own.</summary>
        public const double Collinearity = 1e-11;

        /// <summary>A column is constant if it varies by less than this share of its magnitude: a few roundings.</summary>
        private const double Rounding = 8e-16;

        /// <summary>For each of the variables (1, x, y), the pivot at or below which its column is redundant.</summary>
        [MethodImpl(Inline)]
        public static TMemory Floors(TMemory work, scoped in FitPlan plan) => Part(work, plan.Rows.Floors);

        /// <summary>What was subtracted from each of the trial's covariates, beyond the origin.</summary>
        [MethodImpl(Inline)]
        public static TMemory Centers(TMemory work, scoped in FitPlan plan) => Part(work, plan.Rows.Centers);

        /// <summary>Prepares a level with every cluster in it.</summary>
        [MethodImpl(Inline)]
        public static void Prepare(TMemory work, in FitPlan plan, Level level, ref Regression regression)
        {
            var nothing = default(Omission);
            nothing.Unit = -1;
            Prepare(work, plan, level, nothing, ref regression);
        }

        [MethodImpl(Stage)]
        public static void Prepare(
            TMemory work, in FitPlan plan, Level level, in Omission omission, ref Regression regression)
        {
            var summaries = new Summaries(work, plan);
            var rows = new Rows(work, plan);
            T clusters = 0, treatedClusters = 0, individuals = 0, treatedIndividuals = 0;
            T largest = 1, smallest = double.MaxValue, end = 1, index = 0;
            bool byStratum = T.Any(omission.ByStratum);
            for (int i = 0; i < plan.Clusters; i++, index += 1)
            {
                Summary summary = summaries[i];
                T unit = byStratum ? Jackknife.UnitOf(work, plan, omission.ByStratum, i) : index;
                T size = T.IfEqual(unit, omission.Unit, 0, summary.Size);
                T arm = Select(size, summary.Arm, 0);
                rows[i].Size = size;
                rows[i].Arm = arm;
                clusters += Min(size, 1);
                treatedClusters += arm;
                individuals += size;
                treatedIndividuals += arm * size;
                largest = Max(size, largest);
                smallest = Min(Select(size, size, double.MaxValue), smallest);
                end = Select(size, index + 1, end);
            }

            bool onIndividuals = level == Level.Individuals;
            regression.Level = level;
            regression.Covariates = level == Level.ClusterTotals ? plan.Covariates + 1 : plan.Covariates;
            regression.Clusters = clusters;
            regression.Treated = treatedClusters;
            regression.Rows = onIndividuals ? individuals : clusters;
            regression.MeanSize = individuals / clusters;
            regression.LargestSize = onIndividuals ? largest : 1;
            regression.Status = Statuses.Fail<T>(0, Equal(regression.SmallerArm, 0), FitStatus.OneArm);

            PoolWithin(work, plan, regression.Covariates);
            T weights = level == Level.ClusterMeans ? clusters : individuals;
            T treatedWeights = level == Level.ClusterMeans ? treatedClusters : treatedIndividuals;
            for (int variable = 0; variable <= plan.Covariates; variable++)
            {
                Center(work, plan, variable, weights, treatedWeights, ref regression);
            }

            Floors(work, plan)[0] = Collinearity * regression.Rows;
            if (!onIndividuals)
            {
                CollapseToClusters(work, plan, regression);
            }

            SizeClasses.Pool(work, plan, onIndividuals ? Min(smallest, largest) : 1, end, ref regression);
        }

        [MethodImpl(Stage)]
        public static void PoolWithin(TMemory work, in FitPlan plan, int covariates)
        {
            var summaries = new Summaries(work, plan);
            var rows = new Rows(work, plan);
            var pooled = new PooledWithin(work, plan);
            ClearWithin(work, plan, covariates);

            // The trial's variables come after the constant, and after the totals model's size.
            int first = 1 + covariates - plan.Covariates;
            for (int a = 0; a <= plan.Varying; a++)
            {
                // Two entries share a pass. A row of odd length has its last one twice.
                for (int b = 0; b <= a; b += 2)
                {
                    int c = b < a ? b + 1 : b;
                    T all = 0, treated = 0, nextAll = 0, nextTreated = 0;
                    for (int i = 0; i < plan.Blocks; i++)
                    {
                        T size = rows[i].Size, arm = rows[i].Arm;
                        TMemory within = summaries[i].Within.Row(a);
                        T product = Select(size, within[b], 0);
                        T next = b < a ? Select(size, within[c], 0) : product;
                        all += product;
                        nextAll += next;
                        treated = T.MultiplyAdd(arm, product, treated);
                        nextTreated = T.MultiplyAdd(arm, next, nextTreated);
                    }

                    int u = first + Summaries.VariableOf(work, plan, a);
                    int v = first + Summaries.VariableOf(work, plan, b);
                    int w = first + Summaries.VariableOf(work, plan, c);
                    pooled.All[u, v] = all;
                    pooled.All[u, w] = nextAll;
                    pooled.Treated[u, v] = treated;
                    pooled.Treated[u, w] = nextTreated;
                }
            }
        }

        [MethodImpl(Inline)]
        private static void ClearWithin(TMemory work, in FitPlan plan, int covariates)
        {
            var pooled = new PooledWithin(work, plan);
            Fill(pooled.All.Entries, Triangle.Length(covariates + 2), 0);
            Fill(pooled.Treated.Entries, Triangle.Length(covariates + 2), 0);
        }

        /// <summary>
        /// Centers a covariate at its mean. The outcome is centered within each arm, so that a huge effect costs no
        /// accuracy; for totals that would change the model when a size column is dropped, and one mean serves both arms.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Center(
            TMemory work, in FitPlan plan, int variable, T weights, T treatedWeights, ref Regression regression)
        {
            var summaries = new Summaries(work, plan);
            var rows = new Rows(work, plan);
            T heaviest = regression.Level == Level.ClusterMeans ? 1 : double.MaxValue;
            bool isOutcome = variable == plan.Covariates;
            bool byArm = isOutcome && regression.Level != Level.ClusterTotals;
            T sum = 0, treatedSum = 0;
            for (int i = 0; i < plan.Blocks; i++)
            {
                T weighted = Min(rows[i].Size, heaviest) * summaries[i].Means[variable];
                sum += weighted;
                if (byArm)
                {
                    treatedSum = T.MultiplyAdd(rows[i].Arm, weighted, treatedSum);
                }
            }

            T center = sum / weights;
            T control = center, treated = center;
            if (byArm)
            {
                control = (sum - treatedSum) / Max(weights - treatedWeights, 1);
                treated = treatedSum / Max(treatedWeights, 1);
            }

            int place = variable + regression.Covariates - plan.Covariates;
            T squares = new PooledWithin(work, plan).All[place + 1, place + 1];
            for (int i = 0; i < plan.Blocks; i++)
            {
                Row row = rows[i];
                T centered = summaries[i].Means[variable] - (byArm ? Select(row.Arm, treated, control) : center);
                row.Values[place] = centered;
                squares = T.MultiplyAdd(row.Size * centered, centered, squares);
            }

            T variance = squares / (regression.MeanSize * regression.Clusters);
            T gap = treated - control;
            T noise = Rounding * (T.Abs(Summaries.Origin(work, plan)[variable] + center) + T.Abs(gap));
            Centers(work, plan)[variable] = center;
            Floors(work, plan)[place + 1] = regression.Rows * (Collinearity * variance + noise * noise);
            T overflows = Not(IsFinite(squares + noise * noise));
            regression.Status = Statuses.Fail(regression.Status, overflows, FitStatus.NotFinite);
            if (isOutcome)
            {
                T constant = Not(Less(noise * noise, variance + gap * gap));
                regression.Status = Statuses.Fail(regression.Status, constant, FitStatus.ConstantOutcome);
                regression.ControlOffset = control;
                regression.TreatedOffset = treated;
            }
        }

        /// <summary>
        /// Makes each cluster one row. For totals the values are scaled by u_i = N_i / mean(N), after u_i - 1.
        /// </summary>
        [MethodImpl(Stage)]
        private static void CollapseToClusters(TMemory work, in FitPlan plan, in Regression regression)
        {
            ClearWithin(work, plan, regression.Covariates);
            var rows = new Rows(work, plan);
            for (int i = 0; i < plan.Clusters; i++)
            {
                Row row = rows[i];
                if (regression.Level == Level.ClusterTotals)
                {
                    T u = row.Size / regression.MeanSize;
                    row.Values[0] = u - 1;
                    for (int c = 1; c <= regression.Covariates; c++)
                    {
                        row.Values[c] *= u;
                    }
                }

                row.Size = row.Present;
            }

            if (regression.Level == Level.ClusterTotals)
            {
                Floors(work, plan)[1] = 1e-14 * regression.Rows;
            }
        }
    }
}
