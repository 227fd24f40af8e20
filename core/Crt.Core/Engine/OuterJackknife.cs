using Crt.Kernels;
using Scalar = Crt.Kernels.Kernel<Crt.Kernels.Lane1, Crt.Kernels.SpanMemory<Crt.Kernels.Lane1>>;

namespace Crt;

/// <summary>Plugs refits that are made outside the kernels into their jackknife. Any strata are in the model.</summary>
internal sealed class OuterJackknife
{
    private readonly FitPlan plan;
    private readonly Lane1[] work;
    private readonly Scalar.FitTask task;

    /// <param name="treated">Each cluster's arm.</param>
    /// <param name="strata">Each cluster's stratum, from 0; or nothing.</param>
    public OuterJackknife(ReadOnlySpan<bool> treated, ReadOnlySpan<int> strata)
    {
        FitFlags flags = strata.IsEmpty ? FitFlags.None : FitFlags.Stratified;
        plan = new FitPlan(new FitSettings { Method = VarianceTraits.Jackknife, Flags = flags }, treated.Length, 0);
        work = new Lane1[plan.Length];
        for (int i = 0; i < treated.Length; i++)
        {
            Scalar.Summary summary = new Scalar.Summaries(Memory, plan)[Blocks.Of(i)];
            (summary.Size, summary.Arm, summary.Stratum) = (1, treated[i] ? 1 : 0, strata.IsEmpty ? 0 : strata[i]);
        }

        Scalar.RegressionRows.Prepare(Memory, plan, Level.Individuals, ref task.Regression);
        if (!strata.IsEmpty)
        {
            Scalar.StrataCounts.Describe(Memory, plan, ref task.Strata);
            task.Strata.Irregular = 1;
        }

        Units = [.. Enumerable.Range(0, treated.Length).GroupBy(UnitOf).Select(unit => unit.ToArray())];
    }

    /// <summary>The clusters that each refit leaves out.</summary>
    public int[][] Units { get; }

    public bool OmitsStrata => task.Strata.AllSmall.Value == 1;

    /// <summary>Whether the design allows a jackknife, and if not, why.</summary>
    public FitStatus Status =>
        task.Strata.Count.Value > 0 && task.Strata.Complete.Value == 0 ? FitStatus.NotIdentified
        : Scalar.Inference.LacksClusters(task, default, VarianceTraits.Jackknife).Value > 0 ? FitStatus.TooFewClusters
        : FitStatus.Ok;

    private SpanMemory<Lane1> Memory => new(work);

    public static OuterJackknife Of(Trial trial) =>
        new(trial.Rows.Treated.Span, trial.IsStratified ? trial.Rows.Strata.Span : []);

    /// <summary>From a statistic's value without each of the <see cref="Units"/>. Each cluster has an influence.</summary>
    public (double StandardError, double DegreesOfFreedom, double[] Influence) Combine(IEnumerable<double> refits)
    {
        foreach ((int[] unit, double value) in Units.Zip(refits))
        {
            Scalar.Jackknife.Values(Memory, plan, Statistic.Estimate)[UnitOf(unit[0])] = value;
        }

        var estimate = default(Scalar.VarianceEstimate);
        Scalar.Jackknife.Variance(Memory, plan, task, Statistic.Estimate, ref estimate);
        Lane1[] influence = work[plan.Influence.Contributions.Start..][..plan.Clusters];
        return (Math.Sqrt(estimate.Variance.Value), estimate.DegreesOfFreedom.Value, [.. influence.Select(each => each.Value)]);
    }

    private int UnitOf(int cluster) => (int)Scalar.Jackknife.UnitOf(Memory, plan, task.Strata.AllSmall, cluster).Value;
}
