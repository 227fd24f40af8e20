namespace Crt.Kernels;

/// <summary>Turns the summaries into the centered rows of one level's regressions.</summary>
internal static class RegressionRows<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>A column is redundant if less than this share of its variance is its own.</summary>
    private const double Collinearity = 1e-11;

    /// <summary>A column is constant if it varies by less than this share of its magnitude: a few roundings.</summary>
    private const double Rounding = 8e-16;

    /// <summary>Prepares a level, leaving out in each lane the cluster numbered <paramref name="omitted"/>, if any is.</summary>
    [MethodImpl(Stage)]
    public static void Prepare(TMemory work, in FitPlan plan, Level level, T omitted, ref Regression<T> regression)
    {
        int m = plan.Clusters, summaryLength = plan.SummaryLength, rowLength = plan.RowLength;
        T clusters = 0, treated = 0, total = 0, treatedTotal = 0, largest = 1, smallest = double.MaxValue, index = 0;
        TMemory summary = work.At(plan.Summaries), row = work.At(plan.Rows);
        for (int i = 0; i < m; i++, index += 1, summary = summary.At(summaryLength), row = row.At(rowLength))
        {
            T size = T.IfEqual(index, omitted, 0, summary[Summary.Size]), arm = Select(size, summary[Summary.Arm], 0);
            row[Row.Size] = size;
            row[Row.Arm] = arm;
            clusters += Min(size, 1);
            treated += arm;
            total += size;
            treatedTotal += arm * size;
            largest = Max(size, largest);
            smallest = Min(Select(size, size, double.MaxValue), smallest);
        }

        bool individuals = level == Level.Individuals;
        regression.Level = level;
        regression.Covariates = plan.Covariates + (level == Level.ClusterTotals ? 1 : 0);
        regression.Clusters = clusters;
        regression.Treated = treated;
        regression.Rows = individuals ? total : clusters;
        regression.MeanSize = total / clusters;
        regression.LargestSize = individuals ? largest : 1;
        regression.Status = Statuses.Fail<T>(0, Equal(treated * (clusters - treated), 0), FitStatus.OneArm);

        PoolWithin(work, plan, regression.Covariates);
        bool unweighted = level == Level.ClusterMeans;
        for (int variable = 0; variable <= plan.Covariates; variable++)
        {
            Center(work, plan, variable, unweighted ? clusters : total, unweighted ? treated : treatedTotal, ref regression);
        }

        work[plan.VariableFloors] = Collinearity * regression.Rows;
        if (!individuals)
        {
            CollapseToClusters(work, plan, regression);
        }

        regression.Classes = SizeClasses<T, TMemory>.Pool(work, plan, regression, individuals ? Min(smallest, largest) : 1);
    }

    /// <summary>The sum of W_i over all clusters and over the treated, interleaved, as moments of (1, x, y).</summary>
    [MethodImpl(Stage)]
    private static void PoolWithin(TMemory work, in FitPlan plan, int covariates)
    {
        int m = plan.Clusters, summaryLength = plan.SummaryLength, rowLength = plan.RowLength;
        int variables = plan.Covariates + 1, first = covariates + 2 - variables;
        TMemory within = work.At(plan.Within), entry = work.At(plan.Summaries + Summary.Means + variables);
        for (int e = 2 * Triangle.Length(covariates + 2) - 1; e >= 0; e--)
        {
            within[e] = 0;
        }

        for (int a = 0; a < variables; a++)
        {
            for (int b = 0; b <= a; b++, entry = entry.At(1))
            {
                T all = 0, treated = 0;
                TMemory source = entry, row = work.At(plan.Rows);
                for (int i = 0; i < m; i++, source = source.At(summaryLength), row = row.At(rowLength))
                {
                    T value = Select(row[Row.Size], source[0], 0);
                    all += value;
                    treated = T.MultiplyAdd(row[Row.Arm], value, treated);
                }

                int e = 2 * Triangle.At(a + first, b + first);
                within[e] = all;
                within[e + 1] = treated;
            }
        }
    }

    /// <summary>
    /// Centers a covariate at its mean. The outcome is centered within each arm, so that a huge effect costs no
    /// accuracy; for totals that would change the model when a size column is dropped, and one mean serves both arms.
    /// </summary>
    [MethodImpl(Stage)]
    private static void Center(TMemory work, in FitPlan plan, int variable, T weights, T treatedWeights, ref Regression<T> regression)
    {
        int m = plan.Clusters, summaryLength = plan.SummaryLength, rowLength = plan.RowLength;
        int place = variable + regression.Covariates - plan.Covariates;
        T heaviest = regression.Level == Level.ClusterMeans ? 1 : double.MaxValue, sum = 0, treatedSum = 0;
        TMemory mean = work.At(plan.Summaries + Summary.Means + variable), row = work.At(plan.Rows);
        for (int i = 0; i < m; i++, mean = mean.At(summaryLength), row = row.At(rowLength))
        {
            T weighted = Min(row[Row.Size], heaviest) * mean[0];
            sum += weighted;
            treatedSum = T.MultiplyAdd(row[Row.Arm], weighted, treatedSum);
        }

        bool outcome = variable == plan.Covariates;
        T center = sum / weights, control = center, treated = center;
        if (outcome && regression.Level != Level.ClusterTotals)
        {
            control = (sum - treatedSum) / Max(weights - treatedWeights, 1);
            treated = treatedSum / Max(treatedWeights, 1);
        }

        T squares = work[plan.Within + 2 * Triangle.Diagonal(place + 1)];
        mean = work.At(plan.Summaries + Summary.Means + variable);
        row = work.At(plan.Rows);
        for (int i = 0; i < m; i++, mean = mean.At(summaryLength), row = row.At(rowLength))
        {
            T centered = mean[0] - Select(row[Row.Arm], treated, control);
            row[Row.Values + place] = centered;
            squares = T.MultiplyAdd(row[Row.Size] * centered, centered, squares);
        }

        T variance = squares / (regression.MeanSize * regression.Clusters), gap = treated - control;
        T noise = Rounding * (T.Abs(work[plan.Origin + variable] + center) + T.Abs(gap));
        work[plan.Centers + variable] = center;
        work[plan.VariableFloors + place + 1] = regression.Rows * (Collinearity * variance + noise * noise);
        regression.Status = Statuses.Fail(regression.Status, Not(IsFinite(squares + noise * noise)), FitStatus.NotFinite);
        if (outcome)
        {
            regression.ControlOffset = control;
            regression.TreatedOffset = treated;
            regression.Status = Statuses.Fail(regression.Status, Not(Less(noise * noise, variance + gap * gap)), FitStatus.ConstantOutcome);
        }
    }

    /// <summary>Makes each cluster one row. For totals the values are scaled by u_i = N_i / mean(N), after u_i - 1.</summary>
    [MethodImpl(Stage)]
    private static void CollapseToClusters(TMemory work, in FitPlan plan, in Regression<T> regression)
    {
        int p = regression.Covariates;
        for (int e = 2 * Triangle.Length(p + 2) - 1; e >= 0; e--)
        {
            work[plan.Within + e] = 0;
        }

        TMemory row = work.At(plan.Rows);
        for (int i = 0; i < plan.Clusters; i++, row = row.At(plan.RowLength))
        {
            if (regression.Level == Level.ClusterTotals)
            {
                T u = row[Row.Size] / regression.MeanSize;
                row[Row.Values] = u - 1;
                for (int c = 1; c <= p; c++)
                {
                    row[Row.Values + c] *= u;
                }
            }

            row[Row.Size] = Min(row[Row.Size], 1);
        }

        if (regression.Level == Level.ClusterTotals)
        {
            work[plan.VariableFloors + 1] = 1e-14 * regression.Rows;
        }
    }
}
