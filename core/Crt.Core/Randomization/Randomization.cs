using System.Text.Json.Serialization;
using static System.Text.Json.Serialization.JsonNumberHandling;

namespace Crt;

/// <summary>A cluster and the arm that it was given.</summary>
/// <param name="Id">Its label in the data.</param>
/// <param name="Treated">Its arm.</param>
/// <param name="Stratum">Its stratum; empty if there are none.</param>
public sealed record AssignedCluster(string Id, bool Treated, string Stratum);

/// <summary>How alike the arms are in one column.</summary>
/// <param name="Name">The covariate's name, or <c>column=level</c>, whose means are shares.</param>
/// <param name="ControlMean">The mean over the control clusters.</param>
/// <param name="TreatedMean">The mean over the treated clusters.</param>
/// <param name="StandardizedDifference">Treated less control, over the sample SD of all the clusters.</param>
[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed record ColumnBalance(string Name, double ControlMean, double TreatedMean, double StandardizedDifference);

/// <summary>Two clusters, and the share of the kept allocations that have them in the same arm.</summary>
[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed record ClusterPair(string First, string Second, double Together);

/// <summary>The balance scores of all the candidates.</summary>
/// <param name="Lowest">The best.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Highest">The worst.</param>
/// <param name="Histogram">
/// The counts in bins of equal width from the best to the worst, with scores taken to three digits.
/// </param>
[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record ScoreDistribution(
    double Lowest, double Mean, double Highest, ImmutableArray<long> Histogram);

/// <summary>An allocation, the space that it was drawn from, and the balance that it reached.</summary>
[JsonNumberHandling(AllowNamedFloatingPointLiterals)]
public sealed partial record Randomization
{
    internal Randomization()
    {
    }

    /// <summary>The options, with the share kept filled in where it applies.</summary>
    public RandomizationOptions Options { get; internal init; } = null!;

    /// <summary>Each cluster's arm, in the order of the data.</summary>
    public ImmutableArray<AssignedCluster> Assignment { get; internal init; }

    /// <summary>The allocations that it was drawn from, each with the same chance.</summary>
    public AllocationSpace Space { get; internal init; } = null!;

    /// <summary>The sum, over the standardized balance columns, of the squared total in the treated arm.</summary>
    public Maybe<double> Score { get; internal init; }

    /// <summary>The scores of all the candidates.</summary>
    public Maybe<ScoreDistribution> Scores { get; internal init; }

    /// <summary>The balance in each number, and in every level of each category.</summary>
    public ImmutableArray<ColumnBalance> Balance { get; internal init; } = [];

    /// <summary>
    /// The least and the most often that a pair shares an arm under a constraint, but for pairs that the strata settle.
    /// </summary>
    public Maybe<Interval> Together { get; internal init; }

    /// <summary>
    /// The pairs that the constraint leaves together, or apart, under a third as often as without it; the worst first.
    /// </summary>
    public ImmutableArray<ClusterPair> LinkedPairs { get; internal init; } = [];

    /// <summary>What was assumed, and where the design needs care.</summary>
    public ImmutableArray<string> Notes => Note.Texts(NoteDetails);

    /// <summary>The <see cref="Notes"/>, each with its code and severity.</summary>
    public ImmutableArray<Note> NoteDetails { get; internal init; } = [];
}
