namespace Crt.Kernels;

/// <summary>
/// The variance under stratified randomization. The proof of Theorem 3 takes from the variance the part that stratum
/// and arm explain; what remains is the spread of the influence values within each arm of each stratum, plus the spread
/// of the strata's means. Both are estimated here without the plug-in's bias, and where a stratum has an arm of fewer
/// than two clusters, as a pair has, its squared total stands for both.
/// </summary>
internal static class Stratification<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>
    /// Scales a variance by the ratio of the stratified to the simple sum of squares of the contributions it came from,
    /// each corrected for its own degrees of freedom, and caps the degrees of freedom at what the strata leave.
    /// </summary>
    [MethodImpl(Stage)]
    public static void Apply(TMemory work, in FitPlan plan, in Regression<T> regression, T absorbed, TMemory result)
    {
        T m = regression.Clusters, mean = 0, simple = 0;
        for (int i = 0; i < plan.Clusters; i++)
        {
            mean += work[plan.Contributions + i];
        }

        mean /= m;
        TMemory cells = work.At(plan.StrataCells), terms = work.At(plan.Scratch);
        for (int e = 6 * plan.Clusters - 1; e >= 0; e--)
        {
            cells[e] = 0;
        }

        for (int i = 0; i < plan.Clusters; i++)
        {
            TMemory summary = work.At(plan.Summaries + i * plan.SummaryLength);
            T present = Min(summary[Summary.Size], 1), value = present * (work[plan.Contributions + i] - mean);
            terms[0] = present;
            terms[1] = value;
            terms[2] = value * value;
            simple += value * value;
            cells.Accumulate(3 * (2 * summary[Summary.Stratum] + summary[Summary.Arm]), terms, 3);
        }

        T share = regression.Treated / m, stratified = 0, pieces = 0;
        for (int s = 0; s < plan.Clusters; s++, cells = cells.At(6))
        {
            T n0 = cells[0], n1 = cells[3], n = n0 + n1, total = cells[1] + cells[4];
            T mean0 = cells[1] / n0, mean1 = cells[4] / n1;
            T within = n0 / (n0 - 1) * (cells[2] - cells[1] * mean0) + n1 / (n1 - 1) * (cells[5] - cells[4] * mean1);

            // A stratum whose share treated had to be rounded is off balance by up to one cluster.
            T imbalance = Max(Min(n1 - share * n, 1), -1) * (mean1 - mean0), balanced = total - imbalance;
            T large = Less(1, Min(n0, n1));
            stratified += Select(large, (1 - 1 / n) * within + balanced * balanced / n + imbalance * imbalance, total * total);
            pieces += Select(large, n - 1, Min(n, 1));
        }

        T ratio = stratified * pieces / (pieces - 1) / (simple * m / (m - 2 - absorbed));
        result[Field.RobustVariance] *= Select(simple, ratio, 1);
        result[Field.RobustDf] = Min(pieces - 1, result[Field.RobustDf]);
        result[Field.Status] = Statuses.Fail(result[Field.Status], Less(pieces, 2), FitStatus.TooFewClusters);
    }

    /// <summary>
    /// How many of the fit's covariates are constant within every stratum. The strata account for their degrees of
    /// freedom already, so that naming the strata as covariates too does not count them twice.
    /// </summary>
    [MethodImpl(Stage)]
    public static T AbsorbedCovariates(TMemory work, in FitPlan plan, in Regression<T> regression, int columns)
    {
        T absorbed = 0;
        TMemory table = work.At(plan.StrataCells);
        for (int c = 0; columns > 2 && c < regression.Covariates; c++)
        {
            T constant = Less(0, work[plan.InversePivots + 2 + c]);
            for (int pass = 0; pass < 2; pass++)
            {
                for (int i = 0; i < plan.Clusters; i++)
                {
                    // Absent clusters use the spare entry after the last stratum.
                    TMemory row = work.At(plan.Rows + i * plan.RowLength);
                    T stratum = Select(row[Row.Size], work[plan.Summaries + i * plan.SummaryLength + Summary.Stratum], plan.Clusters);
                    if (pass == 0)
                    {
                        table.Scatter(stratum, row[Row.Values + c]);
                    }
                    else
                    {
                        constant *= Select(row[Row.Size], Equal(table.Gather(stratum), row[Row.Values + c]), 1);
                    }
                }
            }

            absorbed += constant;
        }

        return absorbed;
    }
}
