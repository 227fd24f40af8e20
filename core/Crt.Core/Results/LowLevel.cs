namespace Crt;

/// <summary>A confidence level below one half is nearly always a significance level given in its place.</summary>
internal static class LowLevel
{
    public static IEnumerable<string> Notes(double level)
    {
        if (level < 0.5)
        {
            yield return Invariant(
                $"The level of {level} is a confidence level: "
                    + $"intervals are {100 * level:0.####}% intervals, and tests reject at p < {1 - level:0.######}. "
                    + $"For tests at p < {level}, give a level of {1 - level:0.######}.");
        }
    }
}
