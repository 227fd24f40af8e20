namespace Crt.IO;

/// <summary>
/// A file's columns, read and understood: a trial for each outcome, and for each value of a grouping column.
/// </summary>
internal sealed class TrialTable
{
    private readonly OutcomeColumns[] perOutcome;
    private readonly GroupReading? reading;
    private readonly OrderedDictionary<string, Range> groups = [];

    public TrialTable(Frame frame, TrialRequest request, ReadingLog log, GroupReading? reading)
        : this(frame, request, log.Copy(), reading, request.Options.Arms)
    {
        ImmutableArray<string> arms = request.Options.Arms;
        Contrasts =
            [this, .. arms.Skip(1).Select(arm => new TrialTable(frame, request.For(arm), log.Copy(), reading, arms))];
    }

    private TrialTable(
        Frame frame, TrialRequest request, ReadingLog log, GroupReading? reading, ImmutableArray<string> allArms)
    {
        (Log, this.reading) = (log, reading);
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

        var people = new Selection(HasOtherArms ? InArms(arms, [treated, control]) : null, arms.Rows, visits);
        people = visits is null || by is null ? people : new(InGroups(by, people.Rows, log), arms.Rows, visits);
        var baseline = new BaselineColumns(frame, request, people, log.Notes);
        covariates = [.. request.Covariates.Select(baseline.Of)];
        outcomes = [.. outcomes.Select(people.Outcome)];
        DenominatorValues? Beside(Wanted? wanted, bool areTrials) =>
            wanted is null ? null : new(people.Outcome(frame[wanted]), areTrials, people.Count, log.Notes);
        Column Strata(Wanted wanted)
        {
            visits?.RequireOnSomeRow(frame[wanted], people.Rows);
            Column strata = people.Kept(Own(wanted)).ShownIdentifiers("stratum", log.Notes);
            if (by is null)
            {
                RequireOnePerCluster(
                    people.Kept(clusters), strata, "stratum", "Name the variable within which whole clusters were randomized.");
            }

            return strata;
        }

        Column ids = people.Kept(clusters).Identifiers("cluster id", log.Notes);
        DenominatorValues? trials = Beside(request.Trials, areTrials: true), exposure = Beside(request.Exposure, areTrials: false);
        Column[] settled = [.. covariates.Select(column => CovariateValues.Of(column, log.Notes))];
        var design = new OutcomeColumns(
            ids, people.Kept(arms), arms.Words[treated].Text, outcomes[0], settled,
            request.Strata is null ? null : Strata(request.Strata),
            request.Subgroup is null ? null : CovariateValues.Subgroup(baseline.Of(request.Subgroup), log.Notes),
            trials?.AtOutcome, exposure?.AtOutcome, request.Options.MissingCovariates);
        Array.ForEach(covariates, CovariateValues.RefuseLevelPerRow);
        by = by is null ? null : people.Kept(by).ShownIdentifiers("group", log.Notes);

        perOutcome = WithOutcomes(design, outcomes, request.Options.Event, trials ?? exposure, visits, log);
        NoteDetails = [.. log.Notes.Distinct()];
        if (by is null)
        {
            CheckRows(outcomes, covariates, trials ?? exposure);
        }
        else
        {
            perOutcome = InGroupOrder(by, perOutcome);
        }
    }

    /// <summary>This table, and one more for each further arm that is compared with the control.</summary>
    public ImmutableArray<TrialTable> Contrasts { get; } = [];

    public string Treated { get; }

    public string Control { get; }

    /// <summary>What was assumed in reading, which holds for every outcome and group.</summary>
    public ImmutableArray<Note> NoteDetails { get; }

    public ReadingLog Log { get; }

    /// <summary>Whether the file has more arms than the two that are compared here.</summary>
    public bool HasOtherArms { get; }

    public ImmutableArray<string> OutcomeNames => [.. perOutcome.Select(columns => columns.Outcome.Name)];

    /// <summary>Empty if there is no subgroup.</summary>
    public string SubgroupName => perOutcome[0].Subgroup?.Name ?? "";

    public bool IsStratified => perOutcome[0].Strata is not null;

    public bool IsGrouped => reading is not null;

    /// <summary>Every row, for the only outcome.</summary>
    public TrialData Whole()
    {
        AnalysisOptions.Require(Contrasts.Length <= 1, $"One treated arm is needed here. Give {Flags.Treated} once.");
        return OnlyOutcome();
    }

    /// <summary>The same for this table's own two arms, whatever other contrasts there are.</summary>
    public TrialData OnlyOutcome()
    {
        AnalysisOptions.Require(
            perOutcome.Length == 1, $"One outcome is needed here, but there are {Names.Some(OutcomeNames)}. Name one.");
        return EachOutcome().First();
    }

    /// <summary>Every row, once for each outcome.</summary>
    public IEnumerable<TrialData> EachOutcome() =>
        perOutcome.Select(columns => columns.Cut(..) with { NoteDetails = NoteDetails });

