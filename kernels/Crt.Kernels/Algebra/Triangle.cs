namespace Crt.Kernels;

/// <summary>Indexing of a symmetric or lower-triangular matrix, packed by rows.</summary>
internal static class Triangle
{
    /// <summary>The entries of an n by n triangle, which is also where row n starts.</summary>
    [MethodImpl(Inline)]
    public static int Length(int n) => (n * (n + 1)) >> 1;

    [MethodImpl(Inline)]
    public static int Diagonal(int n) => Length(n) + n;

    /// <summary>The entry at a row and a column, given in either order.</summary>
    [MethodImpl(Inline)]
    public static int At(int a, int b) => a < b ? Length(b) + a : Length(a) + b;
}
