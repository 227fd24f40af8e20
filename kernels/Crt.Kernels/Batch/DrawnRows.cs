using Draw = Crt.Kernels.TrialDraw<Crt.Kernels.Lane1, Crt.Kernels.SpanMemory<Crt.Kernels.Lane1>, Crt.Kernels.ArrayTape>;

namespace Crt.Kernels;

/// <summary>One replicate's observed rows, from the same kernels that summarize them in a simulation.</summary>
/// <param name="Status">Whether the sizes and strata were valid.</param>
/// <param name="Clusters">Each row's cluster, from 0.</param>
/// <param name="Strata">Each row's stratum, from 0.</param>
/// <param name="Columns">The values of each operand that was asked for.</param>
internal sealed record DrawnRows(FitStatus Status, List<int> Clusters, List<int> Strata, List<double>[] Columns)
{
    /// <summary>Stops early, with more than <paramref name="mostRows"/> rows, once it has passed that many.</summary>
    public static DrawnRows Of(ScenarioProgram program, SimulationPlan plan, int replicate, int[] operands, int mostRows)
    {
        using var work = new Workspace<Lane1>(plan.Length);
        var tape = new ArrayTape(program);
        Philox<Lane1, SpanMemory<Lane1>>.Seed(work.Memory.At(plan.Generator), plan.Seed, replicate);
        var status = (FitStatus)(int)Draw.Clusters(work.Memory, plan, tape).Value;
        var drawn = new DrawnRows(status, [], [], Array.ConvertAll(operands, _ => new List<double>()));
        var tile = default(Tile);
        for (int first = 0; first < plan.Fit.Blocks && drawn.Clusters.Count <= mostRows; first += plan.TileBlocks)
        {
            Draw.Individuals(work.Memory, plan, tape, first, ref tile);
            for (int i = first; i < first + tile.Blocks; i++)
            {
                var summary = new Kernel<Lane1, SpanMemory<Lane1>>.Summaries(work.Memory, plan.Fit)[i];
                for (int row = 0; row < summary.Size.Value; row++)
                {
                    drawn.Clusters.Add(i / Blocks.PerCluster);
                    drawn.Strata.Add((int)summary.Stratum.Value);
                    for (int c = 0; c < operands.Length; c++)
                    {
                        bool own = Instruction.ExtentOf(operands[c]) == Extent.Individual;
                        int within = own ? (i - first) * tile.Stride + row : 0;
                        drawn.Columns[c].Add(work.Span[plan.ValueOf(operands[c], i) + within].Value);
                    }
                }
            }
        }

        return drawn;
    }
}
