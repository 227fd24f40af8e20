namespace Crt.Kernels.Gpu;

/// <summary>
/// Runs each simulation on two back ends, compares them replicate by replicate, and gives the first's results.
/// </summary>
internal sealed class Agreement(Backend reference, Backend other) : Backend
{
    public const double Tolerance = 1e-9;

    /// <summary>The largest <see cref="Difference"/> so far. NaN until something has been compared.</summary>
    public double LargestDifference { get; private set; } = double.NaN;

    public override string Name => other.Name;

    public override int Threads => reference.Threads;

    public override Backend WithThreads(int threads) =>
        new Agreement(reference.WithThreads(threads), other.WithThreads(threads));

    internal override void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation)
    {
        FitResult[] expected = reference.Collect(range, handle, cancellation);
        foreach (double difference in expected.Zip(other.Collect(range, null, cancellation), Difference))
        {
            LargestDifference = double.MaxNumber(LargestDifference, difference);
        }
    }

    internal override void Fit<TFamily>(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation) =>
        reference.Fit<TFamily>(source, settings, handle, cancellation);

    /// <summary>
    /// The largest gap in any field, relative to its size, or for one that can be near 0, to its natural scale. It is
    /// infinite if the statuses differ, or a field is NaN in only one.
    /// </summary>
    private static double Difference(FitResult a, FitResult b) =>
        a.Status != b.Status ? double.PositiveInfinity : Enumerable.Range(0, Field.Count).Max(field => Gap(a, b, field));

    private static double Gap(FitResult a, FitResult b, int field)
    {
        double scale = field switch
        {
            Field.Estimate or Field.SizeContrast or Field.ControlMean or Field.TreatedMean => a.StandardError,
            Field.SizeVariance => a[Field.RobustVariance],
            Field.Tau2 => double.IsNaN(a.Sigma2) ? 1 : a.Sigma2,
            Field.IccLow or Field.IccHigh or Field.LogLikelihood or Field.WorkingCorrelation => 1,
            _ => 0,
        };
        double gap = a[field].Equals(b[field]) ? 0 : Math.Abs(a[field] - b[field]) / Math.Max(Math.Abs(a[field]), scale);
        return double.IsNaN(gap) ? double.PositiveInfinity : gap;
    }
}
