namespace Crt.Kernels;

/// <summary>The run-time choice of an <see cref="IFamily{TSelf}"/>, which it passes on to a back end's driver.</summary>
internal abstract class FamilyChoice
{
    public static FamilyChoice For(ModelList models) =>
        models.IsGeneralized ? For<GeneralizedFamily>(models) : For<LinearFamily>(models);

    /// <summary>The length of the workspace that <see cref="IFamily{TSelf}.Plan"/> gives.</summary>
    public abstract int Length(in FitPlan fit, int start, CellShape cells);

    public abstract void Simulate(Backend on, ReplicateRange range, ChunkHandler handle, CancellationToken cancellation);

    public abstract void Tally(
        Backend on, ReplicateRange range, ChunkTally tally, SumsHandler handle, CancellationToken cancellation);

    public abstract void Fit(
        Backend on, TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation);

    private static FamilyChoice For<TFamily>(ModelList models) where TFamily : unmanaged, IWorkingFamily<TFamily> =>
        models.IsWeighted ? new Chosen<WeightedFamily<TFamily>>() : new Chosen<TFamily>();

    private sealed class Chosen<TFamily> : FamilyChoice
        where TFamily : unmanaged, IFamily<TFamily>
    {
        public override int Length(in FitPlan fit, int start, CellShape cells) => TFamily.Plan(fit, start, cells).Length;

        public override void Simulate(
            Backend on, ReplicateRange range, ChunkHandler handle, CancellationToken cancellation) =>
            on.Simulate<TFamily>(range, handle, cancellation);

        public override void Tally(
            Backend on, ReplicateRange range, ChunkTally tally, SumsHandler handle, CancellationToken cancellation) =>
            on.Tally<TFamily>(range, tally, handle, cancellation);

        public override void Fit(
            Backend on, TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation) =>
            on.Fit<TFamily>(source, settings, handle, cancellation);
    }
}
