using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt.Bindings;

/// <summary>An outcome or a covariate of a plain batch, copied trial by trial.</summary>
internal sealed class PlainNumbers(string name, Piece[] pieces)
{
    /// <summary>Whether a value was met that could be a code for a missing value.</summary>
    private volatile bool mayHaveCodes;

    /// <summary>These rows, or null if one is missing or they are of a magnitude that the core refuses.</summary>
    public NumericCovariate? Read(int table, int start, int end)
    {
        Piece piece = pieces[table];
        double[] values =
            piece.HasDoubles ? GC.AllocateUninitializedArray<double>(end - start) : AsDoubles(piece, start, end);
        ReadOnlySpan<double> given = piece.HasDoubles ? piece.Doubles[start..end] : values;
        Span<Vector<double>> copied = MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(given);
        var seen = default(Seen);
        for (int v = 0; v < vectors.Length; v++)
        {
            seen.Add(copied[v] = vectors[v]);
        }

        for (int row = vectors.Length * Vector<double>.Count; row < values.Length; row++)
        {
            seen.Add(new Vector<double>(values[row] = given[row]));
        }

        if (seen.Whole != Vector<long>.Zero || seen.HasNines)
        {
            mayHaveCodes = true;
        }

        bool tiny = Vector.LessThanAll(seen.Largest, new(1 / Limits.Magnitude)) && seen.Largest != Vector<double>.Zero;
        return seen.Unusable == Vector<long>.Zero && !tiny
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
        foreach (Piece piece in pieces)
        {
            all.AddRange(piece.HasDoubles ? piece.Doubles : AsDoubles(piece, 0, piece.Rows));
        }

        return SuspectedCodes.In(CollectionsMarshal.AsSpan(all)).Count > 0;
    }

    private static double[] AsDoubles(Piece piece, int start, int end)
    {
        double[] values = GC.AllocateUninitializedArray<double>(end - start);
        for (int row = start; row < end; row++)
        {
            values[row - start] = piece.NumberAt(row);
        }

        return values;
    }

    /// <summary>
    /// What each lane has met: its largest magnitude, a NaN or too large a one, and a whole number but 0 and 1. The only
    /// other codes are 99.9 and its like, which lie just under a multiple of ten.
    /// </summary>
    private struct Seen
    {
        public Vector<double> Largest;
        public Vector<long> Unusable, Whole;
        public bool HasNines;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<double> some)
        {
            Vector<double> size = Vector.Abs(some);
            Largest = Vector.MaxNative(Largest, size);
            Unusable |= ~Vector.LessThanOrEqual(size, new Vector<double>(Limits.Magnitude));
            Whole |= Vector.AndNot(Vector.Equals(some, Vector.Floor(some)), Vector.Equals(some, some * some));
            Vector<double> tenths = size * 0.1;
            if (Vector.GreaterThanAny(tenths - Vector.Floor(tenths), new Vector<double>(0.9899)))
            {
                for (int lane = 0; lane < Vector<double>.Count; lane++)
                {
                    HasNines |= CodeShape.Fits(size[lane]);
                }
            }
        }
    }
}
