namespace Crt.IO;

/// <summary>
/// A file's columns, read and understood: a trial for each outcome, and for each value of a grouping column.
/// </summary>
internal sealed class TrialTable
{
    private readonly ImmutableArray<string> groups = [];

    public TrialTable(Frame frame, TrialRequest request, ReadingLog log)
        : this(frame, request, log.Copy(), request.Options.Arms)
    {
        ImmutableArray<string> arms = request.Options.Arms;
        Contrasts = [this, .. arms.Skip(1).Select(arm => new TrialTable(frame, request.For(arm), log.Copy(), arms))];
    }

    private TrialTable(Frame frame, TrialRequest request, ReadingLog log, ImmutableArray<string> allArms)
    {
        Log = log;
        Column[] outcomes = [.. request.Outcomes(frame).Select(outcome => frame[outcome])];
        Column[] covariates = [.. request.Covariates.Select(covariate => frame[covariate])];
        RequireOneRoleEach([frame[request.Cluster], frame[request.Treatment], .. outcomes, .. covariates]);
        Visits? visits = request.Person is null ? null : new Visits(frame, request, log);
        RepeatedVisits.Note(frame, request, log.Notes);
        Column Own(Wanted wanted) => visits?.OfPerson(frame[wanted], log.Notes) ?? frame[wanted];

        visits?.RequireOnSomeRow(frame[request.Cluster]);
        Column clusters = Own(request.Cluster);
        Column? by = request.By is null ? null : Own(request.By);
        Column arms = visits?.Arms(frame[request.Treatment], clusters, by, log) ?? frame[request.Treatment];
        (int treated, int control) = ChooseArms(clusters, arms, request, severalArms: !allArms.IsEmpty, log);
        (Treated, Control) = (arms.LabelOf(arms.Words[treated]), arms.LabelOf(arms.Words[control]));
        HasOtherArms = arms.Words.Count > 2;

        int[] rows = InArms(arms, [treated, control]);
        rows = visits is not null && by is not null ? InGroups(by, rows, log) : rows;
        var people = new Selection(rows, arms.Cells.Length, visits);
        var baseline = new BaselineColumns(frame, request, people, log.Notes);
        covariates = [.. request.Covariates.Select(baseline.Of)];
        outcomes = [.. outcomes.Select(people.Outcome)];
        DenominatorValues? Beside(Wanted? wanted, bool areTrials) =>
            wanted is null ? null : new DenominatorValues(people.Outcome(frame[wanted]), areTrials, rows.Length, log.Notes);
        ImmutableArray<string> Strata(Wanted wanted)
        {
            visits?.RequireOnSomeRow(frame[wanted], rows);
            Column strata = people.Kept(Own(wanted));
            ImmutableArray<string> ids = strata.ShownIdentifiers("stratum", log.Notes);
            if (by is null)
            {
                RequireOnePerCluster(
                    people.Kept(clusters), strata, "stratum", "Name the variable within which whole clusters were randomized.");
            }

            return ids;
        }

        ImmutableArray<string> clusterIds = people.Kept(clusters).Identifiers("cluster id", log.Notes);
        ImmutableArray<bool> isTreated = [.. people.Rows.Select(row => arms.WordAt(row) == treated)];
        DenominatorValues? trials = Beside(request.Trials, areTrials: true), exposure = Beside(request.Exposure, areTrials: false);
        var design = new TrialData(clusterIds, isTreated, [])
        {
            Covariates = [.. covariates.Select(column => CovariateValues.Of(column, log.Notes))],
            Strata = request.Strata is null ? [] : Strata(request.Strata),
            Subgroup = request.Subgroup is { } subgroup
                ? CovariateValues.Subgroup(baseline.Of(subgroup), log.Notes)
                : default(Maybe<CategoricalCovariate>),
            Trials = trials?.AtOutcome ?? [],
            Exposure = exposure?.AtOutcome ?? [],
            MissingCovariates = request.Options.MissingCovariates,
        };
        Array.ForEach(covariates, CovariateValues.RefuseLevelPerRow);
        groups = by is null ? [] : people.Kept(by).ShownIdentifiers("group", log.Notes);

        TrialData[] perOutcome = WithOutcomes(design, outcomes, request.Options.Event, trials ?? exposure, visits, log);
        if (request.By is null)
        {
            CheckRows(perOutcome, outcomes, covariates, trials ?? exposure);
        }

        Notes = [.. log.Notes.Distinct()];
        Outcomes = [.. perOutcome.Select(data => data with { Notes = Notes })];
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

    public ImmutableArray<string> OutcomeNames => [.. Outcomes.Select(data => data.OutcomeName)];

    /// <summary>Empty if there is no subgroup.</summary>
    public string SubgroupName => Outcomes[0].Subgroup.Match(subgroup => subgroup.Name, () => "");

    public bool IsStratified => !Outcomes[0].Strata.IsEmpty;

    public bool IsGrouped => !groups.IsEmpty;

    /// <summary>Every row, for the only outcome.</summary>
    public TrialData Whole()
    {
        AnalysisOptions.Require(Contrasts.Length <= 1, $"One treated arm is needed here. Give --treated once.");
        return OnlyOutcome();
    }

    /// <summary>The same for this table's own two arms, whatever other contrasts there are.</summary>
    public TrialData OnlyOutcome()
    {
        AnalysisOptions.Require(
            Outcomes.Length == 1,
            $"One outcome is needed here, but there are {Names.Some([.. Outcomes.Select(data => data.OutcomeName)])}. "
                + $"Name one.");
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
        ImmutableArray<T> Pick<T>(ImmutableArray<T> column) =>
            column.IsEmpty ? [] : [.. rows.Select(row => column[row])];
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

    /// <summary>The words of the two arms compared. It notes them, and counts who is in no named arm.</summary>
    private static (int Treated, int Control) ChooseArms(
        Column clusters, Column arms, TrialRequest request, bool severalArms, ReadingLog log)
    {
        clusters.RequireComplete("cluster id");
        arms.RequireComplete("treatment");
        (int treated, int control) = Coding.Arms(arms, request.Options);
        int[] compared = severalArms ? Coding.SeveralArms(arms, request.Options) : [treated];
        string Shown(int word) => Coding.Show(arms, arms.Words[word]);
        string note = compared.Length == 1
            ? $"In '{arms.Name}', {Shown(treated)} was taken as treated and {Shown(control)} as control."
            : $"In '{arms.Name}', each of {string.Join(", ", compared.Select(Shown))} "
                + $"was compared with {Shown(control)} as control, on those two arms' clusters.";
        log.Notes.Insert(0, note);
        if (request.By is null)
        {
            RequireOnePerCluster(
                clusters, arms, "treatment", "Correct it, or if the arms reuse cluster ids, make the ids distinct.");
        }

        CountOtherArms(arms, [.. compared, control], log);
        return (treated, control);
    }

    private static TrialData[] WithOutcomes(
        TrialData design, Column[] outcomes, string named, DenominatorValues? denominators, Visits? visits, ReadingLog log)
    {
        bool anyHasEvent = outcomes.Any(column => OutcomeValues.HasEvent(column, named));
        string EventOf(Column column) => !anyHasEvent || OutcomeValues.HasEvent(column, named) ? named : "";
        return [.. outcomes.Select(column => WithOutcome(design, column, EventOf(column), denominators, visits, log))];
    }

    private static TrialData WithOutcome(
        TrialData design, Column column, string named, DenominatorValues? denominators, Visits? visits, ReadingLog log)
    {
        ImmutableArray<double> values = denominators is not null && column.IsNumeric(isOutcome: true, [])
            ? OutcomeValues.Amounts(column, "outcome", log.Notes)
            : OutcomeValues.Of(column, named, log.Notes);
        if (visits is not { HasBaseline: true })
        {
            return design with { Outcome = values, OutcomeName = column.Name };
        }

        int people = design.Clusters.Length;
        NumericCovariate baseline = denominators?.Baseline(column, values, visits, log)
            ?? new NumericCovariate(visits.BaselineName(column.Name), values[people..]);
        return design with
        {
            Outcome = values[..people],
            OutcomeName = column.Name,
            Covariates = [baseline, .. design.Covariates],
        };
    }

    private static int[] InArms(Column arms, int[] words) =>
        arms.Words.Count == words.Length
            ? [.. Enumerable.Range(0, arms.Cells.Length)]
            : [.. Enumerable.Range(0, arms.Cells.Length).Where(row => words.Contains(arms.WordAt(row)))];

    /// <summary>
    /// A long file's people who are in a group. Someone who missed the visit where it was recorded is in none.
    /// </summary>
    private static int[] InGroups(Column by, int[] people, ReadingLog log)
    {
        int[] placed = Array.FindAll(people, who => by.WordAt(who) >= 0);
        if (placed.Length == 0)
        {
            throw by.Fault(
                people[0], $"the group '{by.Name}' is missing for everyone. Check that it is the right column.");
        }

        if (placed.Length < people.Length)
        {
            string lacking = Names.Count(people.Length - placed.Length, "individual");
            log.Notes.Add($"Left out {lacking} with no value of '{by.Name}' on any row.");
        }

        return placed;
    }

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
                $"Column '{column.Name}' is named twice among the cluster, the treatment, the outcome "
                    + $"and the covariates. Give each column one role.");
        }
    }

    /// <summary>
    /// Checked here for a single trial so that the message has lines, and so that a cluster which strays into an arm
    /// that is left out is caught too. In a batch it is each trial's own failure.
    /// </summary>
    private static void RequireOnePerCluster(Column clusters, Column column, string what, string remedy)
    {
        for (int row = 0; row < clusters.Cells.Length; row++)
        {
            Word cluster = clusters.Words[clusters.WordAt(row)];
            int here = column.WordAt(row), before = column.WordAt(cluster.FirstRow);
            if (here != before)
            {
                throw column.Fault(
                    row,
                    $"the {what} '{column.Name}' varies within cluster {Coding.Show(clusters, cluster)}: "
                        + $"it is '{column.Words[here].Text}' here "
                        + $"and '{column.Words[before].Text}' on {column.PlaceOf(cluster.FirstRow)}. {remedy}"
                        + column.CodeAdvice([column.Words[here], column.Words[before]])
                        + clusters.CodeAdvice([cluster]),
                    Cause.VariesWithinCluster);
            }
        }
    }

    /// <summary>The core refuses the same data, but cannot name the line.</summary>
    private static void CheckRows(TrialData[] perOutcome, Column[] outcomes, Column[] covariates, DenominatorValues? denominators)
    {
        foreach ((TrialData data, Column outcome) in perOutcome.Zip(outcomes))
        {
            denominators?.Check(outcome, data.Outcome);
            if (data.MissingCovariates == MissingCovariates.Error)
            {
                RequireCovariates(data, outcome, covariates);
            }
        }
    }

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
