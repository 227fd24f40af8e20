namespace Crt.IO;

/// <summary>The columns that a <see cref="TrialColumns"/> asks for, each with the way it is to be read.</summary>
internal sealed class TrialRequest
{
    /// <summary>The most commas in one outcome's name, where it stands in a list without backslashes.</summary>
    private const int MostCommas = 3;

    private readonly string[] pieces;

    /// <param name="options">The columns and the steps.</param>
    /// <param name="by">The column that tells trials apart, or the empty text.</param>
    /// <param name="isTrial">False for a list of clusters, which has no arms or outcome yet.</param>
    public TrialRequest(TrialColumns options, string by, bool isTrial = true)
    {
        Check(options);
        static Wanted? Optional(string name, ColumnRole role) => name.Length > 0 ? new Wanted(name, role) : null;
        ColumnRole CovariateRole(string name) =>
            options.Categorical.Any(coded => Same(coded, name)) ? ColumnRole.Category : ColumnRole.Value;

        Options = options;
        Cluster = new Wanted(options.Cluster, ColumnRole.Identifier);
        Treatment = new Wanted(options.Treatment, ColumnRole.Category);
        Covariates = [.. options.Covariates.Select(name => new Wanted(name, CovariateRole(name)))];
        Strata = Optional(options.Strata, ColumnRole.Identifier);
        Subgroup = Optional(options.Subgroup, ColumnRole.Category);
        Trials = Optional(options.Trials, ColumnRole.Value);
        Exposure = Optional(options.Exposure, ColumnRole.Value);
        By = Optional(by, ColumnRole.Identifier);
        Person = Optional(options.Person, ColumnRole.Identifier);
        Time = Optional(options.Time, ColumnRole.Category);
        Conditions = [.. options.Where.Select(text => new Condition(text))];
        pieces = isTrial ? CommaList.Pieces(options.Outcome) : [];
        Limits.Require(
            pieces.Length <= FileLimits.Outcomes,
            $"There are {pieces.Length} outcomes; the limit is {FileLimits.Outcomes}.");
        Required =
        [
            Cluster,
            .. !isTrial ? [] : pieces.Length == 1 ? [Treatment, Outcome(0, 1)] : new[] { Treatment },
            .. Covariates,
            .. new[] { Strata, Subgroup, Trials, Exposure, By, Person, Time }.OfType<Wanted>(),
            .. Conditions.SelectMany(condition => condition.Required),
        ];
        All =
        [
            .. Required,
            .. Conditions.SelectMany(condition => condition.Candidates),
            .. options.Joins.Select(Key),
            .. pieces.SelectMany((_, start) => Lengths(start).Select(length => Outcome(start, length))),
        ];
    }

    public TrialColumns Options { get; }

    public bool IsTrial => pieces.Length > 0;

    public Wanted Cluster { get; }

    public Wanted Treatment { get; }

    public Wanted[] Covariates { get; }

    public Wanted? Strata { get; }

    public Wanted? Subgroup { get; }

    public Wanted? Trials { get; }

    public Wanted? Exposure { get; }

    public Wanted? By { get; }

    public Wanted? Person { get; }

    public Wanted? Time { get; }

    public Condition[] Conditions { get; }

    /// <summary>The columns that some file must have.</summary>
    public Wanted[] Required { get; }

    /// <summary>Those, the keys, and every name that a condition or the list of outcomes could hold.</summary>
    public Wanted[] All { get; }

    public static Wanted Key(JoinedFile join) => new(join.On, ColumnRole.Identifier);

    /// <summary>
    /// The outcomes. Neighbours in the list are one name wherever a column has that name, comma and all.
    /// </summary>
    public Wanted[] Outcomes(Frame frame)
    {
        List<Wanted> outcomes = [];
        for (int start = 0, length; start < pieces.Length; start += length)
        {
            length = Lengths(start).FirstOrDefault(count => frame.Columns.ContainsKey(Outcome(start, count)), 1);
            outcomes.Add(Outcome(start, length));
        }

        Wanted[] named = [.. outcomes.Where(outcome => outcome.Name.Length > 0)];
        return named.Length > 0 ? named : [.. outcomes.Take(1)];
    }

    /// <summary>The same request for another of several arms.</summary>
    public TrialRequest For(string arm) => new(Options with { Treated = arm }, By?.Name ?? "");

    private static bool Same(string a, string b) => Column.Fold(a) == Column.Fold(b);

    private static void Check(TrialColumns options)
    {
        Names.RequireDefined(options.DecimalMark);
        Names.RequireDefined(options.MissingCovariates);
        Limits.Require(
            options.Covariates.Length <= Limits.Covariates,
            $"There are {options.Covariates.Length} covariates; the limit is {Limits.Covariates}.");
        bool IsTreatmentOrOutcome(string name) => Same(name, options.Treatment) || Same(name, options.Outcome);
        AnalysisOptions.Require(
            options.Subgroup.Length == 0 || !IsTreatmentOrOutcome(options.Subgroup),
            $"{Flags.Subgroup} names '{options.Subgroup}', which is the treatment or the outcome. "
                + $"Name a baseline column.");
        (OptionRow, string)[] denominators = [(Flags.Trials, options.Trials), (Flags.Exposure, options.Exposure)];
        foreach ((OptionRow option, string name) in denominators)
        {
            AnalysisOptions.Require(
                name.Length == 0 || !(Same(name, options.Cluster) || IsTreatmentOrOutcome(name)),
                $"{option} names '{name}', which is the cluster, the treatment or the outcome. "
                    + $"Give each column one role.");
        }

        foreach (string name in options.Categorical)
        {
            AnalysisOptions.Require(
                options.Covariates.Any(covariate => Same(covariate, name)),
                $"{Flags.Categorical} names '{name}', which is not a covariate. Add it to {Flags.Covariates} too.");
        }

        OptionRules.Check(
            Commands.Analyze,
            (Flags.Trials, options.Trials), (Flags.Exposure, options.Exposure), (Flags.Event, options.Event),
            (Flags.Person, options.Person), (Flags.Time, options.Time), (Flags.At, options.At),
            (Flags.Baseline, options.Baseline));
    }

    /// <summary>How many pieces from here could make one name, the most first.</summary>
    private IEnumerable<int> Lengths(int start) =>
        Enumerable.Range(1, pieces.Length - start)
            .Where(length => length <= MostCommas + 1 || length == pieces.Length)
            .Reverse();

    private Wanted Outcome(int start, int length) =>
        new(string.Join(',', pieces, start, length).Trim(), ColumnRole.Value);
}
