namespace Crt;

/// <summary>
/// Names the options that were probably not meant, or that change nothing beside the others. They are not refused,
/// since scripts may pass them.
/// </summary>
internal static class OptionNotes
{
    /// <param name="options">They have been checked.</param>
    /// <param name="givenPi">Whether the user gave a pi, which a scenario's own is not.</param>
    public static IEnumerable<Note> Of(AnalysisOptions options, bool givenPi = false) => new[]
    {
        // A confidence level below one half is nearly always a significance level given in its place.
        options.Level < 0.5 ? NoteOn.LowLevel(options.Level) : null,
        options.Reml && !options.Estimators.Any(estimator => estimator.IsMixed) ? NoteOn.IdleReml() : null,
        options.Centering == Centering.Fixed && !UsesCentering(options) ? NoteOn.IdleCentering() : null,
        options.PermutationSeed != AnalysisOptions.Default.PermutationSeed && options.Permutations == 0
            ? NoteOn.IdleSeed()
            : null,
        givenPi && options.Estimand == Estimand.Coefficient && !options.UsesRobust ? NoteOn.IdlePi() : null,
    }.OfType<Note>();

    private static bool UsesCentering(AnalysisOptions options) =>
        options.Estimators.Any(estimator => estimator.HasProducts)
        && !options.IsModelBased
        && options.EffectiveVariance != Variance.Jackknife;
}
