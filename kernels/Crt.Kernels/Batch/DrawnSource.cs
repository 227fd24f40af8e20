namespace Crt.Kernels;

/// <summary>A scenario's replicates as given trials, for callers that want their coefficients too.</summary>
internal sealed class DrawnSource(ScenarioProgram program, SimulationPlan drawing, int count) : TrialSource
{
    public override int Count => count;

    public override int Clusters(int trial) => drawing.Fit.Clusters;

    public override TrialShape Shape(int clusters) => new(clusters, drawing.Fit.Covariates, drawing.Fit.Varying, clusters);

    public override long LongestTile() => drawing.Length;

    public override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
    {
        T replicates = 1;
        for (int lane = 0; lane < trials.Length; lane++)
        {
            replicates = T.IfEqual(T.Indices, lane, trials[lane] + 1, replicates);
        }

        tile.Reserve(drawing.Length);
        T status = TrialDraw<T, SpanMemory<T>, ArrayTape>.Summaries(tile.Memory, drawing, new(program), replicates);
        tile.Span[drawing.Fit.ResultsEnd..drawing.Fit.InputEnd].CopyTo(work[plan.ResultsEnd..]);

        // A given trial has no status of its own, so a failed draw is made to fail the fit.
        SpanMemory<T> origin = Kernel<T, SpanMemory<T>>.Summaries.Origin(new(work), plan);
        origin[0] = Select(status, double.NaN, origin[0]);
    }
}
