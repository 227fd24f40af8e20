namespace Crt.Output;

/// <summary>A one-sided test, in words.</summary>
internal static class Hypothesis
{
    /// <summary>Which direction is better, and what counts as showing the claim.</summary>
    public static string Line(AnalysisOptions options) =>
        $"{(options.Side > 0 ? "Higher" : "Lower")} is better. "
        + $"{Claim(options)} is shown if the {Methods.Level(options)} CI of the {Methods.Effect(options)} lies "
        + Invariant($"{(options.Side > 0 ? "above" : "below")} {options.Natural(options.NullEffect):G6}, ")
        + Invariant($"which is a one-sided p below {options.Alpha:0.######}");

    /// <summary>For a heading, which has no such line if the test is two-sided.</summary>
    public static string[] Lines(AnalysisOptions options) => options.Side == 0 ? [] : [Line(options)];

    public static string Claim(AnalysisOptions options) =>
        IsNonInferiority(options) ? "Non-inferiority" : "Superiority";

    public static bool IsShown(AnalysisOptions options, Inference test) => test.DecisiveP < options.Alpha;

    /// <summary>Null unless there is a one-sided test.</summary>
    public static string? Conclusion(AnalysisOptions options, Inference? test) =>
        options.Side == 0 || test is null or { PValue: double.NaN } ? null
        : IsShown(options, test) ? (IsNonInferiority(options) ? "non-inferior" : "superior")
        : "not shown";

    private static bool IsNonInferiority(AnalysisOptions options) => options.Side * options.NullEffect < 0;
}
