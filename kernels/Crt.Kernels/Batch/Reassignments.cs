namespace Crt.Kernels;

/// <summary>One trial under many assignments, on the hypothesis that treatment has a constant effect.</summary>
internal sealed class Reassignments : TrialSource
{
    private readonly TrialRows trial;
    private readonly TrialShape shape;
    private readonly bool[] arms;

    /// <summary>The trial's input to a fit, which no assignment changes but for the arms.</summary>
    private readonly Lane1[] input;

    private readonly TrialCells[] cells;

    /// <summary>
    /// The effect in each cluster that was really treated. It is taken out of a summary's outcome, and it stays with
    /// cells as an offset on the link's scale (Rabideau and Wang, 2021).
    /// </summary>
    private readonly double[] offsets;

    /// <param name="trial">The trial, which is reduced once.</param>
    /// <param name="denominators">Its rows' trials or exposures, or nothing.</param>
    /// <param name="family">Its outcome's family.</param>
    /// <param name="arms">The assignments one after another, each with an arm for every cluster.</param>
    public Reassignments(TrialRows trial, ReadOnlyMemory<double> denominators, Family family, bool[] arms)
    {
        TrialSource source = Of([trial], [denominators], family);
        (this.trial, this.arms, shape, cells) = (trial, arms, source.Shape(trial.Treated.Length), source.CellsOf([0]));
        var plan = new FitPlan(new FitSettings { Flags = trial.Levels.IsEmpty ? FitFlags.None : FitFlags.Factor }, shape);
        input = new Lane1[plan.InputEnd];
        using var tile = new Workspace<Lane1>();
        source.Load<Lane1>([0], plan, input, tile);
        offsets = cells is [TrialCells own] ? own.Offsets : new double[shape.Clusters];
    }

    public override int Count => arms.Length / shape.Clusters;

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

    /// <summary>Sets the hypothesis, for the fits that follow.</summary>
    public void Suppose(double effect)
    {
        for (int i = 0; i < offsets.Length; i++)
        {
            offsets[i] = trial.Treated.Span[i] ? effect : 0;
        }
    }

    /// <summary>The one set of cells, which every lane repeats.</summary>
    public override TrialCells[] CellsOf(ReadOnlySpan<int> trials) => cells;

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
        for (int i = 0; i < plan.Clusters; i++)
        {
            summaries[i].Means[plan.Covariates] -= offsets[i];
            for (int lane = 0; lane < trials.Length; lane++)
            {
                summaries[i].Arm.Lane(lane) = Unsafe.BitCast<bool, byte>(arms[trials[lane] * plan.Clusters + i]);
            }
        }
    }
}
