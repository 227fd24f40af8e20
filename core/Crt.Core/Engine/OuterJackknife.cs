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

        Scalar.WeightedAnalysis.DescribeUnits(Memory, plan, ref task);
        Units = OmitsStrata ? (int)task.Strata.Count.Value : treated.Length;
    }

    /// <summary>How many clusters or strata are left out in turn.</summary>
    public int Units { get; }

    public bool OmitsStrata => task.Strata.AllSmall.Value == 1;

    private SpanMemory<Lane1> Memory => new(work);

    public static OuterJackknife Of(Trial trial) =>
        new(trial.Rows.Treated.Span, trial.IsStratified ? trial.Rows.Strata.Span : []);

    /// <summary>From a statistic's value without each of the <see cref="Units"/>.</summary>
    public double StandardError(Func<int, double> without)
    {
        for (int unit = 0; unit < Units; unit++)
        {
            Scalar.Jackknife.Values(Memory, plan, Statistic.Estimate)[unit] = without(unit);
        }

        var estimate = default(Scalar.VarianceEstimate);
        Scalar.Jackknife.Variance(Memory, plan, task, Statistic.Estimate, ref estimate);
        return Math.Sqrt(estimate.Variance.Value);
    }
}
