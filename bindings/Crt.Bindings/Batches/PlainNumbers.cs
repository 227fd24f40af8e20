using System.Numerics;
using System.Runtime.InteropServices;

namespace Crt.Bindings;

/// <summary>An outcome or a covariate of a plain batch, copied trial by trial.</summary>
internal sealed class PlainNumbers(string name, Piece[] pieces)
{
    /// <summary>Whether a whole number but 0 and 1 was met. Only such a one can be a code for a missing value.</summary>
    private volatile bool mayHaveCodes;

    /// <summary>These rows, or null if one is missing or they are of a magnitude that the core refuses.</summary>
    public NumericCovariate? Read(int table, int start, int end)
    {
        double[] values = Copy(pieces[table], start, end);
        Vector<double> largest = default;
        Vector<long> whole = default;
        Span<double> tail = stackalloc double[Vector<double>.Count];
        int full = values.Length - values.Length % tail.Length;
        values.AsSpan(full).CopyTo(tail);
        for (int row = 0; row <= full; row += Vector<double>.Count)
        {
            Vector<double> some = row < full ? new Vector<double>(values, row) : new Vector<double>(tail);
            Vector<double> size = Vector.Abs(some);

            // As integers, magnitudes keep their order, and a NaN is larger than any.
            largest = Vector.AsVectorDouble(Vector.Max(Vector.AsVectorInt64(largest), Vector.AsVectorInt64(size)));
            whole |= Vector.AndNot(Vector.Equals(some, Vector.Floor(some)), Vector.Equals(some, some * some));
        }

        if (whole != Vector<long>.Zero)
        {
            mayHaveCodes = true;
        }

        bool tiny = Vector.LessThanAll(largest, new(1 / Limits.Magnitude)) && largest != Vector<double>.Zero;
        return Vector.LessThanOrEqualAll(largest, new(Limits.Magnitude)) && !tiny
            ? new NumericCovariate(name, ImmutableCollectionsMarshal.AsImmutableArray(values))
            : null;
    }

    public bool HasSuspectedCodes()
    {
        if (!mayHaveCodes)
        {
            return false;
        }

        List<double> all = new(pieces.Sum(piece => piece.Rows));
        Array.ForEach(pieces, piece => all.AddRange(Copy(piece, 0, piece.Rows)));
        return SuspectedCodes.In(CollectionsMarshal.AsSpan(all)).Count > 0;
    }

    private static double[] Copy(Piece piece, int start, int end)
    {
        double[] values = GC.AllocateUninitializedArray<double>(end - start);
        if (piece.HasDoubles)
        {
            piece.Doubles[start..end].CopyTo(values);
            return values;
        }

        for (int row = start; row < end; row++)
        {
            values[row - start] = piece.NumberAt(row);
        }

        return values;
    }
}
