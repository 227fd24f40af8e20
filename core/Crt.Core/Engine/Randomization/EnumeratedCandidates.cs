using System.Runtime.CompilerServices;
using Crt.Kernels;

namespace Crt;

/// <summary>
/// Every allocation, in ascending order of its bits read as a number. The totals of the first few clusters'
/// arrangements are tabled, so each arrangement of the others is scored against a whole table at once, and none is
/// stored.
/// </summary>
internal sealed class EnumeratedCandidates : Candidates
{
    /// <summary>No table is then longer than a block, and one of a few columns stays in the fastest cache.</summary>
    private const int MostTabled = 12;

    private readonly int tabled;
    private readonly AllocationStratum[] strata;
    private readonly CancellationToken cancellation;

    /// <summary>
    /// By the number treated in the last stratum that is tabled, which may go on among the other clusters.
    /// </summary>
    private readonly Table[] tables;

    public EnumeratedCandidates(AllocationDesign design, CancellationToken cancellation)
        : base(design)
    {
        (tabled, strata, this.cancellation) =
            (Math.Min(design.Clusters.Length, MostTabled), design.StratumOfEach(), cancellation);
        AllocationStratum last = strata[tabled - 1];
        AllocationStratum[] whole = [.. design.Strata.TakeWhile(stratum => stratum != last)];
        static int TreatedIn(AllocationStratum run, int bits) => int.PopCount((bits >> run.Start) % (1 << run.Size));
        ILookup<int, int> arrangements = Enumerable.Range(0, 1 << tabled)
            .Where(bits => Array.TrueForAll(whole, stratum => TreatedIn(stratum, bits) == stratum.Treated))
            .ToLookup(bits => int.PopCount(bits >> last.Start));
        tables = [.. Enumerable.Range(0, tabled + 1).Select(treated => Tabulate([.. arrangements[treated]]))];
    }

    public override void Scan(BlockHandler handle) =>
        new Walk(this, handle).From(strata.Length - 1, strata[^1].Treated);

    private Table Tabulate(int[] arrangements)
    {
        int count = arrangements.Length, words = Design.Words;
        var table = new Table(count, new ulong[count * words], new double[count * Design.Columns.Length]);
        for (int j = 0; j < count; j++)
        {
            table.Treated[j * words] = (ulong)arrangements[j];
            for (int k = 0; k < Design.Columns.Length; k++)
            {
                table.Totals[k * count + j] = Design.Total(k, table.Treated.AsSpan(j * words, words));
            }
        }

        return table;
    }

    private sealed record Table(int Count, ulong[] Treated, double[] Totals);

    /// <summary>A depth-first walk over the clusters that are not tabled, from the last down.</summary>
    private sealed class Walk(EnumeratedCandidates all, BlockHandler handle)
    {
        private readonly BalanceColumn[] columns = all.Design.Columns;
        private readonly ulong[] treated = new ulong[all.Design.Words];
        private readonly double[] totals = new double[all.Design.Columns.Length], scores = new double[BlockLength];

        /// <param name="cluster">The next cluster to get an arm.</param>
        /// <param name="places">How many more of its stratum are to be treated.</param>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void From(int cluster, int places)
        {
            if (cluster < all.tabled)
            {
                Score(all.tables[places]);
                return;
            }

            int before = cluster - all.strata[cluster].Start;
            int Next(int left) => before > 0 ? left : all.strata[cluster - 1].Treated;
            if (places <= before)
            {
                From(cluster - 1, Next(places));
            }

            if (places > 0)
            {
                Move(cluster, 1);
                From(cluster - 1, Next(places - 1));
                Move(cluster, -1);
            }
        }

        private void Score(Table table)
        {
            all.cancellation.ThrowIfCancellationRequested();
            Span<double> block = scores.AsSpan(0, table.Count);
            BalanceScores.Compute(totals, table.Totals, block);
            handle(block, treated, table.Treated);
        }

        /// <summary>Into the treated arm, or with -1 out of it.</summary>
        private void Move(int cluster, double sign)
        {
            TreatedSet.Flip(treated, cluster);
            for (int k = 0; k < totals.Length; k++)
            {
                totals[k] += sign * columns[k].Values[cluster];
            }
        }
    }
}
