namespace Crt.Kernels;

/// <summary>
/// How the variables of a block's individuals are made, where they are affine in independent sources: center + L z.
/// The sources z are standard normals, after at most one event, which is 0 or 1.
/// </summary>
internal record struct SourceShape
{
    /// <summary>All of them, and how many are events: 0 or 1.</summary>
    public int Count, Events;

    /// <summary>The operand that holds the event's centered sum of squares.</summary>
    public int EventSquares;

    /// <summary>The entries of L that are the same in every block, and all that are not 0.</summary>
    public int ConstantLoadings, Loadings;

    /// <summary>The entries of L that depend on a block's draws, and not only on its arm.</summary>
    public int DrawnLoadings;
}

internal readonly struct SummaryDrawLayout
{
    /// <summary>Enough random numbers at a time to keep the generator's pipelines full.</summary>
    private const int PreferredNormals = 96;

    /// <summary>The most columns of a block's Bartlett factor that are not 0, and the entries of those.</summary>
    public readonly int Rank, NormalsEach;

    public readonly int TileBlocks;
    public readonly Region Loadings, Root, Normals, Uniforms;
    public readonly ArmTotalsLayout Arms;

    public SummaryDrawLayout(ref Layout layout, ProgramShape shape, FitSettings settings, int variables)
    {
        int sources = shape.Sources.Count;
        Arms = new ArmTotalsLayout(ref layout, shape.Sources, settings, variables);
        Rank = Math.Clamp(shape.Capacity - 1, 0, sources);
        NormalsEach = Triangle.Length(sources) - Triangle.Length(sources - Rank);
        TileBlocks = Arms.Suffice ? 0 : Math.Max(1, PreferredNormals / Math.Max(1, NormalsEach));
        int armRank = Arms.AreDrawn ? sources : 0;
        Loadings = layout.Reserve((long)variables * sources);
        Root = layout.Reserve((long)variables * Math.Max(Rank, armRank));
        Normals = layout.Reserve(
            SimulationPlan.WholeFours(Math.Max(TileBlocks * NormalsEach, Triangle.Length(armRank))));
        Uniforms = layout.Reserve(SimulationPlan.WholeFours(Math.Max(TileBlocks * Rank, armRank)));
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Draws each block's W_i without its rows. Normal sources have cross-products that are Wishart on N - 1 degrees of
    /// freedom, independently of their means, which the scenario's program has drawn.
    /// </summary>
    internal static class SummaryDraw
    {
        /// <summary>Call it once the program has run.</summary>
        [MethodImpl(Stage)]
        public static void Run<TTape>(TMemory work, in SimulationPlan plan, TTape tape)
            where TTape : struct, ITape
        {
            Fill(Part(work, plan.SummaryDraw.Loadings), plan.SummaryDraw.Loadings.Length, 0);
            SetLoadings(work, plan, tape, 0, plan.Shape.Sources.ConstantLoadings, 0);
            int blocks = plan.SummaryDraw.Arms.Suffice ? 0 : plan.Fit.Blocks;
            for (int first = 0; first < blocks; first += plan.SummaryDraw.TileBlocks)
            {
                DrawTile(work, plan, tape, first);
            }

            if (plan.SummaryDraw.Arms.AreDrawn)
            {
                ArmTotals.Run(work, plan, tape);
            }
        }

        /// <summary>The random numbers of some Bartlett factors, which are addressed by the first of them.</summary>
        [MethodImpl(Inline)]
        public static void DrawNumbers(TMemory work, in SimulationPlan plan, int first, int normals, int uniforms)
        {
            TMemory generator = work.At(plan.Generator);
            Distributions<T, TMemory>.FillNormal(
                generator,
                Generator.SourceStream,
                first,
                1,
                SimulationPlan.WholeFours(normals),
                Part(work, plan.SummaryDraw.Normals));
            Distributions<T, TMemory>.FillUniform(
                generator,
                Generator.AcceptanceStream,
                first,
                1,
                SimulationPlan.WholeFours(uniforms),
                Part(work, plan.SummaryDraw.Uniforms));
        }

        [MethodImpl(Stage)]
        private static void DrawTile<TTape>(TMemory work, in SimulationPlan plan, TTape tape, int first)
            where TTape : struct, ITape
        {
            int left = plan.Fit.Blocks - first;
            int blocks = left < plan.SummaryDraw.TileBlocks ? left : plan.SummaryDraw.TileBlocks;
            DrawNumbers(work, plan, first, blocks * plan.SummaryDraw.NormalsEach, blocks * plan.SummaryDraw.Rank);

            var summaries = new Summaries(work, plan.Fit);
            int rank = RankInTile(summaries, first, blocks, plan.SummaryDraw.Rank);
            for (int i = 0; i < blocks; i++)
            {
                TMemory uniforms = Part(work, plan.SummaryDraw.Uniforms).At(i * plan.SummaryDraw.Rank);
                FactorOf(work, plan, i, rank).Draw(work, plan, first + i, summaries[first + i].Size - 1, uniforms);
            }

            for (int i = 0; i < blocks; i++)
            {
                Summary summary = summaries[first + i];
                SetLoadings(work, plan, tape, plan.Shape.Sources.ConstantLoadings, plan.Shape.Sources.Loadings, first + i);
                FactorOf(work, plan, i, rank).CrossProducts(work, plan, summary.Size - 1, summary.Within);
            }
        }

        /// <summary>The columns of B that some block in some lane needs. The others would add zeros.</summary>
        [MethodImpl(Inline)]
        private static int RankInTile(Summaries summaries, int first, int blocks, int most)
        {
            T largest = 1;
            for (int i = first; i < first + blocks && T.Largest(largest) <= most; i++)
            {
                largest = Max(summaries[i].Size, largest);
            }

            return T.Largest(Min(largest - 1, most));
        }

        [MethodImpl(Inline)]
        private static void SetLoadings<TTape>(
            TMemory work, in SimulationPlan plan, TTape tape, int from, int to, int block)
            where TTape : struct, ITape
        {
            for (int index = from; index < to; index++)
            {
                TableEntry loading = ProgramTables<TTape>.Loading(plan.Shape, tape, index);
                Part(work, plan.SummaryDraw.Loadings)[loading.Place] = work[plan.ValueOf(loading.Operand, block)];
            }
        }

        [MethodImpl(Inline)]
        private static BartlettFactor FactorOf(TMemory work, scoped in SimulationPlan plan, int inTile, int rank)
        {
            int each = plan.SummaryDraw.NormalsEach;
            return new(Slice(Part(work, plan.SummaryDraw.Normals), inTile * each, each), plan.Shape.Sources.Count, rank);
        }
    }
}
