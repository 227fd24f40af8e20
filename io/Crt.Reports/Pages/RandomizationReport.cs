namespace Crt.Reports;

/// <summary>A randomization's report: the record of how the allocation was made.</summary>
internal static class RandomizationReport
{
    public static Report Of(Randomization drawn, ClusterColumns columns, Presentation results)
    {
        Strip[] pictures = drawn.Scores.HasValue
            ? [RandomizationPlots.Scores(drawn), RandomizationPlots.Balance(drawn)]
            : [RandomizationPlots.Arms(drawn)];
        var methods = new Section("Methods", RandomizationMethods.Of(drawn, columns));
        return new Report("Randomization", results, pictures, [methods]);
    }
}
