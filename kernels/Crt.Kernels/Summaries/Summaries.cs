namespace Crt.Kernels;

/// <summary>Where a fit's input lives. It is contiguous, so that it goes to a device in one copy.</summary>
internal readonly struct SummaryLayout
{
    /// <summary>The places within one block's record. The means are followed by W_i.</summary>
    public const int Size = 0, Arm = 1, Stratum = 2, Means = 3;

    /// <summary>The length of one block's record.</summary>
    public readonly int Stride;

    public readonly Region Origin, Records, VaryingCovariates, Levels;

    public SummaryLayout(ref Layout layout, TrialShape shape, FitSettings settings)
    {
        Stride = Means + shape.Covariates + 1 + Triangle.Length(shape.Varying + 1);
        Origin = layout.Reserve(shape.Covariates + 1);
        Records = layout.Reserve((long)shape.Blocks * Stride);
        VaryingCovariates = layout.Reserve(shape.Varying < shape.Covariates ? shape.Varying : 0);
        Levels = layout.Reserve(settings.Has(FitFlags.Factor) ? shape.Clusters : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>All that the linear fit knows of one of the <see cref="Blocks"/>.</summary>
    internal readonly ref struct Summary(TMemory record, int variables)
    {
        private readonly TMemory record = record;

        /// <summary>N_i, or 0 if the block is absent.</summary>
        public ref T Size
        {
            [MethodImpl(Inline)]
            get => ref record[SummaryLayout.Size];
        }

        public ref T Arm
        {
            [MethodImpl(Inline)]
            get => ref record[SummaryLayout.Arm];
        }

        /// <summary>Its cluster's: from 0, and below the number of clusters.</summary>
        public ref T Stratum
        {
            [MethodImpl(Inline)]
            get => ref record[SummaryLayout.Stratum];
        }

        /// <summary>The means of the covariates and then the outcome, less the trial's origin.</summary>
        public TMemory Means
        {
            [MethodImpl(Inline)]
            get => Slice(record, SummaryLayout.Means, variables);
        }

        /// <summary>W_i: the centered cross-products of the covariates that vary, and then the outcome.</summary>
        public Triangular Within
        {
            [MethodImpl(Inline)]
            get => new(record.At(SummaryLayout.Means + variables));
        }
    }

    /// <summary>The summaries of one trial's blocks.</summary>
    internal readonly ref struct Summaries
    {
        private readonly TMemory records;
        private readonly int stride, variables;

        [MethodImpl(Inline)]
        public Summaries(TMemory work, scoped in FitPlan plan)
        {
            records = Part(work, plan.Input.Records);
            stride = plan.Input.Stride;
            variables = plan.Covariates + 1;
        }

        public Summary this[int block]
        {
            [MethodImpl(Inline)]
            get => new(Slice(records, block * stride, stride), variables);
        }

        /// <summary>A typical value of each covariate and of the outcome, from which the means are measured.</summary>
        [MethodImpl(Inline)]
        public static TMemory Origin(TMemory work, scoped in FitPlan plan) => Part(work, plan.Input.Origin);

        /// <summary>Which covariate a row of W_i belongs to, or p for the outcome.</summary>
        [MethodImpl(Inline)]
        public static int VariableOf(TMemory work, in FitPlan plan, int row) =>
            plan.Varying == plan.Covariates ? row
            : row == plan.Varying ? plan.Covariates
            : (int)T.Element(Part(work, plan.Input.VaryingCovariates)[row], 0);

        [MethodImpl(Inline)]
        public T StratumOf(int cluster) => this[Blocks.Of(cluster)].Stratum;

        /// <summary>An entry of W_i, from a different cluster in each lane.</summary>
        [MethodImpl(Inline)]
        public T WithinOf(T cluster, int row, int column) =>
            new Matrix(records, stride).Get(cluster, SummaryLayout.Means + variables + Triangle.At(row, column));

        /// <summary>Adds to the first entries of W_i, of a different cluster in each lane.</summary>
        [MethodImpl(Inline)]
        public void AddWithin(T cluster, TMemory entries, int count) =>
            new Matrix(records, stride).Add(cluster, SummaryLayout.Means + variables, entries, count);

        /// <summary>N_i, from a different cluster in each lane.</summary>
        [MethodImpl(Inline)]
        public T SizeOf(T cluster) => new Matrix(records, stride).Get(cluster, SummaryLayout.Size);
    }
}
