namespace Crt.Reports;

internal static class Captions
{
    /// <summary>", icc = 0.05, sd = 2", to follow other words.</summary>
    public static string Settings(IEnumerable<Parameter> settings) =>
        string.Concat(settings.Select(setting => Invariant($", {setting.Name} = {setting.Value:G5}")));
}
