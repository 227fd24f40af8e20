namespace Crt.Kernels;

/// <summary>The sums kept for each estimator. Shard files store them in this order, so new ones go at the end.</summary>
internal static class Sums
{
    /// <summary>The count, then the first four powers of the error.</summary>
    public const int Fitted = 0;

    /// <summary>Each a sum and a sum of squares.</summary>
    public const int RobustSe = 5, ModelSe = 7;

    public const int RobustCovers = 9, ModelCovers = 10;
    public const int Rejects = 11, PermutationRejects = 12, SizeRejects = 13, SizeTests = 14;

    /// <summary>Where the first estimator fitted too: count and powers of its error a, and of this error b.</summary>
    public const int First = 15, Own = 20;

    /// <summary>The sums of ab, aab, abb and aabb.</summary>
    public const int Cross = 25;

    /// <summary>The failures, by the number of their <see cref="FitStatus"/>, with room for later statuses.</summary>
    public const int Statuses = 29, StatusRoom = 24;

    public const int Count = Statuses + StatusRoom;

    /// <summary>The sums that every shard file has. It holds the rest only as far as some are not 0.</summary>
    public const int AlwaysStored = 40;
}
