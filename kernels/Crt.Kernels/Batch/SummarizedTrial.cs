using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>One trial's origin and cluster summaries, kept for refitting under other assignments or for resampling.</summary>
internal sealed class SummarizedTrial
{
    private readonly double[] input;

    public SummarizedTrial(TrialRows rows)
    {
        Plan = new FitPlan(default, rows.Treated.Length, rows.Columns.Length - 1);
        var work = new Lane1[Plan.InputEnd];
        using var tile = new Workspace<Lane1>();
        new RowSource([rows], Plan.Covariates).Load<Lane1>([0], Plan, work, tile);
        input = MemoryMarshal.Cast<Lane1, double>(work.AsSpan(Plan.Origin)).ToArray();
    }

    public FitPlan Plan { get; }

    /// <summary>The summaries, one record after another.</summary>
    public ReadOnlySpan<double> Summaries => input.AsSpan(Plan.Summaries - Plan.Origin);

    /// <summary>The origin and the summaries, with <paramref name="effect"/> taken out of the treated clusters' outcomes.</summary>
    public double[] Without(double effect)
    {
        double[] shifted = [.. input];
        for (int at = Plan.Summaries - Plan.Origin; at < shifted.Length; at += Plan.SummaryLength)
        {
            shifted[at + Summary.Means + Plan.Covariates] -= effect * shifted[at + Summary.Arm];
        }

        return shifted;
    }

    /// <summary>Random re-assignments within strata: for each, one arm per cluster.</summary>
    public bool[] RandomAssignments(int count, long seed)
    {
        var plan = new SimulationPlan(new ProgramShape { Covariates = Plan.Covariates, Capacity = 1 }, default, Plan.Clusters, seed);
        using var work = new Workspace<Lane1>(plan.Length);
        input.CopyTo(MemoryMarshal.Cast<Lane1, double>(work.Span[plan.Fit.Origin..]));
        Philox<Lane1, SpanMemory<Lane1>>.Seed(work.Memory.At(plan.Generator), seed, 0);
        bool[] arms = new bool[count * Plan.Clusters];
        for (int b = 0; b < count; b++)
        {
            Assignment<Lane1, SpanMemory<Lane1>>.Permute(work.Memory, plan, b + 1);
            for (int i = 0; i < Plan.Clusters; i++)
            {
                arms[b * Plan.Clusters + i] = work.Span[plan.Fit.Summaries + i * Plan.SummaryLength + Summary.Arm].Value == 1;
            }
        }

        return arms;
    }

    /// <summary>The trial under each assignment, on the hypothesis that treatment adds <paramref name="effect"/> to every outcome.</summary>
    public TrialSource Reassigned(bool[] arms, double effect) => new Reassignments(Without(effect), Plan, arms);

    private sealed class Reassignments(double[] input, FitPlan shape, bool[] arms) : TrialSource
    {
        public override int Count => arms.Length / shape.Clusters;

        public override int Covariates => shape.Covariates;

        public override int Clusters(int trial) => shape.Clusters;

        [MethodImpl(Stage)]
        public override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
        {
            for (int e = 0; e < input.Length; e++)
            {
                work[plan.Origin + e] = input[e];
            }

            Span<double> doubles = MemoryMarshal.Cast<T, double>(work);
            for (int lane = 0; lane < trials.Length; lane++)
            {
                for (int i = 0; i < plan.Clusters; i++)
                {
                    int at = plan.Summaries + i * plan.SummaryLength + Summary.Arm;
                    doubles[at * T.Width + lane] = Unsafe.BitCast<bool, byte>(arms[trials[lane] * plan.Clusters + i]);
                }
            }
        }
    }
}
