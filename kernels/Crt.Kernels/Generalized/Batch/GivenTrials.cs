namespace Crt.Kernels;

/// <summary>Plans and loads the given trials that share lanes in a generalized fit.</summary>
internal static class GivenTrials
{
    /// <summary>The cells of each trial, or none if the source has only summaries.</summary>
    public static TrialCells[] CellsOf(TrialSource source, ReadOnlySpan<int> trials) =>
        source is CellSource rows ? Array.ConvertAll(trials.ToArray(), rows.CellsOf) : [];

    public static CellShape Room(TrialSource source, ReadOnlySpan<TrialCells> cells, int clusters) =>
        source is CellSource rows
            ? rows.Room(cells, clusters)
            : new CellShape(new CellFields(Family.Gaussian, false), 0, 0);

    /// <summary>The doubles that one trial's workspace takes by itself.</summary>
    public static int Length(TrialSource source, FitSettings settings, int trial)
    {
        FitPlan fit = source.Plan(settings, trial);
        return new GeneralizedPlan(fit, fit.Length, Room(source, CellsOf(source, [trial]), fit.Clusters)).Length;
    }

    /// <summary>
    /// Whether a lone trial's workspace is within the limit. Its rows are collapsed only if they would not be.
    /// </summary>
    public static bool Fits(TrialSource source, FitSettings settings, int rows)
    {
        FitPlan fit = source.Plan(settings, 0);
        CellShape uncollapsed = Room(source, [], fit.Clusters) with { Count = rows, Longest = rows };
        return new GeneralizedPlan(fit, fit.Length, uncollapsed).Length <= FitPlan.LongestWorkspace
            || Length(source, settings, 0) <= FitPlan.LongestWorkspace;
    }

    public static void Load<T>(
        TrialSource source,
        ReadOnlySpan<int> trials,
        ReadOnlySpan<TrialCells> cells,
        in FitPlan fit,
        in GeneralizedPlan plan,
        Span<T> work,
        Workspace<T> tile)
        where T : unmanaged, ILane<T>
    {
        source.Load(trials, fit, work, tile);
        (source as CellSource)?.LoadCells(trials, cells, fit, plan, work);
    }
}
