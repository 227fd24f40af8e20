using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>One trial under many assignments, on the hypothesis that treatment adds a constant to every outcome.</summary>
internal sealed class Reassignments : TrialSource
{
    private readonly TrialRows trial;
    private readonly TrialShape shape;
    private readonly bool[] arms;

    /// <summary>The trial's input to a fit, which no assignment changes but for the arms.</summary>
    private readonly Lane1[] input;

    /// <param name="trial">The trial, which is summarized once.</param>
    /// <param name="arms">The assignments one after another, each with an arm for every cluster.</param>
    public Reassignments(TrialRows trial, bool[] arms)
    {
        var source = new RowSource([trial], trial.Columns.Length - 1);
        (this.trial, this.arms, shape) = (trial, arms, source.Shape(trial.Treated.Length));
        var plan = new FitPlan(new FitSettings { Flags = trial.Levels.IsEmpty ? FitFlags.None : FitFlags.Factor }, shape);
        input = new Lane1[plan.InputEnd];
        using var tile = new Workspace<Lane1>();
        source.Load<Lane1>([0], plan, input, tile);
    }

    /// <summary>The hypothesis: what is taken out of the outcomes of the clusters that were really treated.</summary>
    public double Effect { get; set; }

    public override int Count => arms.Length / shape.Clusters;

    public override int Covariates => shape.Covariates;

    /// <summary>Random re-assignments within a trial's strata, one after another.</summary>
    public static bool[] Draw(TrialRows trial, int count, long seed)
    {
        int m = trial.Treated.Length;
        var plan = new SimulationPlan(new ProgramShape { Capacity = 1, Scheme = Scheme.Stratified }, default, m, seed);
        using var work = new Workspace<Lane1>(plan.Length);
        var summaries = new Kernel<Lane1, SpanMemory<Lane1>>.Summaries(work.Memory, plan.Fit);
        for (int i = 0; i < m; i++)
        {
            summaries[i].Size = 1;
            summaries[i].Arm = trial.Treated.Span[i] ? 1 : 0;
            summaries[i].Stratum = trial.Strata.IsEmpty ? 0 : trial.Strata.Span[i];
        }

        Philox<Lane1, SpanMemory<Lane1>>.Seed(work.Memory.At(plan.Generator), seed, 0);
        bool[] arms = new bool[count * m];
        for (int b = 0; b < count; b++)
        {
            Kernel<Lane1, SpanMemory<Lane1>>.Assignment.Permute(work.Memory, plan, b + 1, 0);
            for (int i = 0; i < m; i++)
            {
                arms[b * m + i] = summaries[i].Arm.Value == 1;
            }
        }

        return arms;
    }

    public override int Clusters(int trial) => shape.Clusters;

    public override TrialShape Shape(int clusters) => shape;

    [MethodImpl(Stage)]
    public override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
    {
        for (int e = 0; e < input.Length; e++)
        {
            work[plan.ResultsEnd + e] = input[e].Value;
        }

        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(new SpanMemory<T>(work), plan);
        ReadOnlySpan<bool> observed = trial.Treated.Span;
        for (int i = 0; i < plan.Clusters; i++)
        {
            summaries[i].Means[plan.Covariates] -= observed[i] ? Effect : 0;
            Span<double> lanes = MemoryMarshal.Cast<T, double>(new Span<T>(ref summaries[i].Arm));
            for (int lane = 0; lane < trials.Length; lane++)
            {
                lanes[lane] = Unsafe.BitCast<bool, byte>(arms[trials[lane] * plan.Clusters + i]);
            }
        }
    }
}
