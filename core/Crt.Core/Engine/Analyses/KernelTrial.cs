using Crt.Kernels;

namespace Crt;

/// <summary>A trial as the kernels take it for some of its estimators.</summary>
/// <param name="Trial">The trial.</param>
/// <param name="Rows">Its columns, without those of <paramref name="Absorbed"/>.</param>
/// <param name="Absorbed">The categorical covariate that is given as each cluster's level instead, if any.</param>
internal sealed record KernelTrial(Trial Trial, TrialRows Rows, Factor? Absorbed)
{
    /// <summary>With fewer levels, a column for each is as cheap.</summary>
    private const int FewestAbsorbed = 12;

    public int Covariates => Rows.Columns.Length - 1;

    /// <summary>Every covariate as a column, which the models that cannot absorb a factor need.</summary>
    public static KernelTrial Whole(Trial trial) => new(trial, trial.Rows, null);

    /// <summary>The trial with its largest cluster-level factor absorbed, if that has enough levels to pay.</summary>
    public static KernelTrial Compact(Trial trial)
    {
        Factor? best = null;
        int[] bestLevels = [];
        foreach (Factor factor in trial.Factors)
        {
            int count = factor.Levels.Length;
            if (count >= FewestAbsorbed && count * count > trial.Clusters.Length && count > (best?.Levels.Length ?? 0)
                && ClusterLevels(trial, factor) is { } levels && TellsStrataApart(trial, levels))
            {
                (best, bestLevels) = (factor, levels);
            }
        }

        if (best is null)
        {
            return Whole(trial);
        }

        ReadOnlyMemory<double>[] columns = trial.Rows.Columns;
        TrialRows rows = trial.Rows with
        {
            Columns = [.. columns[..best.FirstColumn], .. columns[best.EndColumn..]],
            Levels = bestLevels,
        };
        return new KernelTrial(trial, rows, best);
    }

    /// <summary>The form that an estimator is fitted to.</summary>
    public static KernelTrial For(Trial trial, Estimator estimator, AnalysisOptions options) =>
        options.CanAbsorb(estimator) ? Compact(trial) : Whole(trial);

    public FitSettings Settings(AnalysisOptions options)
    {
        FitSettings settings = options.Settings(Trial.IsStratified);
        settings.Flags |= Absorbed is null ? FitFlags.None : FitFlags.Factor;
        return settings;
    }

    /// <summary>Each cluster's level, or null if some cluster has two.</summary>
    private static int[]? ClusterLevels(Trial trial, Factor factor)
    {
        ReadOnlySpan<int> starts = trial.Rows.Starts.Span;
        ReadOnlySpan<int> codes = factor.Codes.AsSpan();
        int[] levels = new int[trial.Clusters.Length];
        for (int i = 0; i < levels.Length; i++)
        {
            levels[i] = codes[starts[i]];
            if (codes[starts[i]..starts[i + 1]].ContainsAnyExcept(levels[i]))
            {
                return null;
            }
        }

        return levels;
    }

    /// <summary>The kernels absorb one grouping at a time, so a factor must hold the strata's intercepts too.</summary>
    private static bool TellsStrataApart(Trial trial, int[] levels) =>
        trial.Clusters.Select((cluster, i) => (Level: levels[i], cluster.Stratum)).Distinct().Count()
            == levels.Distinct().Count();
}
