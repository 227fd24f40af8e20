using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>
/// Binary outcomes or counts, given as rows. They go into the lanes as cells, which the kernels summarize.
/// </summary>
internal class CellSource : TrialSource
{
    private readonly TrialRows[] all;
    private readonly ReadOnlyMemory<double>[] denominators;
    private readonly Family family;

    /// <summary>The covariates that vary within some cluster, in order.</summary>
    private readonly int[] varying;

    /// <param name="all">The trials, each with the same number of covariates.</param>
    /// <param name="denominators">For each trial, its rows' trials or exposures, which may be empty.</param>
    /// <param name="family">Binomial or Poisson.</param>
    public CellSource(TrialRows[] all, ReadOnlyMemory<double>[] denominators, Family family)
    {
        (this.all, this.denominators, this.family) = (all, denominators, family);
        Covariates = all.Length == 0 ? 0 : all[0].Columns.Length - 1;
        varying = [.. Enumerable.Range(0, Covariates)
            .Where(c => Array.Exists(all, trial => trial.VariesWithinClusters(c)))];
        Fields = new CellFields(family, family == Family.Poisson && Array.Exists(denominators, each => !each.IsEmpty));
    }

    public override int Count => all.Length;

    public sealed override int Covariates { get; }

    public CellFields Fields { get; }

    public override int Clusters(int trial) => Math.Max(1, RowsOf(trial).Treated.Length);

    public sealed override TrialShape Shape(int clusters) => new(clusters, Covariates, varying.Length, clusters);

    /// <summary>Collapses a trial's rows. Nothing is kept, so that a batch takes no more memory than its lanes.</summary>
    public virtual TrialCells CellsOf(int trial) => new(all[trial], denominators[trial].Span, family, Fields, varying);

    /// <summary>
    /// The room for trials that share lanes, where each cluster has as many cells as it has in any of them.
    /// </summary>
    public CellShape Room(ReadOnlySpan<TrialCells> trials, int clusters)
    {
        long count = 0;
        int longest = 0;
        for (int i = 0; i < clusters; i++)
        {
            int most = MostCells(trials, i);
            count += most;
            longest = Math.Max(longest, most);
        }

        return new CellShape(Fields, (int)Math.Min(count, int.MaxValue), longest);
    }

    /// <summary>
    /// Writes what the summaries hold that the cells do not: arms, strata and the cluster-level covariates.
    /// </summary>
    [MethodImpl(Stage)]
    public sealed override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
    {
        work[plan.ResultsEnd..plan.InputEnd].Clear();
        for (int c = 0; c < plan.Input.VaryingCovariates.Length; c++)
        {
            work[plan.Input.VaryingCovariates.Start + c] = varying[c];
        }

        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(new(work), plan);
        SpanMemory<T> origin = Kernel<T, SpanMemory<T>>.Summaries.Origin(new(work), plan);
        for (int lane = 0; lane < T.Width; lane++)
        {
            int number = trials[Math.Min(lane, trials.Length - 1)];
            TrialRows trial = RowsOf(number);
            ReadOnlySpan<int> starts = trial.Starts.Span;
            ReadOnlySpan<bool> arms = ArmsOf(number);
            for (int i = 0; i < arms.Length; i++)
            {
                Lane(ref summaries[i].Arm, lane) = arms[i] ? 1 : 0;
                Lane(ref summaries[i].Stratum, lane) = trial.Strata.IsEmpty ? 0 : trial.Strata.Span[i];
            }

            for (int c = 0; c < Covariates && starts[0] < starts[^1]; c++)
            {
                ReadOnlySpan<double> values = trial.Columns[c].Span;
                Lane(ref origin[c], lane) = values[starts[0]];
                for (int i = 0; i < arms.Length; i++)
                {
                    Lane(ref summaries[i].Means[c], lane) = starts[i] < starts[i + 1]
                        ? values[starts[i]] - values[starts[0]]
                        : 0;
                }
            }
        }
    }

    /// <summary>After <see cref="Load"/>, writes the same trials' sizes and cells.</summary>
    [MethodImpl(Stage)]
    public void LoadCells<T>(
        ReadOnlySpan<int> trials, ReadOnlySpan<TrialCells> cells, in FitPlan fit, in GeneralizedPlan plan, Span<T> work)
        where T : unmanaged, ILane<T>
    {
        work[plan.Cells.Header.Start..plan.Cells.Spreads.Start].Clear();
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(new(work), fit);
        for (int lane = 0; lane < T.Width; lane++)
        {
            TrialCells own = cells[Math.Min(lane, cells.Length - 1)];
            Lane(ref work[plan.Cells.Header.Start + CellLayout.Status], lane) = (int)own.Status;
            Lane(ref work[plan.Cells.Header.Start + CellLayout.LogConstant], lane) = own.LogConstant;
        }

        for (int i = 0, first = 0; i < fit.Clusters; i++)
        {
            var cluster = new Kernel<T, SpanMemory<T>>.CellCluster(new(work), plan, i);
            Span<T> target = work[(plan.Cells.Cells.Start + first * plan.Cells.Stride)..];
            cluster.First = first;
            cluster.End = first += MostCells(cells, i);
            for (int lane = 0; lane < T.Width; lane++)
            {
                int place = Math.Min(lane, cells.Length - 1);
                TrialCells own = cells[place];
                if (i < own.Sizes.Length)
                {
                    Lane(ref summaries[i].Size, lane) = own.Sizes[i];
                    Lane(ref cluster.Offset, lane) = OffsetOf(i);
                    Spread(
                        own.Totals.AsSpan(i * Fields.Values, Fields.Values),
                        MemoryMarshal.CreateSpan(ref cluster.Total[0], Fields.Values),
                        lane);
                    Spread(own.Of(i), target, lane);
                }
            }
        }
    }

    protected virtual TrialRows RowsOf(int trial) => all[trial];

    protected virtual ReadOnlySpan<bool> ArmsOf(int trial) => all[trial].Treated.Span;

    /// <summary>A known term of a cluster's linear predictor.</summary>
    protected virtual double OffsetOf(int cluster) => 0;

    protected override int Rows(int trial) => RowsOf(trial).Starts.Span[^1] - RowsOf(trial).Starts.Span[0];

    private static int MostCells(ReadOnlySpan<TrialCells> trials, int cluster)
    {
        int most = 0;
        foreach (TrialCells trial in trials)
        {
            most = Math.Max(most, trial.CountOf(cluster));
        }

        return most;
    }

    [MethodImpl(Inline)]
    private static void Spread<T>(ReadOnlySpan<double> values, Span<T> target, int lane) where T : unmanaged, ILane<T>
    {
        for (int e = 0; e < values.Length; e++)
        {
            Lane(ref target[e], lane) = values[e];
        }
    }

    [MethodImpl(Inline)]
    private static ref double Lane<T>(ref T lanes, int lane) where T : unmanaged, ILane<T> =>
        ref Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane);
}
