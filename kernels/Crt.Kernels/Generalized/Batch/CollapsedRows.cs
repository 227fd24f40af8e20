namespace Crt.Kernels;

/// <summary>Binary outcomes or counts. Their rows go into the lanes as cells, which the kernels summarize.</summary>
internal sealed class CollapsedRows(TrialRows[] all, ReadOnlyMemory<double>[] denominators, Family family)
    : GivenRows(all, fewestToSort: 0)
{
    private readonly CellFields fields =
        new(family, exposure: family == Family.Poisson && Array.Exists(denominators, each => !each.IsEmpty));

    public override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile) =>
        Describe(trials, plan, new SpanMemory<T>(work));

    /// <summary>Nothing is kept, so that a batch takes no more memory than its lanes.</summary>
    public override TrialCells[] CellsOf(ReadOnlySpan<int> trials) => Array.ConvertAll(
        trials.ToArray(), trial => new TrialCells(Trials[trial], denominators[trial].Span, family, fields, Varying));

    protected override CellShape RoomBound() => new(fields, MostRows, MostRows);
}
