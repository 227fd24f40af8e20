namespace Crt.Kernels;

/// <summary>
/// One trial's cells under many assignments. The hypothesis is an effect on the link's scale, which stays as an offset
/// with the clusters that were really treated (Rabideau and Wang, 2021).
/// </summary>
internal sealed class ReassignedCells : CellSource
{
    private readonly TrialRows rows;
    private readonly TrialCells cells;
    private readonly bool[] arms;

    /// <param name="trial">The trial, which is collapsed once.</param>
    /// <param name="denominators">Its rows' trials or exposures, or nothing.</param>
    /// <param name="family">Binomial or Poisson.</param>
    /// <param name="arms">The assignments one after another, each with an arm for every cluster.</param>
    public ReassignedCells(TrialRows trial, ReadOnlyMemory<double> denominators, Family family, bool[] arms)
        : base([trial], [denominators], family) => (rows, cells, this.arms) = (trial, base.CellsOf(0), arms);

    public double Effect { get; set; }

    public override int Count => arms.Length / rows.Treated.Length;

    public override TrialCells CellsOf(int trial) => cells;

    protected override TrialRows RowsOf(int trial) => rows;

    protected override ReadOnlySpan<bool> ArmsOf(int trial) =>
        arms.AsSpan(trial * rows.Treated.Length, rows.Treated.Length);

    protected override double OffsetOf(int cluster) => rows.Treated.Span[cluster] ? Effect : 0;
}
