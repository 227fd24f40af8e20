namespace Crt;

/// <summary>What <see cref="Scenario.Compare(ComparisonOptions)"/> draws.</summary>
public sealed partial record ComparisonOptions
{
    /// <summary>The default options.</summary>
    public static ComparisonOptions Default { get; } = new();

    /// <summary>The estimators; empty for all ten.</summary>
    public ImmutableArray<Estimator> Estimators { get; init; } = [];

    /// <summary>About how many clusters to draw in all; 0 for a million, or fewer if they are large.</summary>
    public int Clusters { get; init; }

    /// <summary>The key of the random numbers.</summary>
    public long Seed { get; init; } = 1;
}

/// <summary>One estimator's place in a comparison.</summary>
/// <param name="Limit">Its limits.</param>
/// <param name="VarianceMcse">The Monte Carlo standard error of its asymptotic variance.</param>
/// <param name="Efficiency">The smallest variance over this one.</param>
/// <param name="Estimate">
/// What the estimate tends to, which is not the true effect if cluster size is informative.
/// </param>
public sealed partial record RankedEstimator(Limit Limit, double VarianceMcse, Measure Efficiency, Measure Estimate);

/// <summary>Estimators from the most precise to the least, under a scenario's own randomization.</summary>
/// <param name="Clusters">How many clusters were drawn.</param>
/// <param name="Effect">The true effect.</param>
/// <param name="Ranking">The estimators that could be computed.</param>
/// <param name="Notes">Which could not, and where the ranking needs care.</param>
public sealed partial record Comparison(
    int Clusters, Measure Effect, ImmutableArray<RankedEstimator> Ranking, ImmutableArray<string> Notes)
{
    /// <summary>Which could not, and where the ranking needs care.</summary>
    public ImmutableArray<string> Notes
    {
        get => Note.Texts(NoteDetails);
        init => NoteDetails = Note.FromTexts(value, NoteDetails);
    }

    /// <summary>The same notes, each with its code and severity.</summary>
    public ImmutableArray<Note> NoteDetails { get; init; } = Note.FromTexts(Notes, []);
}
