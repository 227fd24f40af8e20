namespace Crt;

/// <summary>
/// A trial's rows by cluster, those without an outcome included, with the covariates filled in over them all.
/// </summary>
internal sealed class AllRows
{
    public AllRows(TrialData data)
    {
        // Each row's number stands in for its outcome, so that none is dropped, and says afterwards where it came from.
        TrialData numbered = data with { Outcome = [.. data.Outcome.Select((_, row) => (double)row)] };
        Trial plain = Trial.Create(numbered).OrThrow();
        var strata = new CategoricalCovariate(DesignNames.Stratum, data.Strata);
        Trial = data.Strata.IsEmpty
            ? plain
            : Trial.Create(numbered with { Covariates = [.. data.Covariates, strata] }).OrThrow();
        Outcome = [.. Trial.Outcome.Select(row => data.Outcome[(int)row])];
        Data = Trial.ToData() with { Outcome = Outcome, Strata = [] };
        Covariates = Trial.Covariates[..plain.Covariates.Length];
        StrataColumns = Trial.Covariates[plain.Covariates.Length..];
        Notes = plain.NoteDetails;
        Starts = Trial.Rows.Starts.ToArray();
    }

    public ImmutableArray<Cluster> Clusters => Trial.Clusters;

    /// <summary>NaN where it is missing.</summary>
    public ImmutableArray<double> Outcome { get; }

    public ImmutableArray<NumericCovariate> Covariates { get; }

    /// <summary>An indicator for each stratum but the first.</summary>
    public ImmutableArray<NumericCovariate> StrataColumns { get; }

    /// <summary>The rows, without strata but with their indicators among the covariates.</summary>
    public TrialData Data { get; }

    /// <summary>What was assumed about the data, without any word of dropped outcomes.</summary>
    public ImmutableArray<Note> Notes { get; }

    public OuterJackknife Jackknife => OuterJackknife.Of(Trial);

    private Trial Trial { get; }

    private int[] Starts { get; }

    public bool IsObserved(int row) => !double.IsNaN(Outcome[row]);

    public IEnumerable<int> RowsOf(int cluster) => Enumerable.Range(Starts[cluster], Clusters[cluster].Size);
}
