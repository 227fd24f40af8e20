namespace Crt.Reports;

internal static class Captions
{
    /// <summary>", icc = 0.05, sd = 2", to follow other words.</summary>
    public static string Settings(IEnumerable<Parameter> settings) =>
        string.Concat(settings.Select(setting => Invariant($", {setting.Name} = {setting.Value:G5}")));

    /// <summary>What follows a label to say which of several it is about; nothing for the empty text.</summary>
    public static string Aside(string subject) => subject.Length == 0 ? "" : $", {Style.Label(subject, 30)}";

    /// <summary>A further sentence, if some levels of the subgroup have no estimate.</summary>
    public static string Unestimated(Analysis analysis, Estimate estimate)
    {
        IEnumerable<string> estimated = estimate.Subgroups.Value.Effects.Select(effect => effect.Level);
        string[] others = [.. analysis.Trial.Subgroup.Value.Values.Except([.. estimated, ""])];
        return others.Length == 0
            ? ""
            : $" The effect could not be estimated in {(others.Length == 1 ? "level" : "levels")} {Names.Some(others)}.";
    }
}
