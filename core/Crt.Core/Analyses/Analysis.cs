namespace Crt;

/// <summary>An estimator, with its estimate or the reason that it has none.</summary>
public sealed partial record EstimatorResult(Estimator Estimator, Result<Estimate> Result);

/// <summary>The analysis of one trial. At least one of its estimators has an estimate.</summary>
public sealed partial record Analysis
{
    internal Analysis(
        Trial trial, AnalysisOptions options, ImmutableArray<EstimatorResult> results, IEnumerable<Note> notes) =>
        (Trial, Options, Results, NoteDetails) = (trial, options, results, Note.WarningsFirst(notes));

    /// <summary>The trial.</summary>
    public Trial Trial { get; }

    /// <summary>The options, with the estimators filled in.</summary>
    public AnalysisOptions Options { get; }

    /// <summary>One result for each estimator, in the order asked for.</summary>
    public ImmutableArray<EstimatorResult> Results { get; }

    /// <summary>The estimates that could be computed.</summary>
    public ImmutableArray<Estimate> Estimates =>
        [.. Results.Select(result => result.Result).OfType<Success<Estimate>>().Select(found => found.Value)];

    /// <summary>What was dropped or assumed, and where the method needs care.</summary>
    public ImmutableArray<string> Notes => Note.Texts(NoteDetails);

    /// <summary>The same notes, each with its code and severity. Warnings come first.</summary>
    public ImmutableArray<Note> NoteDetails { get; }

    /// <summary>
    /// Whether every model has an intercept for each stratum, because the strata's shares treated differ other than by
    /// the rounding of a 1:1 allocation, or a stratum has one arm.
    /// </summary>
    public bool AdjustedForStrata { get; internal init; }

    /// <summary>Present where missing outcomes were weighted for.</summary>
    internal WeightedRows? Weighted { get; init; }

    /// <summary>The clusters analyzed. Under weighting, those that lost every outcome are among them.</summary>
    internal ImmutableArray<Cluster> Clusters => Weighted?.Clusters ?? Trial.Clusters;

    /// <summary>One estimator's result.</summary>
    public Result<Estimate> For(Estimator estimator) =>
        Results.FirstOrDefault(result => result.Estimator == estimator)?.Result
        ?? new Problem(Cause.InvalidOption, $"{Names.Of(estimator)} is not among this analysis's estimators.");

    /// <summary>The same analysis with fuller results, and further notes.</summary>
    internal Analysis Adding(ImmutableArray<EstimatorResult> results, IEnumerable<Note> notes) =>
        new(Trial, Options, results, NoteDetails.Concat(notes))
        {
            AdjustedForStrata = AdjustedForStrata,
            Weighted = Weighted,
        };
}
