namespace Crt;

internal static class Scales
{
    /// <summary>An effect from the scale of inference, which for ratios is their logarithm.</summary>
    public static double Natural(this EffectScale scale, double effect) =>
        scale == EffectScale.Difference ? effect : Math.Exp(effect);

    /// <inheritdoc cref="Natural(EffectScale, double)"/>
    public static double Natural(this AnalysisOptions options, double effect) => options.ScaleOfEffect.Natural(effect);

    /// <summary>An effect on the scale of inference.</summary>
    public static double Inferential(this AnalysisOptions options, double effect) =>
        options.IsRatio ? Math.Log(effect) : effect;
}