    /// <summary>
    /// The groups in order of first appearance, each with every outcome, and what cuts their rows on any thread. A
    /// group's data do not repeat <see cref="NoteDetails"/>. A single trial is one group without a name.
    /// </summary>
    public IEnumerable<(string Group, string Outcome, Func<Result<TrialData>> Cut)> Parts() =>
        from part in reading?.Complete(groups) ?? [("", ..)]
        from columns in perOutcome
        select (part.Group, columns.Outcome.Name, (Func<Result<TrialData>>)(() =>
            part.Rows.Map(rows => columns.Cut(rows) with { NoteDetails = IsGrouped ? [] : NoteDetails })));

    /// <summary>Brings each group's rows together, unless they already are, and records where they stand.</summary>
    private OutcomeColumns[] InGroupOrder(Column by, OutcomeColumns[] all)
    {
        static bool GoesBack(ReadOnlySpan<double> cells)
        {
            int row = 1;
            while (row < cells.Length && Column.WordOf(cells[row - 1]) <= Column.WordOf(cells[row]))
            {
                row++;
            }

            return row < cells.Length;
        }

        if (by.List.Any(GoesBack))
        {
            int[] order = [.. Enumerable.Range(0, by.Rows).GroupBy(by.WordAt).SelectMany(rows => rows)];
            (by, all) = (by.Take(order), Array.ConvertAll(all, columns => columns.Take(order)));
        }

        foreach ((int place, Word word) in by.Words.Index())
        {
            groups[word.Text] = word.FirstRow..(place + 1 < by.Words.Count ? by.Words[place + 1].FirstRow : by.Rows);
        }

        return all;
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
        log.Notes.InsertRange(0, compared.Length == 1
            ? Coding.NoteArms(arms, treated, control, request.Options)
            : [NoteOn.SeveralArms(arms.Name, compared.Select(Shown), Shown(control))]);
        if (request.By is null)
        {
            RequireOnePerCluster(
                clusters, arms, "treatment", "Correct it, or if the arms reuse cluster ids, make the ids distinct.");
        }

        CountOtherArms(arms, [.. compared, control], log);
        return (treated, control);
    }

    private static OutcomeColumns[] WithOutcomes(
        OutcomeColumns design, Column[] outcomes, string named, DenominatorValues? denominators, Visits? visits,
        ReadingLog log)
    {
        bool anyHasEvent = outcomes.Any(column => OutcomeValues.HasEvent(column, named));
        string EventOf(Column column) => !anyHasEvent || OutcomeValues.HasEvent(column, named) ? named : "";
        int people = design.Clusters.Rows;
        return Array.ConvertAll(outcomes, column =>
        {
            Column values = denominators is not null && column.IsNumeric(isOutcome: true, [])
                ? OutcomeValues.Amounts(column, "outcome", log.Notes)
                : OutcomeValues.Of(column, EventOf(column), log.Notes);
            if (visits is not { HasBaseline: true })
            {
                return design with { Outcome = values };
            }

            Column baseline = denominators?.Baseline(values, visits, log)
                ?? values.WithNumbers(values.Cut(people..), visits.BaselineName(column.Name));
            Column atOutcome = values.WithNumbers(values.Cut(..people));
            return design with { Outcome = atOutcome, Covariates = [baseline, .. design.Covariates] };
        });
    }

    private static int[] InArms(Column arms, int[] words) =>
        [.. Enumerable.Range(0, arms.Rows).Where(row => words.Contains(arms.WordAt(row)))];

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

        int lacking = people.Length - placed.Length;
        log.Notes.AddFound(lacking > 0 ? NoteOn.PeopleInNoGroup(lacking, by.Name) : null);
        return placed;
    }

    private static void CountOtherArms(Column arms, int[] named, ReadingLog log)
    {
        if (arms.Words.Count > named.Length)
        {
            int others = arms.Rows - InArms(arms, named).Length;
            log.Notes.Add(NoteOn.OtherArms(others));
            log.Counts.Add(("Individuals in other arms", others));
        }
    }

    private static void RequireOneRoleEach(Column[] columns)
    {
        string? twice = columns.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key;
        AnalysisOptions.Require(
            twice is null,
            $"Column '{twice}' is named twice among the cluster, the treatment, the outcome "
                + $"and the covariates. Give each column one role.");
    }

    /// <summary>
    /// Checked here for a single trial so that the message has lines, and so that a cluster which strays into an arm
    /// that is left out is caught too. In a batch it is each trial's own failure.
    /// </summary>
    private static void RequireOnePerCluster(Column clusters, Column column, string what, string remedy)
    {
        for (int row = 0; row < clusters.Rows; row++)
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
    private void CheckRows(Column[] outcomes, Column[] covariates, DenominatorValues? denominators)
    {
        foreach ((OutcomeColumns columns, Column outcome) in perOutcome.Zip(outcomes))
        {
            denominators?.Check(outcome, columns.Outcome.Cut(..));
            if (columns.MissingCovariates == MissingCovariates.Error)
            {
                RequireCovariates(columns.Cut(..), outcome, covariates);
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
