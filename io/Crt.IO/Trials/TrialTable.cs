namespace Crt.IO;

/// <summary>
/// A file's columns, read and understood: a trial for each outcome, and for each value of a grouping column.
/// </summary>
internal sealed class TrialTable
{
    private readonly ImmutableArray<string> groups = [];

    public TrialTable(Frame frame, TrialRequest request, ReadingLog log)
        : this(frame, request, log.Copy(), request.Options.Arms) =>
        Contrasts = [this, .. request.Options.Arms.Skip(1).Select(arm => new TrialTable(frame, request.For(arm), log.Copy(), request.Options.Arms))];

    private TrialTable(Frame frame, TrialRequest request, ReadingLog log, ImmutableArray<string> allArms)
    {
        Log = log;
        Column[] outcomes = [.. request.Outcomes(frame).Select(outcome => frame[outcome])];
        Column[] covariates = [.. request.Covariates.Select(covariate => frame[covariate])];
        RequireOneRoleEach([frame[request.Cluster], frame[request.Treatment], .. outcomes, .. covariates]);
        Visits? visits = request.Person is null ? null : new Visits(frame, request, log);
        RepeatedVisits.Note(frame, request, log.Notes);
        Column Own(Wanted wanted) => visits?.OfPerson(frame[wanted], log.Notes) ?? frame[wanted];

        Column clusters = Own(request.Cluster), arms = Own(request.Treatment);
        clusters.RequireComplete("cluster id");
        arms.RequireComplete("treatment");
        (int treated, int control) = Coding.Arms(arms, request.Options);
        (Treated, Control) = (arms.LabelOf(arms.Words[treated]), arms.LabelOf(arms.Words[control]));
        HasOtherArms = arms.Words.Count > 2;
        int[] compared = allArms.IsEmpty ? [treated] : Coding.SeveralArms(arms, request.Options);
        string Shown(int word) => Coding.Show(arms, arms.Words[word]);
        log.Notes.Insert(0, compared.Length == 1
            ? $"In '{arms.Name}', {Shown(treated)} was taken as treated and {Shown(control)} as control."
            : $"In '{arms.Name}', each of {string.Join(", ", compared.Select(Shown))} was compared with {Shown(control)} as control, "
                + "on those two arms' clusters.");
        if (request.By is null)
        {
            RequireOneArmPerCluster(clusters, arms);
        }

        int[] people = InArms(arms, [treated, control]);
        CountOtherArms(arms, [.. compared, control], log);
        Column Kept(Column column) => people.Length == arms.Cells.Length ? column : column.Take(people);
        covariates = [.. covariates.Select(column => visits?.Covariate(column, people) ?? Kept(column))];
        outcomes = [.. outcomes.Select(column => visits?.Outcome(column, people) ?? Kept(column))];
        Column? Beside(Wanted? wanted) => wanted is null ? null : visits?.Outcome(frame[wanted], people) ?? Kept(frame[wanted]);
        Column? trials = Beside(request.Trials), exposure = Beside(request.Exposure);
        var design = new TrialData(
            Kept(clusters).Identifiers("cluster id", log.Notes),
            [.. people.Select(row => Column.WordOf(arms.Cells[row]) == treated)],
            [])
        {
            Covariates = [.. covariates.Select(column => CovariateValues.Of(column, log.Notes))],
            Strata = request.Strata is null ? [] : Kept(Own(request.Strata)).Identifiers("stratum", log.Notes),
            Subgroup = request.Subgroup is { } subgroup
                ? (CategoricalCovariate)CovariateValues.Of(visits?.Covariate(frame[subgroup], people) ?? Kept(frame[subgroup]), log.Notes)
                : default(Maybe<CategoricalCovariate>),
            Trials = DenominatorValues.Of(trials, people.Length, log.Notes),
            Exposure = DenominatorValues.Of(exposure, people.Length, log.Notes),
            MissingCovariates = request.Options.MissingCovariates,
        };
        groups = request.By is null ? [] : Kept(Own(request.By)).Identifiers("group", log.Notes);

        string named = request.Options.Event;
        bool anyHasEvent = outcomes.Any(column => OutcomeValues.HasEvent(column, named));
        string EventOf(Column column) => !anyHasEvent || OutcomeValues.HasEvent(column, named) ? named : "";
        Outcomes = [.. outcomes.Select(column => WithOutcome(design, column, EventOf(column), visits, log.Notes))];
        if (request.By is null && (trials ?? exposure) is { } denominators)
        {
            Array.ForEach([.. Outcomes], data => DenominatorValues.Check(data, denominators));
        }

        if (request.Options.MissingCovariates == MissingCovariates.Error && request.By is null)
        {
            Array.ForEach(
                [.. Outcomes.Zip(outcomes)],
                outcome => RequireCovariates(outcome.First, outcome.Second, covariates));
        }

        Notes = [.. log.Notes.Distinct()];
        Outcomes = [.. Outcomes.Select(data => data with { Notes = Notes })];
    }

    /// <summary>This table, and one more for each further arm that is compared with the control.</summary>
    public ImmutableArray<TrialTable> Contrasts { get; } = [];

    public string Treated { get; }

    public string Control { get; }

    /// <summary>What was assumed in reading, which holds for every outcome and group.</summary>
    public ImmutableArray<string> Notes { get; }

    public ReadingLog Log { get; }

    /// <summary>Every row, once for each outcome.</summary>
    public ImmutableArray<TrialData> Outcomes { get; }

    /// <summary>Whether the file has more arms than the two that are compared here.</summary>
    public bool HasOtherArms { get; }

