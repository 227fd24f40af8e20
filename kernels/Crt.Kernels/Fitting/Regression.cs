namespace Crt.Kernels;

internal readonly struct RowLayout
{
    /// <summary>The places within one row.</summary>
    public const int Size = 0, Arm = 1, Values = 2;

    public readonly int Stride;
    public readonly Region Rows, Centers, Floors, Within, TreatedWithin;

    public RowLayout(ref Layout layout, int blocks, int covariates)
    {
        Stride = Values + covariates + 1;
        Rows = layout.Reserve((long)blocks * Stride);
        Centers = layout.Reserve(covariates + 1);
        Floors = layout.Reserve(covariates + 2);
        Within = layout.Reserve(Triangle.Length(covariates + 2));
        TreatedWithin = layout.Reserve(Within.Length);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>What the models that regress the same rows share.</summary>
    internal struct Regression
    {
        public T Status;

        /// <summary>The clusters present, m, and how many are treated.</summary>
        public T Clusters, Treated;

        /// <summary>The regression's rows: n for individuals, else m.</summary>
        public T Rows;

        /// <summary>The mean number of individuals in a cluster.</summary>
        public T MeanSize;

        /// <summary>The most rows in one cluster.</summary>
        public T LargestSize;

        /// <summary>What was subtracted from the outcome in each arm, beyond the origin.</summary>
        public T ControlOffset, TreatedOffset;

        /// <summary>Flags the lanes whose clusters are in no size class, and must be weighed one by one.</summary>
        public T Unpooled;

        /// <summary>Flags the lanes where a pass over the size classes is cheaper than one over the clusters.</summary>
        public T FewClasses;

        /// <summary>Whose rows these are; see <see cref="Model.Rows"/>.</summary>
        public Level Level;

        /// <summary>The covariates, counting the totals model's size covariate, which comes first.</summary>
        public int Covariates;

        /// <summary>The size classes in use.</summary>
        public int Classes;

        /// <summary>The clusters in the smaller arm.</summary>
        public readonly T SmallerArm
        {
            [MethodImpl(Inline)]
            get => Min(Treated, Clusters - Treated);
        }
    }

    /// <summary>One block as a regression sees it.</summary>
    internal readonly ref struct Row(TMemory record)
    {
        public readonly TMemory Record = record;

        /// <summary>How many of the regression's rows it stands for: N_i or 1, or 0 if it is absent.</summary>
        public ref T Size
        {
            [MethodImpl(Inline)]
            get => ref Record[RowLayout.Size];
        }

        public ref T Arm
        {
            [MethodImpl(Inline)]
            get => ref Record[RowLayout.Arm];
        }

        /// <summary>The centered means of its covariates and then its outcome.</summary>
        public TMemory Values
        {
            [MethodImpl(Inline)]
            get => Record.At(RowLayout.Values);
        }

        public T Present
        {
            [MethodImpl(Inline)]
            get => Min(Size, 1);
        }

        /// <summary>Writes z_i, its means of the columns of (Q, y).</summary>
        [MethodImpl(Inline)]
        public void Expand(Design design, TMemory z)
        {
            z[Design.Intercept] = 1;
            z[Design.Treatment] = Arm;
            Copy(Values, z.At(Design.FirstCovariate), design.MainEffects);
            for (int c = 0; c < design.Products; c++)
            {
                z[design.FirstProduct + c] = Arm * Values[c];
            }

            z[design.Outcome] = Values[design.Covariates];
        }
    }

    /// <summary>A regression's blocks.</summary>
    internal readonly ref struct Rows
    {
        public readonly Matrix Records;

        [MethodImpl(Inline)]
        public Rows(TMemory work, scoped in FitPlan plan) =>
            Records = new Matrix(Part(work, plan.Rows.Rows), plan.Rows.Stride);

        [MethodImpl(Inline)]
        public Rows(TMemory records, int stride) => Records = new Matrix(records, stride);

        public Row this[int block]
        {
            [MethodImpl(Inline)]
            get => new(Records.Row(block));
        }
    }

    /// <summary>
    /// The sum of W_i, as cross-products of the variables (1, x, y): over all clusters, and over the treated.
    /// </summary>
    internal readonly ref struct PooledWithin
    {
        public readonly Triangular All, Treated;

        [MethodImpl(Inline)]
        public PooledWithin(TMemory work, scoped in FitPlan plan)
        {
            All = new Triangular(Part(work, plan.Rows.Within));
            Treated = new Triangular(Part(work, plan.Rows.TreatedWithin));
        }
    }
}
