namespace Crt.Kernels;

/// <summary>
/// How the variables of a cluster's individuals are made, where they are affine in independent sources: center + L z.
/// The sources z are standard normals, after at most one event, which is 0 or 1.
/// </summary>
internal record struct SourceShape
{
    /// <summary>All of them, and how many are events: 0 or 1.</summary>
    public int Count, Events;

    /// <summary>The normals, next after the event, whose mean over the population is part of the centers already.</summary>
    public int Averaged;

    /// <summary>The operands that hold the size of that population, and the event's centered sum of squares.</summary>
    public int Population, EventSquares;

    /// <summary>The entries of L that are the same in every cluster, and all that are not 0.</summary>
    public int ConstantLoadings, Loadings;
}

internal readonly struct SummaryDrawLayout
{
    /// <summary>Enough random numbers at a time to keep the generator's pipelines full.</summary>
    private const int PreferredNormals = 120;

    /// <summary>The most columns of Bartlett's factor that are not 0.</summary>
    public readonly int Rank;

    /// <summary>A cluster's normals, which become the sources' means and then the columns of that factor.</summary>
    public readonly int NormalsEach;

    public readonly int TileClusters;
    public readonly Region Loadings, Root, Normals, Uniforms;

    public SummaryDrawLayout(ref Layout layout, ProgramShape shape, int variables)
    {
        int sources = shape.Sources.Count;
        Rank = Math.Clamp(shape.Capacity - 1, 0, sources);
        NormalsEach = sources + Triangle.Length(sources) - Triangle.Length(sources - Rank);
        TileClusters = Math.Max(1, PreferredNormals / Math.Max(1, NormalsEach));
        Loadings = layout.Reserve((long)variables * sources);
        Root = layout.Reserve((long)variables * Rank);
        Normals = layout.Reserve(SimulationPlan.WholeBlocks(TileClusters * NormalsEach));
        Uniforms = layout.Reserve(SimulationPlan.WholeBlocks(TileClusters * Rank));
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>One cluster's sources, reduced to their means and the factor B of their cross-products B B'.</summary>
    internal readonly ref struct SourceSummary(TMemory entries, int sources)
    {
        private readonly TMemory entries = entries;

        /// <summary>Less whatever the centers hold of them.</summary>
        public TMemory Means
        {
            [MethodImpl(Inline)]
            get => Slice(entries, 0, sources);
        }

        /// <summary>A column of B, from the diagonal down.</summary>
        [MethodImpl(Inline)]
        public TMemory Column(int j) => Slice(entries, (j + 1) * sources - Triangle.Length(j - 1), sources - j);
    }

    /// <summary>
    /// Draws each cluster's summary without its rows. Normal sources have normal means and, independently of those,
    /// cross-products that are Wishart on N - 1 degrees of freedom.
    /// </summary>
    internal static class SummaryDraw
    {
        /// <summary>Fills in W_i and the means of the variables that vary, once the cluster registers are filled.</summary>
        [MethodImpl(Stage)]
        public static void Run<TTape>(TMemory work, in SimulationPlan plan, TTape tape)
            where TTape : struct, ITape
        {
            Fill(Part(work, plan.SummaryDraw.Loadings), plan.SummaryDraw.Loadings.Length, 0);
            SetLoadings(work, plan, tape, 0, plan.Shape.Sources.ConstantLoadings, 0);
            for (int first = 0; first < plan.Fit.Clusters; first += plan.SummaryDraw.TileClusters)
            {
                int left = plan.Fit.Clusters - first;
                int clusters = left < plan.SummaryDraw.TileClusters ? left : plan.SummaryDraw.TileClusters;
                DrawSources(work, plan, first, clusters);
                Transform(work, plan, tape, first, clusters);
            }
        }

        /// <summary>
        /// Bartlett's decomposition: B_jj^2 is chi-square on N - 1 - j degrees of freedom, the entries below it are
        /// standard normal, and the columns from N - 1 on are 0. It holds given the first source's values, so an event
        /// may take that place, with its own sum of squares.
        /// </summary>
        [MethodImpl(Stage)]
        private static void DrawSources(TMemory work, in SimulationPlan plan, int first, int clusters)
        {
            TMemory generator = work.At(plan.Generator);
            TMemory uniforms = Part(work, plan.SummaryDraw.Uniforms);
            int rank = plan.SummaryDraw.Rank;
            int normalCount = SimulationPlan.WholeBlocks(clusters * plan.SummaryDraw.NormalsEach);
            int uniformCount = SimulationPlan.WholeBlocks(clusters * rank);
            TMemory normals = Part(work, plan.SummaryDraw.Normals);
            Distributions<T, TMemory>.FillNormal(generator, Generator.SourceStream, first, 1, normalCount, normals);
            Distributions<T, TMemory>.FillUniform(generator, Generator.AcceptanceStream, first, 1, uniformCount, uniforms);

            var summaries = new Summaries(work, plan.Fit);
            for (int i = 0; i < clusters; i++)
            {
                SourceSummary sources = SourcesOf(work, plan, i);
                T df = summaries[first + i].Size;
                ScaleMeans(
                    plan.Shape,
                    df,
                    work[plan.ClusterValue(plan.Shape.Sources.Population, first + i)],
                    sources.Means);
                for (int j = 0; j < rank; j++)
                {
                    df -= 1;
                    TMemory column = sources.Column(j);
                    T squares = j < plan.Shape.Sources.Events
                        ? work[plan.ClusterValue(plan.Shape.Sources.EventSquares, first + i)]
                        : Samplers<T, TMemory>.ChiSquare(
                            generator, j, first + i, Generator.ChiSquareStream, df, column[0], uniforms[i * rank + j]);
                    column[0] = T.Sqrt(squares);
                    for (int k = 1; k < plan.Shape.Sources.Count - j; k++)
                    {
                        column[k] = T.IfLess(0, df, column[k], 0);
                    }
                }
            }
        }

        /// <summary>A sample's mean has variance 1 / N, or 1 / N - 1 / P about the mean of its population of P.</summary>
        [MethodImpl(Inline)]
        private static void ScaleMeans(in ProgramShape shape, T size, T population, TMemory means)
        {
            T variance = 1 / Max(size, 1);
            T sd = T.Sqrt(variance);
            T aboutPopulation = shape.Sources.Averaged > 0 ? T.Sqrt(variance - 1 / population) : 0;
            for (int k = 0; k < shape.Sources.Count; k++)
            {
                int normal = k - shape.Sources.Events;
                means[k] *= normal < 0 ? 0 : normal < shape.Sources.Averaged ? aboutPopulation : sd;
            }
        }

        /// <summary>The means are center + L mean(z), and W_i = (L B)(L B)'.</summary>
        [MethodImpl(Stage)]
        private static void Transform<TTape>(TMemory work, in SimulationPlan plan, TTape tape, int first, int clusters)
            where TTape : struct, ITape
        {
            int count = plan.Shape.Sources.Count;
            var summaries = new Summaries(work, plan.Fit);
            var loadings = new Matrix(Part(work, plan.SummaryDraw.Loadings), count);
            int rank = RankInTile(summaries, first, clusters, plan.SummaryDraw.Rank);
            var root = new Matrix(Part(work, plan.SummaryDraw.Root), rank);
            for (int i = first; i < first + clusters; i++)
            {
                Summary summary = summaries[i];
                T size = summary.Size;
                SourceSummary sources = SourcesOf(work, plan, i - first);
                SetLoadings(work, plan, tape, plan.Shape.Sources.ConstantLoadings, plan.Shape.Sources.Loadings, i);
                for (int a = 0; a <= plan.Fit.Varying; a++)
                {
                    TableEntry variable = ProgramTables<TTape>.Variable(plan.Shape, tape, a);
                    TMemory own = loadings.Row(a);
                    T center = work[plan.ClusterValue(variable.Operand, i)];
                    T shift = Dot(own, sources.Means, count);
                    ClusterSummaries.SetMean(work, plan.Fit, summary, size, variable.Place, center, shift);
                    for (int j = 0; j < rank; j++)
                    {
                        root[a, j] = Dot(own.At(j), sources.Column(j), count - j);
                    }

                    for (int b = 0; b <= a; b++)
                    {
                        summary.Within[a, b] = T.IfLess(1, size, Dot(root.Row(a), root.Row(b), rank), 0);
                    }
                }
            }
        }

        /// <summary>The columns of B that some cluster in some lane needs. The others would add zeros.</summary>
        [MethodImpl(Inline)]
        private static int RankInTile(Summaries summaries, int first, int clusters, int most)
        {
            T largest = 1;
            for (int i = first; i < first + clusters && T.Largest(largest) <= most; i++)
            {
                largest = Max(summaries[i].Size, largest);
            }

            return T.Largest(Min(largest - 1, most));
        }

        [MethodImpl(Inline)]
        private static void SetLoadings<TTape>(
            TMemory work, in SimulationPlan plan, TTape tape, int from, int to, int cluster)
            where TTape : struct, ITape
        {
            for (int index = from; index < to; index++)
            {
                TableEntry loading = ProgramTables<TTape>.Loading(plan.Shape, tape, index);
                Part(work, plan.SummaryDraw.Loadings)[loading.Place] = work[plan.ClusterValue(loading.Operand, cluster)];
            }
        }

        [MethodImpl(Inline)]
        private static SourceSummary SourcesOf(TMemory work, scoped in SimulationPlan plan, int inTile)
        {
            int each = plan.SummaryDraw.NormalsEach;
            return new(Slice(Part(work, plan.SummaryDraw.Normals), inTile * each, each), plan.Shape.Sources.Count);
        }
    }
}
