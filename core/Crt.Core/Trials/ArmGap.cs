namespace Crt;

/// <summary>How the arms' clusters differ in one number, which randomization alone would leave alike.</summary>
internal struct ArmGap
{
    private static readonly ReferenceDistribution Student = new(IntervalKind.T, 0.95);

    private Sums control, treated;

    /// <summary>The mean over an arm's clusters.</summary>
    public readonly double Control => control.Mean;

    /// <inheritdoc cref="Control"/>
    public readonly double Treated => treated.Mean;

    /// <summary>By Welch's statistic, on the clusters less two. It is NaN without a gap, or with an arm of one.</summary>
    public readonly double PValue =>
        Math.Min(control.Count, treated.Count) < 2 || Treated == Control
            ? double.NaN
            : Student.PValue(
                (Treated - Control) / Math.Sqrt(control.Variance + treated.Variance), control.Count + treated.Count - 2);

    public void Add(bool isTreated, double value)
    {
        ref Sums arm = ref isTreated ? ref treated : ref control;
        arm = new Sums(arm.Count + 1, arm.Total + value, arm.Squares + value * value);
    }

    private readonly record struct Sums(double Count, double Total, double Squares)
    {
        public double Mean => Total / Count;

        /// <summary>That of the mean.</summary>
        public double Variance => Math.Max(0, Squares - Total * Mean) / (Count - 1) / Count;
    }
}
