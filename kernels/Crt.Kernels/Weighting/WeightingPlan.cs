namespace Crt.Kernels;

/// <summary>The places of what a weighted estimate adds to its details.</summary>
internal static class WeightedDetail
{
    /// <summary>A weight above this is extreme.</summary>
    public const double ExtremeWeight = 10;

    /// <summary>The largest weight, and the extreme ones among the rows with an outcome and those without.</summary>
    public const int LargestWeight = 0, ExtremeObserved = 1, ExtremeMissing = 2;

    /// <summary>
    /// Where the averages start that a tipping point needs: those of the whole trial, and then without each unit.
    /// </summary>
    public const int Averages = 3;

    /// <summary>
    /// The places among them of the two means, of the share of outcomes that are missing under treatment, and of that
    /// share times their mean prediction.
    /// </summary>
    public const int Control = 0, Treated = 1, Unseen = 2, Predicted = 3, Stride = 4;
}

/// <summary>The regions that weighting for missing outcomes reserves, beside those of its working model.</summary>
internal readonly struct WeightingPlan
{
    /// <summary>
    /// The plan of the jackknife, whose workspace is <see cref="UnitSpace"/>. A cluster's size there counts every
    /// row, so one without any outcome is a unit too.
    /// </summary>
    public readonly FitPlan Units;

    /// <summary>The rows that there is room for, and the terms of a linear predictor: 1 and the covariates.</summary>
    public readonly int Room, Terms;

    /// <summary>Each cluster's first row, with one entry more for the end; and the rows, a column at a time.</summary>
    public readonly Region Starts, Columns;

    public readonly Region UnitSpace, Coefficients, Lines, Levels, Unweighted;
    public readonly ObservationLayout Observation;
    public readonly int InputEnd, Length;

    public WeightingPlan(in FitPlan fit, int start, int rows)
    {
        var settings = new FitSettings
        {
            Method = VarianceTraits.Jackknife,
            Flags = fit.Settings.Flags & (FitFlags.Stratified | FitFlags.SharedTrial),
            FurtherEffects = WeightedDetail.Stride,
            Pi = fit.Settings.Pi,
        };
        Units = new FitPlan(settings, new TrialShape(fit.Clusters, 0, 0, Sizes: 1));
        (Room, Terms) = (rows, 1 + fit.Covariates);

        var layout = new Layout(start);
        Starts = layout.Reserve(fit.Clusters + 1);
        Columns = layout.Reserve((long)rows * (Terms + 5));
        InputEnd = layout.Length;
        UnitSpace = layout.Reserve(Units.Length);
        Coefficients = layout.Reserve(Terms);
        Lines = layout.Reserve(2 * Terms);
        Levels = layout.Reserve(fit.Clusters);
        Unweighted = layout.Reserve(fit.Results.Stride);
        Observation = new ObservationLayout(ref layout, fit.Clusters, Terms);
        Length = layout.Length;
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>One cluster's rows, with or without an outcome. Shorter lanes are padded with zeros.</summary>
    internal readonly ref struct EveryRow
    {
        public readonly int Cluster, Count;
        private readonly TMemory columns;
        private readonly int first, room, terms;

        [MethodImpl(Inline)]
        public EveryRow(TMemory work, scoped in WeightingPlan plan, int cluster)
        {
            Cluster = cluster;
            first = First(Part(work, plan.Starts)[cluster]);
            Count = First(Part(work, plan.Starts)[cluster + 1]) - first;
            columns = Part(work, plan.Columns);
            room = plan.Room;
            terms = plan.Terms;
        }

        /// <summary>As it is loaded, NaN where it is missing.</summary>
        public TMemory Outcome
        {
            [MethodImpl(Inline)]
            get => Column(terms);
        }

        /// <summary>1 for a row with an outcome, and -1 for one without.</summary>
        public TMemory Sign
        {
            [MethodImpl(Inline)]
            get => Column(terms + 1);
        }

        /// <summary>1 for a row that is there, and then the covariates, which are measured from the origin.</summary>
        [MethodImpl(Inline)]
        public TMemory Column(int term) => Slice(columns, term * room + first, Count);

        /// <summary>One of three spare columns, which all clusters share.</summary>
        [MethodImpl(Inline)]
        public TMemory Spare(int number) => Slice(columns, (terms + 2 + number) * room, Count);

        /// <summary>Writes each row's linear predictor to a spare column, and returns that.</summary>
        [MethodImpl(Inline)]
        public TMemory Combine(TMemory coefficients, T shift, int spare)
        {
            TMemory target = Spare(spare), column = Column(terms - 1);
            T intercept = coefficients[0] + shift, slope = terms > 1 ? coefficients[terms - 1] : 0;
            int count = Count;
            for (int j = 0; j < count; j++)
            {
                target[j] = T.MultiplyAdd(slope, column[j], intercept);
            }

            for (int term = 1; term < terms - 1; term++)
            {
                column = Column(term);
                slope = coefficients[term];
                for (int j = 0; j < count; j++)
                {
                    target[j] = T.MultiplyAdd(slope, column[j], target[j]);
                }
            }

            return target;
        }
    }
}
