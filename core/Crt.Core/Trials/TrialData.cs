using System.Runtime.InteropServices;

namespace Crt;

/// <summary>
/// What to do with a row whose covariate is missing. A covariate with at most one value in each cluster is first
/// given that value on the cluster's other rows.
/// </summary>
public enum MissingCovariates
{
    /// <summary>A number gets the column's mean over the analyzed rows; a category gets a level of its own.</summary>
    Mean,

    /// <summary>The row is left out.</summary>
    Drop,

    /// <summary>The data are refused.</summary>
    Error,
}

/// <summary>A baseline variable, with one value per row.</summary>
public abstract partial record Covariate
{
    private protected Covariate(string name) => Name = name;

    /// <summary>The column's name.</summary>
    public string Name { get; }

    internal int Rows =>
        this is NumericCovariate numeric ? numeric.Values.Length : ((CategoricalCovariate)this).Values.Length;

    internal int MissingRows => this is NumericCovariate numeric
        ? Vectors.Survey(numeric.Values.AsSpan()).Missing
        : ((CategoricalCovariate)this).Values.Count(string.IsNullOrEmpty);

    internal bool IsMissing(int row) => this is NumericCovariate numeric
        ? double.IsNaN(numeric.Values[row])
        : string.IsNullOrEmpty(((CategoricalCovariate)this).Values[row]);
}

/// <summary>A numeric covariate. NaN marks a missing value.</summary>
public sealed partial record NumericCovariate(string Name, ImmutableArray<double> Values) : Covariate(Name);

/// <summary>
/// A covariate that enters as one indicator per level but the first. The empty text marks a missing value.
/// </summary>
public sealed partial record CategoricalCovariate(string Name, ImmutableArray<string> Values) : Covariate(Name);

/// <summary>A trial's columns, one entry per individual, in any row order and not yet checked.</summary>
/// <param name="Clusters">Each row's cluster: an opaque label.</param>
/// <param name="Treated">Each row's arm.</param>
/// <param name="Outcome">Each row's outcome. NaN marks a missing value.</param>
public sealed partial record TrialData(
    ImmutableArray<string> Clusters, ImmutableArray<bool> Treated, ImmutableArray<double> Outcome)
{
    /// <summary>The variables to adjust for.</summary>
    public ImmutableArray<Covariate> Covariates { get; init; } = [];

    /// <summary>Each row's randomization stratum, or nothing if the trial was not stratified.</summary>
    public ImmutableArray<string> Strata { get; init; } = [];

    /// <summary>
    /// A variable in each of whose levels the effect is estimated too, with a test that the effects are equal.
    /// </summary>
    public Maybe<CategoricalCovariate> Subgroup { get; init; }

    /// <summary>
    /// How many individuals each row's outcome counts the events of, for the binomial family; or nothing, for one.
    /// </summary>
    public ImmutableArray<double> Trials { get; init; } = [];

    /// <summary>
    /// The person-time over which each row's events were counted, for the Poisson family; or nothing, for one.
    /// </summary>
    public ImmutableArray<double> Exposure { get; init; } = [];

    /// <summary>The outcome's name, for messages and reports.</summary>
    public string OutcomeName { get; init; } = "outcome";

    /// <summary>What to do with a row whose covariate is missing.</summary>
    public MissingCovariates MissingCovariates { get; init; }

    /// <summary>Remarks on how the data were read. They lead the notes of every analysis.</summary>
    public ImmutableArray<string> Notes
    {
        get => Note.Texts(NoteDetails);
        init => NoteDetails = Note.FromTexts(value, NoteDetails);
    }

    /// <summary>The <see cref="Notes"/>, each with its code and severity.</summary>
    public ImmutableArray<Note> NoteDetails { get; init; } = [];

    /// <summary>Copies any three sequences: lists, arrays or queries.</summary>
    public static TrialData Of(IEnumerable<string> clusters, IEnumerable<bool> treated, IEnumerable<double> outcome) =>
        new([.. clusters], [.. treated], [.. outcome]);

    /// <summary>Adds a numeric covariate.</summary>
    public TrialData WithCovariate(string name, IEnumerable<double> values) =>
        this with { Covariates = Covariates.Add(new NumericCovariate(name, [.. values])) };

    /// <summary>Adds a categorical covariate.</summary>
    public TrialData WithCategories(string name, IEnumerable<string> values) =>
        this with { Covariates = Covariates.Add(new CategoricalCovariate(name, [.. values])) };

    /// <summary>Declares the strata within which clusters were randomized.</summary>
    public TrialData WithStrata(IEnumerable<string> strata) => this with { Strata = [.. strata] };

    /// <summary>Sets <see cref="Subgroup"/>. The empty text marks a missing value.</summary>
    public TrialData WithSubgroup(string name, IEnumerable<string> levels) =>
        this with { Subgroup = new CategoricalCovariate(name, [.. levels]) };

    /// <summary>Sets <see cref="Trials"/> from any sequence.</summary>
    public TrialData WithTrials(IEnumerable<double> trials) => this with { Trials = [.. trials] };

    /// <summary>Sets <see cref="Exposure"/> from any sequence.</summary>
    public TrialData WithExposure(IEnumerable<double> exposure) => this with { Exposure = [.. exposure] };

    /// <summary>Chooses what happens to rows with a missing covariate.</summary>
    public TrialData WithMissingCovariates(MissingCovariates policy) => this with { MissingCovariates = policy };

    /// <summary>Gives rows that stand cluster by cluster their cluster, arm and stratum.</summary>
    internal TrialData LabelledBy(IReadOnlyList<Cluster> clusters)
    {
        ImmutableArray<T> Column<T>(Func<Cluster, T> valueOf)
        {
            var values = new T[Outcome.Length];
            for (int i = 0, row = 0; i < clusters.Count; row += clusters[i++].Size)
            {
                Array.Fill(values, valueOf(clusters[i]), row, clusters[i].Size);
            }

            return ImmutableCollectionsMarshal.AsImmutableArray(values);
        }

        return this with
        {
            Clusters = Column(cluster => cluster.Id),
            Treated = Column(cluster => cluster.Treated),
            Strata = clusters is [{ Stratum: not "" }, ..] ? Column(cluster => cluster.Stratum) : [],
        };
    }
}
