namespace Crt.IO;

/// <summary>
/// A long file's people, and the row of each that gives the outcome and the one that gives the covariates.
/// </summary>
internal sealed partial class Visits
{
    private readonly TrialColumns options;
    private readonly Column person, time;
    private readonly int[] personOfRow, first, at, before;

    /// <param name="frame">The rows, of which a person has one for each time.</param>
    /// <param name="request">Which columns are which.</param>
    /// <param name="log">Takes the numbers of people.</param>
    public Visits(Frame frame, TrialRequest request, ReadingLog log)
    {
        (options, person, time) = (request.Options, frame[request.Person!], frame[request.Time!]);
        person.RequireComplete("person");
        time.RequireComplete("time");
        log.Notes.AddFound(Lookalikes.In(person, "ids"), person.NonAnswer("person"), time.NonAnswer("time"));
        personOfRow = new PersonIds(person, time, frame[request.Cluster])
            .Number(request.By is null ? null : frame[request.By], log.Notes);
        first = [.. Enumerable.Range(0, frame.Rows).DistinctBy(row => personOfRow[row])];
        at = RowsAt(options.At, Flags.At);
        before = HasBaseline ? RowsAt(options.Baseline, Flags.Baseline) : at;
        AnalysisOptions.Require(
            !HasBaseline || !at.SequenceEqual(before),
            $"{Flags.At} and {Flags.Baseline} name the same time. Name two.");
        Record(frame.Rows, log);
    }

    public bool HasBaseline => options.Baseline.Length > 0;

    /// <summary>What the outcome's value at baseline is called as a covariate.</summary>
    public string BaselineName(string outcome) => $"{outcome} at {CovariateTime}";

    /// <summary>The row that gives a person's covariates, or -1.</summary>
    public int CovariateRow(int who) => before[who];

    /// <summary>A covariate, for these people.</summary>
    public Column Covariate(Column column, int[] people) =>
        column.Take([.. people.Select(who => before[who])], row => Absent(people[row], CovariateTime));

    /// <summary>
    /// The outcome of these people, or its trials or exposure, and after it their value at baseline, so that both are
    /// coded alike.
    /// </summary>
    public Column Outcome(Column column, int[] people) =>
        column.Take(
            [.. people.Select(who => at[who]), .. HasBaseline ? people.Select(who => before[who]) : []],
            row => Absent(people[row % people.Length], row < people.Length ? OutcomeTime : CovariateTime));

    public string CovariateTime => HasBaseline ? $"{time.Name} {options.Baseline}" : OutcomeTime;

    private string OutcomeTime => $"{time.Name} {options.At}";

    private Place Absent(int who, string when) =>
        person.PlaceOf(first[who]) with { Remark = $", whose person has no row at {when}" };

    /// <summary>Each person's row at a time, or -1.</summary>
    private int[] RowsAt(string value, OptionRow option)
    {
        Func<double, bool> matches = new NamedValue(value).Find(time) ?? throw new ProblemException(
            Cause.UnknownName,
            $"{option} names '{value}', but '{time.Name}' has no such value in the rows that are kept. "
                + $"It has {Coding.Listing(time)}.");
        Word[] named = [.. time.Words.Where(word => matches(time.Cells[word.FirstRow]))];
        Problem.Require(
            named.Length <= 1,
            Cause.Ambiguous,
            $"{option} names '{value}', which is both {Coding.Show(time, named[0])} "
                + $"and {Coding.Show(time, named[1])}. Name one by its code.");
        int[] rows = [.. first.Select(_ => -1)];
        foreach (int row in Enumerable.Range(0, personOfRow.Length).Where(row => matches(time.Cells[row])))
        {
            rows[personOfRow[row]] = row;
        }

        return rows;
    }

    private void Record(int rows, ReadingLog log)
    {
        int lost = at.Count(row => row < 0);
        int late = at.Where((row, who) => row >= 0 && before[who] < 0).Count();
        string sources = HasBaseline
            ? $"The outcome is that at {OutcomeTime}; "
                + $"its baseline value and any other covariates are those at {CovariateTime}."
            : $"The outcome and any covariates are those at {OutcomeTime}.";
        string absent = $"{NoteOn.People(lost)} with no row at {OutcomeTime} counted as lost"
            + (late == 0 ? "."
                : $", and {NoteOn.People(late)} with no row at {CovariateTime} as missing their covariates.");
        string account = $"{sources} {absent}";
        log.Notes.Add(NoteOn.VisitsUsed(rows, first.Length, person.Name, account));
        log.Methods.Add($"The data had one row for each person ({person.Name}) and time ({time.Name}). {account}");
        log.Counts.Add(("People", first.Length));
        log.Counts.Add(($"People with no row at {OutcomeTime}", lost));
        if (HasBaseline)
        {
            log.Counts.Add(($"Other people with no row at {CovariateTime}", late));
        }
    }
}
