namespace Crt.Kernels;

/// <summary>
/// Critical values where no quantile can be solved for, as on a device. Their logarithm is smooth in 1 / df, so a cubic
/// through its four nearest nodes is right to nine digits. Fewer than half a degree of freedom count as half.
/// </summary>
internal static class CriticalCurve
{
    public const int NodesPerUnit = 512;

    /// <summary>For 1 / df from 0 to 2.</summary>
    public const int Nodes = (2 * NodesPerUnit) + 1;

    [MethodImpl(Stage)]
    public static Lane1 At<TTape>(TTape nodes, Lane1 df)
        where TTape : struct, ITape
    {
        Lane1 place = Lane1.IfLess(0.5, df, NodesPerUnit / df, Nodes - 1);
        Lane1 start = Max(Min(Lane1.Floor(place) - 1, Nodes - 4), 0);
        int first = (int)start.Value;
        Lane1 t = place - start;
        Lane1 ends = (t - 1) * (t - 2) * ((t * nodes.Constant(first + 3)) - ((t - 3) * nodes.Constant(first)));
        Lane1 middle = t * (t - 3) * (((t - 2) * nodes.Constant(first + 1)) - ((t - 1) * nodes.Constant(first + 2)));
        return Lane1.IfLess(0, df, Elementary<Lane1>.Exp((ends / 6) + (middle / 2)), double.NaN);
    }
}
