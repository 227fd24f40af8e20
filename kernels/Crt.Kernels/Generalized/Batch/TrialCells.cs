using System.Numerics;

namespace Crt.Kernels;

/// <summary>One trial's rows, checked against its family and collapsed into cells of equal covariates.</summary>
internal sealed class TrialCells
{
    private readonly ReadOnlyMemory<double>[] varying;
    private readonly int stride;
    private readonly double[] totals;
    private double[] cells = [];

    /// <summary>An open-addressed table of the cluster in hand: each cell's number from 1, by its covariates.</summary>
    private int[] table = [];

    /// <param name="trial">The rows.</param>
    /// <param name="denominators">Each row's trials or exposure; or empty, for 1.</param>
    /// <param name="family">Binomial or Poisson.</param>
    /// <param name="fields">What a cell holds.</param>
    /// <param name="varying">The covariates that cells tell apart.</param>
    [MethodImpl(Stage)]
    public TrialCells(TrialRows trial, ReadOnlySpan<double> denominators, Family family, CellFields fields, int[] varying)
    {
        Fields = fields;
        this.varying = Array.ConvertAll(varying, covariate => trial.Columns[covariate]);
        stride = fields.Values + varying.Length;
        int clusters = trial.Treated.Length;
        (Starts, Sizes, Offsets) = (new int[clusters + 1], new double[clusters], new double[clusters]);
        totals = new double[clusters * fields.Values];
        ReadOnlySpan<int> starts = trial.Starts.Span;
        ReadOnlySpan<double> outcome = trial.Columns[^1].Span;
        Span<double> sums = stackalloc double[fields.Values];
        for (int i = 0; i < clusters; i++)
        {
            Starts[i + 1] = Starts[i];
            int slots = varying.Length > 0 ? ClearTable(starts[i + 1] - starts[i]) : 0;
            for (int row = starts[i]; row < starts[i + 1]; row++)
            {
                double y = outcome[row], t = denominators.IsEmpty ? 1 : denominators[row];
                if (!Suits(family, y, t))
                {
                    Status = double.IsFinite(y + t) ? FitStatus.InvalidOutcome : FitStatus.NotFinite;
                }
                else if (t > 0)
                {
                    Describe(family, y, t, sums);
                    Sizes[i] += family == Family.Binomial ? t : 1;
                    Add(sums, TotalOf(i));
                    if (slots > 0)
                    {
                        Add(sums, Find(row, slots, ref Starts[i + 1]));
                    }
                }
            }
        }
    }

    public CellFields Fields { get; }

    public FitStatus Status { get; }

    /// <summary>Under weighting, the trial with its rows that have no outcome.</summary>
    public TrialRows? EveryRow { get; set; }

    /// <summary>
    /// The terms of the log-likelihood that have no parameter. Events out of trials count as their single rows.
    /// </summary>
    public double LogConstant { get; private set; }

    /// <summary>Each cluster's first cell, and one entry more for the end.</summary>
    public int[] Starts { get; }

    /// <summary>Each cluster's individuals.</summary>
    public double[] Sizes { get; }

    /// <summary>A known term of each cluster's linear predictor.</summary>
    public double[] Offsets { get; }

    /// <summary>Whether an outcome can have come from the family, with so many trials or so much exposure.</summary>
    public static bool Suits(Family family, double outcome, double denominator) =>
        outcome >= 0 && double.IsInteger(outcome) && (family == Family.Binomial
            ? outcome <= denominator && double.IsInteger(denominator)
            : double.IsFinite(denominator) && (denominator > 0 || (denominator == 0 && outcome == 0)));

    /// <summary>A cluster's cells, one after another.</summary>
    public ReadOnlySpan<double> Of(int cluster) =>
        cluster < Sizes.Length ? cells.AsSpan((Starts[cluster] * stride)..(Starts[cluster + 1] * stride)) : [];

    /// <summary>A cluster's rows as one cell.</summary>
    public Span<double> TotalOf(int cluster) => totals.AsSpan(cluster * Fields.Values, Fields.Values);

    public int CountOf(int cluster) => cluster < Sizes.Length ? Starts[cluster + 1] - Starts[cluster] : 0;

    [MethodImpl(Inline)]
    private static void Add(ReadOnlySpan<double> sums, Span<double> cell)
    {
        for (int field = 0; field < sums.Length; field++)
        {
            cell[field] += sums[field];
        }
    }

    /// <summary>By a product for small counts, and then by Stirling's series, which is exact to 1e-13 there.</summary>
    private static double LogFactorial(double n)
    {
        if (n > 25)
        {
            double inverse = 1 / (n * n);
            return (n + 0.5) * Math.Log(n) - n + 0.5 * Math.Log(Math.Tau)
                + (1 - inverse * (1 - inverse / 3.5) / 30) / (12 * n);
        }

        double product = 1;
        for (int factor = 2; factor <= n; factor++)
        {
            product *= factor;
        }

        return Math.Log(product);
    }

    /// <summary>Writes one row as a cell.</summary>
    [MethodImpl(Inline)]
    private void Describe(Family family, double y, double t, Span<double> sums)
    {
        if (family == Family.Poisson)
        {
            sums[Fields.Rows] = 1;
            sums[Fields.Squares] = y * y / t;
            sums[Fields.Roots] = Math.Sqrt(t);
            sums[Fields.ScaledEvents] = y / Math.Sqrt(t);
            LogConstant += (y > 0 && t != 1 ? y * Math.Log(t) : 0) - (y > 1 ? LogFactorial(y) : 0);
        }

        sums[CellFields.Weight] = t;
        sums[CellFields.Events] = y;
    }

    /// <summary>Makes the table at most half full for so many rows, and returns its length.</summary>
    private int ClearTable(int rows)
    {
        int slots = (int)Math.Min(BitOperations.RoundUpToPowerOf2(2 * (uint)rows + 2), 1 << 30);
        table = table.Length < slots ? new int[slots] : table;
        Array.Clear(table, 0, slots);
        return slots;
    }

    /// <summary>
    /// The cell with a row's covariates. A new one is written at the end, and kept only if no other matches it.
    /// </summary>
    [MethodImpl(Inline)]
    private Span<double> Find(int row, int slots, ref int end)
    {
        if (cells.Length < (end + 1L) * stride)
        {
            Array.Resize(ref cells, (int)Math.Min(Array.MaxLength, (2L * end + 256) * stride));
        }

        Span<double> values = cells.AsSpan(end * stride + Fields.Values, varying.Length);
        ulong hash = 0;
        for (int v = 0; v < values.Length; v++)
        {
            values[v] = varying[v].Span[row];
            hash = (BitOperations.RotateLeft(hash ^ BitConverter.DoubleToUInt64Bits(values[v]), 31) + 1)
                * 0x9E37_79B9_7F4A_7C15;
        }

        int slot = (int)(hash >> 33) & (slots - 1);
        while (table[slot] > 0
            && !values.SequenceEqual(cells.AsSpan((table[slot] - 1) * stride + Fields.Values, values.Length)))
        {
            slot = (slot + 1) & (slots - 1);
        }

        table[slot] = table[slot] > 0 ? table[slot] : ++end;
        return cells.AsSpan((table[slot] - 1) * stride, stride);
    }
}