    public bool IsGrouped => !groups.IsEmpty;

    /// <summary>Every row, for the only outcome.</summary>
    public TrialData Whole()
    {
        AnalysisOptions.Require(Contrasts.Length <= 1, $"One treated arm is needed here. Give --treated once.");
        AnalysisOptions.Require(
            Outcomes.Length == 1,
            $"One outcome is needed here, but there are {Names.Some([.. Outcomes.Select(data => data.OutcomeName)])}. Name one.");
        return Outcomes[0];
    }

    /// <summary>
    /// The groups in order of first appearance, each with every outcome. Their data do not repeat <see cref="Notes"/>.
    /// </summary>
    public IEnumerable<(string Group, TrialData Data)> Groups() =>
        Enumerable.Range(0, groups.Length)
            .GroupBy(row => groups[row])
            .SelectMany(rows => Outcomes.Select(data => (rows.Key, Part(data, [.. rows]))));

    private static TrialData Part(TrialData data, int[] rows)
    {
        ImmutableArray<T> Pick<T>(ImmutableArray<T> column) => column.IsEmpty ? [] : [.. rows.Select(row => column[row])];
        Covariate PickOf(Covariate covariate) => covariate is NumericCovariate numeric
            ? numeric with { Values = Pick(numeric.Values) }
            : new CategoricalCovariate(covariate.Name, Pick(((CategoricalCovariate)covariate).Values));
        return data with
        {
            Clusters = Pick(data.Clusters),
            Treated = Pick(data.Treated),
            Outcome = Pick(data.Outcome),
            Strata = Pick(data.Strata),
            Trials = Pick(data.Trials),
            Exposure = Pick(data.Exposure),
            Subgroup = data.Subgroup.Map(subgroup => (CategoricalCovariate)PickOf(subgroup)),
            Covariates = [.. data.Covariates.Select(PickOf)],
            Notes = [],
        };
    }

    private static TrialData WithOutcome(TrialData design, Column column, string named, Visits? visits, List<string> notes)
    {
        bool areCounts = !design.Trials.IsEmpty || !design.Exposure.IsEmpty;
        ImmutableArray<double> values = areCounts && column.IsNumeric(isOutcome: true, [])
            ? column.Numbers(notes)
            : OutcomeValues.Of(column, named, notes);
        int people = design.Clusters.Length;
        return visits is { HasBaseline: true }
            ? design with
            {
                Outcome = values[..people],
                OutcomeName = column.Name,
                Covariates = [new NumericCovariate(visits.BaselineName(column), values[people..]), .. design.Covariates],
            }
            : design with { Outcome = values, OutcomeName = column.Name };
    }

    private static int[] InArms(Column arms, int[] words) =>
        arms.Words.Count == words.Length
            ? [.. Enumerable.Range(0, arms.Cells.Length)]
            : [.. Enumerable.Range(0, arms.Cells.Length).Where(row => words.Contains(Column.WordOf(arms.Cells[row])))];

    private static void CountOtherArms(Column arms, int[] named, ReadingLog log)
    {
        if (arms.Words.Count > named.Length)
        {
            int others = arms.Cells.Length - InArms(arms, named).Length;
            log.Notes.Add($"Left out {Names.Count(others, "row")} in other arms.");
            log.Counts.Add(("Individuals in other arms", others));
        }
    }

    private static void RequireOneRoleEach(Column[] columns)
    {
        HashSet<string> seen = [];
        foreach (Column column in columns)
        {
            AnalysisOptions.Require(
                seen.Add(column.Name),
                $"Column '{column.Name}' is named twice among the cluster, the treatment, the outcome and the covariates. Give each column one role.");
        }
    }

    /// <summary>
    /// Checked here for a single trial so that the message has lines, and so that a cluster which strays into an arm
    /// that is left out is caught too. In a batch it is each trial's own failure.
    /// </summary>
    private static void RequireOneArmPerCluster(Column clusters, Column arms)
    {
        for (int row = 0; row < clusters.Cells.Length; row++)
        {
            Word cluster = clusters.Words[Column.WordOf(clusters.Cells[row])];
            int here = Column.WordOf(arms.Cells[row]), before = Column.WordOf(arms.Cells[cluster.FirstRow]);
            if (here != before)
            {
                throw arms.Fault(
                    row,
                    $"the treatment '{arms.Name}' varies within cluster '{cluster.Text}': it is '{arms.Words[here].Text}' here and "
                        + $"'{arms.Words[before].Text}' on {arms.PlaceOf(cluster.FirstRow)}. Correct it, or if the arms reuse cluster ids, make the ids distinct.",
                    Cause.VariesWithinCluster);
            }
        }
    }

    /// <summary>The core refuses the same data, but cannot name the line.</summary>
    private static void RequireCovariates(TrialData data, Column outcome, Column[] covariates)
    {
        int baselines = data.Covariates.Length - covariates.Length, people = data.Outcome.Length;
        foreach ((int c, Covariate covariate) in ClusterCovariates.Fill(data).Covariates.Index())
        {
            bool Lacks(int row) => !double.IsNaN(data.Outcome[row]) && covariate.IsMissing(row);
            if (Enumerable.Range(0, people).FirstOrDefault(Lacks, -1) is >= 0 and var row)
            {
                Place place = c < baselines ? outcome.PlaceOf(people + row) : covariates[c - baselines].PlaceOf(row);
                throw place.Fault($"the covariate '{covariate.Name}' is missing. Fill it in or remove the row.");
            }
        }
    }
}
