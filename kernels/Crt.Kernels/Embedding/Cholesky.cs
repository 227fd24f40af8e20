using Scalar = Crt.Kernels.Kernel<Crt.Kernels.Lane1, Crt.Kernels.SpanMemory<Crt.Kernels.Lane1>>;

namespace Crt.Kernels.Embedding;

/// <summary>
/// Cholesky's factorization without square roots, M = L D L', of a symmetric positive-definite matrix.
/// A call that fails fills its output with NaN.
/// </summary>
public static class Cholesky
{
    /// <summary>The largest order whose square matrix fits in a span.</summary>
    private const int LargestOrder = 46340;

    /// <summary>
    /// A pivot is taken for 0 if it is below this share of its diagonal entry, for each column summed into it.
    /// </summary>
    private const double Rounding = 1e-15;

    /// <summary>A pivot below this share of its diagonal entry is looked at more closely.</summary>
    private const double Small = 1e-4;

    /// <summary>The length of a factor; or 0 for an order that is not from 1 to 46,340.</summary>
    public static int FactorLength(int order) => order is >= 1 and <= LargestOrder ? Triangle.Length(order) + 2 * order : 0;

    /// <summary>Factors a matrix.</summary>
    /// <param name="matrix">M, by rows. Only the entries on and below the diagonal are read.</param>
    /// <param name="order">Its number of rows.</param>
    /// <param name="factor">
    /// <see cref="FactorLength"/> values, apart from the matrix. Entry i (i + 1) / 2 + j gets L_ij for j below i, and
    /// D_i for j = i.
    /// </param>
    public static KernelStatus Factor(ReadOnlySpan<double> matrix, int order, Span<double> factor) =>
        Doubles.Answer(Decompose(matrix, order, factor), factor);

    /// <summary>Overwrites b with M^-1 b.</summary>
    public static KernelStatus Solve(ReadOnlySpan<double> factor, Span<double> b)
    {
        int order = b.Length;
        KernelStatus status = Check(factor, order);
        if (status == KernelStatus.Ok)
        {
            var lower = new Scalar.Triangular(Doubles.AsLanes(factor));
            SpanMemory<Lane1> x = Doubles.AsLanes(b);
            ReadOnlySpan<double> inversePivots = factor[InversePivots(order)];
            Scalar.Cholesky.SolveLower(lower, order, x);
            for (int i = 0; i < order; i++)
            {
                b[i] *= inversePivots[i];
            }

            Scalar.Cholesky.SolveUpper(lower, order, x, x);
        }

        return Doubles.Answer(status, b);
    }

    /// <summary>Gives log|M|.</summary>
    public static KernelStatus LogDeterminant(ReadOnlySpan<double> factor, int order, out double value)
    {
        KernelStatus status = Check(factor, order);
        value = status == KernelStatus.Ok
            ? Scalar.Cholesky.LogDeterminant(Doubles.AsLanes(factor[InversePivots(order)]), 0, order).Value
            : double.NaN;
        return status;
    }

    /// <summary>The triangle is followed by 1 / D_i, and then by the pivots' floors.</summary>
    private static Range InversePivots(int order) => Triangle.Length(order)..(Triangle.Length(order) + order);

    private static KernelStatus Decompose(ReadOnlySpan<double> matrix, int order, Span<double> factor)
    {
        if (!Fits(factor, order) || matrix.Length != order * order)
        {
            return KernelStatus.WrongSize;
        }

        if (matrix.Overlaps(factor))
        {
            return KernelStatus.InvalidValue;
        }

        Span<double> floors = factor[^order..];
        for (int i = 0; i < order; i++)
        {
            matrix.Slice(i * order, i + 1).CopyTo(factor[Triangle.Length(i)..]);
            floors[i] = Rounding * order * Math.Abs(matrix[i * order + i]);
        }

        if (Doubles.Check(factor[..Triangle.Length(order)]) != KernelStatus.Ok)
        {
            return KernelStatus.NotFinite;
        }

        var triangle = new Scalar.Triangular(Doubles.AsLanes(factor));
        Scalar.Cholesky.Factor(triangle, order, Doubles.AsLanes(floors), Doubles.AsLanes(factor[InversePivots(order)]));
        KernelStatus status = Check(factor, order);
        return status == KernelStatus.Ok && HasPivotOfRounding(matrix, order, triangle, floors)
            ? KernelStatus.NotPositiveDefinite
            : status;
    }

    /// <summary>
    /// D_i is the variance of column i less its regression on those before it. Where that regression's terms are far
    /// larger than the column, so is their rounding, and a small pivot is held to that.
    /// </summary>
    private static bool HasPivotOfRounding(
        ReadOnlySpan<double> matrix, int order, Scalar.Triangular factor, Span<double> coefficients)
    {
        for (int i = 1; i < order; i++)
        {
            double pivot = factor[i, i].Value;
            if (pivot > Small * matrix[i * order + i])
            {
                continue;
            }

            Scalar.Cholesky.Regress(factor, i, Doubles.AsLanes(coefficients));
            double terms = 0;
            for (int j = 0; j < i; j++)
            {
                terms += Math.Abs(coefficients[j]) * Math.Sqrt(matrix[j * order + j]);
            }

            if (Math.Sqrt(pivot) <= Math.Sqrt(Rounding * order) * terms)
            {
                return true;
            }
        }

        return false;
    }

    private static bool Fits(ReadOnlySpan<double> factor, int order) =>
        !factor.IsEmpty && factor.Length == FactorLength(order);

    /// <summary>The kernel drops a dependent column by an inverse pivot of 0. Here that is a failure.</summary>
    private static KernelStatus Check(ReadOnlySpan<double> factor, int order)
    {
        if (!Fits(factor, order))
        {
            return KernelStatus.WrongSize;
        }

        foreach (double inverse in factor[InversePivots(order)])
        {
            if (inverse <= 0 || !double.IsNormal(inverse))
            {
                return inverse <= 0 ? KernelStatus.NotPositiveDefinite : KernelStatus.NotFinite;
            }
        }

        return KernelStatus.Ok;
    }
}
