namespace Crt.Kernels;

/// <summary>The room that trials' cells need.</summary>
/// <param name="Fields">What a cell holds.</param>
/// <param name="Count">The cells of a whole trial; 0 where no model has a covariate that varies within clusters.</param>
/// <param name="Longest">The cells of one cluster.</param>
/// <param name="Rows">The rows of a whole trial where weighting keeps them all, and otherwise 0.</param>
internal readonly record struct CellShape(CellFields Fields, int Count, int Longest, int Rows = 0);

/// <summary>
/// The places within a cell, which stands for the rows of one cluster that have the same covariates. With t a row's
/// exposure, or else 1, it holds six sums over them. Sums that must be equal share a place.
/// </summary>
internal readonly struct CellFields
{
    /// <summary>The sums of t and of y: all that a likelihood needs.</summary>
    public const int Weight = 0, Events = 1;

    /// <summary>The sums of y² / t, sqrt(t) and y / sqrt(t), which give the Pearson residuals' sum and squares.</summary>
    public readonly int Squares, Roots, ScaledEvents;

    /// <summary>The count of individuals.</summary>
    public readonly int Rows;

    /// <summary>Where the covariates that vary start.</summary>
    public readonly int Values;

    public CellFields(Family family, bool exposure)
    {
        Squares = family == Family.Binomial ? Events : 2;
        Roots = exposure ? 3 : Weight;
        ScaledEvents = exposure ? 4 : Events;
        Rows = exposure ? 5 : Weight;
        Values = exposure ? 6 : Squares + 1;
    }
}

/// <summary>
/// Where the input beyond the summaries lives. It is contiguous, so that it goes to a device in one copy.
/// </summary>
internal readonly struct CellLayout
{
    /// <summary>The places within one cluster's record. The last is a cell for all its rows, without covariates.</summary>
    public const int First = 0, End = 1, Offset = 2, Total = 3;

    /// <summary>
    /// The places within the header: the data's status, and the log-likelihood's terms that have no parameter.
    /// </summary>
    public const int Status = 0, LogConstant = 1;

    public readonly CellFields Fields;

    /// <summary>The lengths of a cell and of a cluster's record.</summary>
    public readonly int Stride, ClusterStride;

    public readonly Region Header, Clusters, Cells;

    /// <summary>For each covariate that varies, the farthest that a cell is from its cluster's mean.</summary>
    public readonly Region Spreads;

    public CellLayout(ref Layout layout, TrialShape trial, CellShape shape)
    {
        Fields = shape.Fields;
        Stride = Fields.Values + trial.Varying;
        ClusterStride = Total + Fields.Values;
        Header = layout.Reserve(2);
        Clusters = layout.Reserve((long)trial.Clusters * ClusterStride);
        Cells = layout.Reserve((long)shape.Count * Stride);
        Spreads = layout.Reserve(trial.Varying);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>What a generalized fit knows of one cluster, beyond its summary.</summary>
    internal readonly ref struct CellCluster
    {
        private readonly TMemory record;

        [MethodImpl(Inline)]
        public CellCluster(TMemory work, scoped in GeneralizedPlan plan, int cluster) =>
            record = new Matrix(Part(work, plan.Cells.Clusters), plan.Cells.ClusterStride).Row(cluster);

        /// <summary>
        /// Where its cells start and end. All lanes agree, since the shorter are padded with empty cells.
        /// </summary>
        public ref T First
        {
            [MethodImpl(Inline)]
            get => ref record[CellLayout.First];
        }

        public ref T End
        {
            [MethodImpl(Inline)]
            get => ref record[CellLayout.End];
        }

        /// <summary>A known term of its linear predictor: the effect that a randomization test supposes.</summary>
        public ref T Offset
        {
            [MethodImpl(Inline)]
            get => ref record[CellLayout.Offset];
        }

        /// <summary>All its rows as one cell.</summary>
        public TMemory Total
        {
            [MethodImpl(Inline)]
            get => record.At(CellLayout.Total);
        }

        public T Weight
        {
            [MethodImpl(Inline)]
            get => Total[CellFields.Weight];
        }

        public T Events
        {
            [MethodImpl(Inline)]
            get => Total[CellFields.Events];
        }
    }

    /// <summary>
    /// One cluster's cells, as a model sees them: just one, if none of its covariates varies within clusters.
    /// </summary>
    internal readonly ref struct CellRun
    {
        /// <summary>The first cell. The next is <see cref="Stride"/> further on.</summary>
        public readonly TMemory Start;

        public readonly int Count, Stride;

        [MethodImpl(Inline)]
        public CellRun(TMemory work, scoped in GeneralizedPlan plan, int cluster, int slopes)
        {
            var record = new CellCluster(work, plan, cluster);
            int first = (int)T.Element(record.First, 0);
            Stride = plan.Cells.Stride;
            Count = slopes > 0 ? (int)T.Element(record.End, 0) - first : 1;
            Start = slopes > 0 ? Slice(Part(work, plan.Cells.Cells), first * Stride, Count * Stride) : record.Total;
        }
    }
}
