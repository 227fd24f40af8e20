namespace Crt.Kernels;

/// <summary>The numbering of the estimators, and of a design's columns.</summary>
internal static class Model
{
    public const int Estimators = 10, Levels = 3;

    [MethodImpl(Inline)]
    public static int FirstOf(int level) => level == 0 ? 0 : 3 * level + 3;

    [MethodImpl(Inline)]
    public static int EndOf(int level) => level == 2 ? Estimators : 3 * level + 6;

    [MethodImpl(Inline)]
    public static Level LevelOf(int estimator) =>
        estimator < EndOf(0) ? Level.Individuals : estimator < EndOf(1) ? Level.ClusterMeans : Level.ClusterTotals;

    [MethodImpl(Inline)]
    public static bool IsMixed(int estimator) => estimator < 3;

    /// <summary>0 for unadjusted, 1 for ANCOVA1, 2 for ANCOVA2.</summary>
    [MethodImpl(Inline)]
    public static int Adjustment(int estimator) => estimator == Estimators - 1 ? 2 : estimator % 3;

    /// <summary>Which of (1, x_1 ... x_p, y) a column of the design, or the outcome after it, is made from.</summary>
    [MethodImpl(Inline)]
    public static int Variable(int column, int columns, int p) =>
        column == columns ? p + 1 : column < 2 ? 0 : column < p + 2 ? column - 1 : column - p - 1;

    /// <summary>1 if the column is a product with the arm, else 0.</summary>
    [MethodImpl(Inline)]
    public static int TimesArm(int column, int columns, int p) => column == 1 || (column >= p + 2 && column < columns) ? 1 : 0;
}
