namespace Crt;

/// <summary>One randomized unit.</summary>
/// <param name="Id">Its label in the data.</param>
/// <param name="Treated">Its arm.</param>
/// <param name="Size">How many of its rows are analyzed.</param>
/// <param name="Stratum">Its randomization stratum; empty if the trial has none.</param>
public sealed partial record Cluster(string Id, bool Treated, int Size, string Stratum);

/// <summary>What one arm lost between the data and the analysis.</summary>
/// <param name="MissingOutcome">Rows without an outcome.</param>
/// <param name="MissingCovariate">Further rows left out for a missing covariate.</param>
/// <param name="Clusters">The clusters that lost every row.</param>
public sealed partial record ArmLosses(int MissingOutcome, int MissingCovariate, ImmutableArray<string> Clusters);

/// <summary>A checked trial: two arms, an outcome that varies, and complete, finite rows grouped by cluster.</summary>
public sealed partial record Trial
{
    internal Trial()
    {
    }

    /// <summary>The clusters that have rows, in order of first appearance.</summary>
    public ImmutableArray<Cluster> Clusters { get; internal init; }

    /// <summary>The number of rows analyzed, or the total of their <see cref="Trials"/>.</summary>
    public int Individuals => Trials.IsEmpty ? Outcome.Length : (int)Trials.Sum();

    /// <summary>The outcome's name.</summary>
    public string OutcomeName { get; internal init; } = "";

    /// <summary>The outcomes: the first cluster's rows, then the second's, and so on.</summary>
    public ImmutableArray<double> Outcome { get; internal init; }

    /// <summary>How many individuals each row's events are out of; empty if each row is one.</summary>
    public ImmutableArray<double> Trials { get; internal init; } = [];

    /// <summary>Each row's person-time, or nothing.</summary>
    public ImmutableArray<double> Exposure { get; internal init; } = [];

    /// <summary>
    /// The design's covariate columns, in the order of <see cref="Outcome"/>. A level is named <c>column=level</c>.
    /// </summary>
    public ImmutableArray<NumericCovariate> Covariates { get; internal init; }

    /// <summary>Each row's subgroup, in the order of <see cref="Outcome"/>.</summary>
    public Maybe<CategoricalCovariate> Subgroup { get; internal init; }

    /// <summary>Whether the clusters were randomized within strata.</summary>
    public bool IsStratified => Clusters[0].Stratum.Length > 0;

    /// <summary>What the control arm lost.</summary>
    public ArmLosses ControlLosses { get; internal init; } = new(0, 0, []);

    /// <summary>What the treated arm lost.</summary>
    public ArmLosses TreatedLosses { get; internal init; } = new(0, 0, []);

    /// <summary>What was dropped, filled in or assumed on the way here.</summary>
    public ImmutableArray<string> Notes => Note.Texts(NoteDetails);

    /// <summary>The <see cref="Notes"/>, each with its code and severity.</summary>
    public ImmutableArray<Note> NoteDetails { get; internal init; } = [];

    /// <summary>The categorical covariates behind <see cref="Covariates"/>.</summary>
    internal ImmutableArray<Factor> Factors { get; init; } = [];

    /// <summary>Whether a missing covariate was filled in.</summary>
    internal bool IsImputed { get; init; }

    /// <summary>
    /// The data with their rows that have no outcome, which weighting needs; null if there are no such rows.
    /// </summary>
    internal TrialData? Incomplete { get; init; }

    /// <summary>What each row's outcome is divided by to give a risk or a rate; empty for 1.</summary>
    internal ImmutableArray<double> Denominators => Trials.IsEmpty ? Exposure : Trials;

    /// <summary>Whether every individual's outcome is 0 or 1.</summary>
    internal bool IsBinary => !Trials.IsEmpty || (Exposure.IsEmpty && Outcome.All(outcome => outcome is 0 or 1));

    /// <summary>Checks the data, drops rows without an outcome, and settles missing covariates.</summary>
    public static Result<Trial> Create(TrialData data) => Result<Trial>.Catching(() => TrialAssembly.Assemble(data));

    /// <summary>
    /// Analyzes many trials of any shapes at once, several to a vector. One that cannot be fitted gets its own refusal.
    /// </summary>
    public static ImmutableArray<Result<Analysis>> AnalyzeEach(IEnumerable<Trial> trials, AnalysisOptions options) =>
        AnalyzeEach(trials, options, CancellationToken.None);

    /// <inheritdoc cref="AnalyzeEach(IEnumerable{Trial}, AnalysisOptions)"/>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static ImmutableArray<Result<Analysis>> AnalyzeEach(
        IEnumerable<Trial> trials, AnalysisOptions options, CancellationToken cancellation) =>
        Analyzer.Run([.. trials], options, cancellation);

    /// <summary>
    /// Computes each estimator. It refuses only if an option is wrong or none of them can be computed.
    /// </summary>
    public Result<Analysis> Analyze(AnalysisOptions options) => AnalyzeEach([this], options)[0];

    /// <summary>The analyzed rows, from which <see cref="Create"/> makes the same trial.</summary>
    public TrialData ToData() => new TrialData([], [], Outcome)
    {
        Covariates = [.. Covariates],
        Subgroup = Subgroup,
        OutcomeName = OutcomeName,
        Trials = Trials,
        Exposure = Exposure,
    }.LabelledBy(Clusters);

    /// <summary>
    /// Each cluster's individuals, its total outcome, and what that is divided by to give its mean, risk or rate.
    /// </summary>
    internal IEnumerable<(Cluster Cluster, double Individuals, double Total, double Denominator)> ClusterTotals()
    {
        for (int i = 0, first = 0; i < Clusters.Length; first += Clusters[i++].Size)
        {
            int size = Clusters[i].Size;
            double denominator = Denominators.IsEmpty ? size : Denominators.Slice(first, size).Sum();
            double individuals = Trials.IsEmpty ? size : denominator;
            yield return (Clusters[i], individuals, Outcome.Slice(first, size).Sum(), denominator);
        }
    }

    /// <summary>One arm's outcomes, as risks or rates where they have denominators.</summary>
    internal IEnumerable<double> OutcomesIn(bool treated)
    {
        for (int i = 0, row = 0; i < Clusters.Length; row += Clusters[i++].Size)
        {
            for (int j = 0; Clusters[i].Treated == treated && j < Clusters[i].Size; j++)
            {
                yield return MeanOf(row + j);
            }
        }
    }

    /// <summary>A row's outcome, as a risk or a rate where it has a denominator.</summary>
    internal double MeanOf(int row) => Denominators.IsEmpty ? Outcome[row] : Outcome[row] / Denominators[row];
}
