using System.Text.Json.Serialization;

namespace Crt;

/// <summary>Clusters that are yet to be randomized, one entry each, in any order and not yet checked.</summary>
/// <param name="Clusters">Each cluster's id: an opaque label.</param>
public sealed partial record ClusterData(ImmutableArray<string> Clusters)
{
    /// <summary>The variables to balance, with no value missing. With any, the randomization is constrained.</summary>
    public ImmutableArray<Covariate> Balance { get; init; } = [];

    /// <summary>Each cluster's stratum, or nothing for no strata.</summary>
    public ImmutableArray<string> Strata { get; init; } = [];

    /// <summary>Remarks on how the data were read. They lead the randomization's notes.</summary>
    public ImmutableArray<string> Notes
    {
        get => Note.Texts(NoteDetails);
        init => NoteDetails = Note.FromTexts(value, NoteDetails);
    }

    /// <summary>The <see cref="Notes"/>, each with its code and severity.</summary>
    public ImmutableArray<Note> NoteDetails { get; init; } = [];

    /// <summary>Copies any sequence of ids.</summary>
    public static ClusterData Of(IEnumerable<string> clusters) => new([.. clusters]);

    /// <summary>Adds a number to balance.</summary>
    public ClusterData WithCovariate(string name, IEnumerable<double> values) =>
        this with { Balance = Balance.Add(new NumericCovariate(name, [.. values])) };

    /// <summary>Adds a category to balance.</summary>
    public ClusterData WithCategories(string name, IEnumerable<string> values) =>
        this with { Balance = Balance.Add(new CategoricalCovariate(name, [.. values])) };

    /// <summary>Sets <see cref="Strata"/> from any sequence.</summary>
    public ClusterData WithStrata(IEnumerable<string> strata) => this with { Strata = [.. strata] };

    /// <summary>
    /// Allocates the clusters to two arms. The same clusters and options give the same allocation, in any order of the
    /// entries, on any machine and in every later release.
    /// </summary>
    public Result<Randomization> Randomize(RandomizationOptions options) => Randomize(options, CancellationToken.None);

    /// <inheritdoc cref="Randomize(RandomizationOptions)"/>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Result<Randomization> Randomize(RandomizationOptions options, CancellationToken cancellation) =>
        Result<Randomization>.Catching(() => Randomizer.Run(this, options, cancellation));
}

/// <summary>How to randomize. The defaults are those of <c>crt randomize</c>.</summary>
/// <param name="Seed">What decides the allocation. It has no default, since a known seed is a known allocation.</param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record RandomizationOptions(long Seed)
{
    internal const double UsualKeep = 0.1;

    /// <summary>The share of the clusters to treat, in each stratum and in all.</summary>
    public double Pi { get; init; } = 0.5;

    /// <summary>The share of the candidates to keep, those with the best balance. Without it: 0.1.</summary>
    public Maybe<double> Keep { get; init; }

    /// <summary>The most allocations to score. Without it: all where that is feasible, or else 100,000.</summary>
    public Maybe<int> Candidates { get; init; }

    internal void Check(bool constrained)
    {
        AnalysisOptions.Require(Pi is > 0 and < 1, $"pi must be between 0 and 1; it is {Pi}.");
        AnalysisOptions.Require(
            Keep.Or(UsualKeep) is > 0 and <= 1,
            $"The share to keep must be above 0 and at most 1, such as 0.1; it is {Keep.Or(0)}.");
        AnalysisOptions.Require(
            Candidates.Or(2) >= 2,
            $"The candidates must be at least 2; they are {Candidates.Or(0)}.");
        OptionRules.Check(
            Commands.Randomize,
            (Flags.Keep, Keep.HasValue ? "set" : ""), (Flags.Candidates, Candidates.HasValue ? "set" : ""),
            (Flags.Balance, constrained ? "set" : ""));
    }
}
