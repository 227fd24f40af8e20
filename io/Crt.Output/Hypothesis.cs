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

    public static string Claim(AnalysisOptions options) =>
        IsNonInferiority(options) ? "Non-inferiority" : "Superiority";

    public static string Conclusion(AnalysisOptions options, double pValue) =>
        pValue < options.Alpha ? (IsNonInferiority(options) ? "non-inferior" : "superior") : "not shown";

    private static bool IsNonInferiority(AnalysisOptions options) => options.Side * options.NullEffect < 0;
}
