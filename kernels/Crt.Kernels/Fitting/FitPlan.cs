namespace Crt.Kernels;

/// <summary>
/// The settings, and where everything lives in one trial's workspace. The results come first and the summaries next,
/// so that each moves to or from a device in one copy.
/// </summary>
internal readonly struct FitPlan
{
    /// <summary>The most doubles that one trial may need: 1 GiB.</summary>
    public const int LongestWorkspace = 1 << 27;

    public readonly FitSettings Settings;
    public readonly int Clusters, Covariates;

    /// <summary>The most columns that a design can have: those of the totals estimator.</summary>
    public readonly int MostColumns;

    /// <summary>The lengths of one estimator's results, one cluster's summary and one regression row.</summary>
    public readonly int ResultLength, SummaryLength, RowLength;

    public readonly int Origin, Summaries;
    public readonly int Rows, Centers, VariableFloors, Within, ClassSizes, ClassWeights, ClassMoments;
    public readonly int Moments, Factor, SquaredWeights, Floors, InversePivots, Beta, Scratch;
    public readonly int Residuals, CenteringTerms, Contributions, StrataCells, Leverage, Refits;

    /// <summary>The workspace's length; above <see cref="LongestWorkspace"/> the offsets mean nothing.</summary>
    public readonly int Length;

    public FitPlan(FitSettings settings, int clusters, int covariates)
    {
        Settings = settings;
        Clusters = clusters;
        Covariates = covariates;
        MostColumns = 2 * covariates + 4;
        ResultLength = Field.Count + (settings.Has(FitFlags.Details) ? MostColumns + clusters : 0);
        SummaryLength = Summary.Means + covariates + 1 + Triangle.Length(covariates + 1);
        RowLength = Row.Values + covariates + 2;

        long m = clusters, slots = settings.Slot(Model.Estimators), k = MostColumns + 1, order = covariates + 1;
        long moments = (Triangle.Length(covariates + 3) + 7) & -8, matrix = Triangle.Length(MostColumns + 1);
        var layout = new Layout();
        layout.Take(slots * ResultLength);
        Origin = layout.Take(order);
        Summaries = layout.Take(m * SummaryLength);
        Rows = layout.Take(m * RowLength);
        Centers = layout.Take(order);
        VariableFloors = layout.Take(covariates + 3);
        Within = layout.Take(2 * moments);
        Moments = layout.Take(4 * moments);
        Factor = layout.Take(matrix);
        SquaredWeights = layout.Take(matrix);
        Floors = layout.Take(k);
        InversePivots = layout.Take(k);
        Beta = layout.Take(k);
        Scratch = layout.Take(Math.Max(moments, k));
        Residuals = layout.Take(m);
        CenteringTerms = layout.Take(m);
        Contributions = layout.Take(m);
        ClassSizes = layout.Take(m);
        ClassWeights = layout.Take(2 * m);
        ClassMoments = layout.Take(2 * m * moments);
        StrataCells = layout.Take(settings.Has(FitFlags.Stratified) ? 6 * m : 0);
        bool sandwich = settings.Variance is Variance.Cr0 or Variance.Cr2 or Variance.Cr3;
        Leverage = layout.Take(sandwich ? order * (k + 3 * order + 8) + 2 * k + matrix : 0);
        Refits = layout.Take(settings.Variance == Variance.Jackknife ? slots * (2 * m + 1) : 0);
        Length = layout.Length;
    }

    /// <summary>Where the summaries, and so all that a fit reads, end.</summary>
    public int InputEnd => Rows;
}

/// <summary>Hands out consecutive offsets, and sticks just past the limit rather than overflow.</summary>
internal struct Layout(int start)
{
    public int Length { get; private set; } = start;

    public int Take(long count)
    {
        int offset = Length;
        Length = (int)Math.Min(offset + count, FitPlan.LongestWorkspace + 1L);
        return offset;
    }
}
