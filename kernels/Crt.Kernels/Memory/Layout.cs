namespace Crt.Kernels;

/// <summary>The part of a workspace that one stage has reserved for one purpose.</summary>
internal readonly struct Region(int start, int length)
{
    public readonly int Start = start;
    public readonly int Length = length;
}

/// <summary>Hands out consecutive regions of a workspace, and sticks just past the limit rather than overflow.</summary>
internal struct Layout(int start)
{
    public int Length { get; private set; } = start;

    public Region Reserve(long count)
    {
        int offset = Length;
        Length = (int)Math.Min(offset + count, FitPlan.LongestWorkspace + 1L);
        return new Region(offset, Length - offset);
    }
}
