namespace Crt;

/// <summary>Refuses a margin that no effect on the outcome could reach, so that its test could not fail.</summary>
internal static class Margins
{
    /// <summary>
    /// A measurement could have gone somewhat beyond the values that were seen, which a score or a proportion could not.
    /// So a margin just past a measurement's range gets only <see cref="Doubt"/>.
    /// </summary>
    public static Problem? Against(Trial trial, AnalysisOptions options)
    {
        if (!options.Margin.HasValue)
        {
            return null;
        }

        (double low, double high) = RangeOf(trial);
        double ranges = Math.Abs(options.Margin.Value) / (high - low);
        bool isScore = trial.Denominators.IsEmpty && trial.Outcome.All(double.IsInteger);
        return (low >= 0 && high <= 1 && Math.Abs(options.Margin.Value) >= 1) || ranges > (isScore ? 1 : 2)
            ? Against(trial.OutcomeName, low, high, options)
            : null;
    }

    public static Note? Doubt(Trial trial, AnalysisOptions options) =>
        options.Margin.HasValue
        && RangeOf(trial) is var (low, high)
        && Against(trial.OutcomeName, low, high, options) is { } past
            ? NoteOn.MarginPastRange(past)
            : null;

    /// <summary>For an outcome that lies from <paramref name="low"/> to <paramref name="high"/>.</summary>
    public static Problem? Against(string outcome, double low, double high, AnalysisOptions options)
    {
        double margin = options.Margin.Or(0);
        if (options.IsRatio || margin == 0 || Math.Abs(margin) < high - low)
        {
            return null;
        }

        string advice = low >= 0 && high <= 1 && Math.Abs(margin) < 100
            ? Invariant($"Did you mean {margin / 100:0.00####}, which is {Math.Abs(margin):G6} percentage points?")
            : "Give the margin in the outcome's own units.";
        return new Problem(
            Cause.InvalidOption,
            $"The margin ({Flags.Margin}) is {margin:G6}, but '{outcome}' lies between {low:G6} and {high:G6}, "
                + $"so no difference between the arms can be that large. {advice}");
    }

    private static (double Low, double High) RangeOf(Trial trial)
    {
        double[] means = trial.IsBinary ? [0, 1] : [.. Enumerable.Range(0, trial.Outcome.Length).Select(trial.MeanOf)];
        return (means.Min(), means.Max());
    }
}
