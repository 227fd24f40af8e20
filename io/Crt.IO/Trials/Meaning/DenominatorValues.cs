namespace Crt.IO;

/// <summary>A column as each row's trials or exposure.</summary>
internal sealed class DenominatorValues
{
    private readonly Column column;
    private readonly bool areTrials;

    /// <param name="column">The cells beside the outcome, and after them any at baseline.</param>
    /// <param name="areTrials">Whether they are trials, and not exposures.</param>
    /// <param name="rows">How many of them stand beside the outcome.</param>
    /// <param name="notes">Takes what was assumed.</param>
    public DenominatorValues(Column column, bool areTrials, int rows, List<Note> notes)
    {
        this.areTrials = areTrials;
        this.column = column.IsNumeric(isOutcome: true, notes)
            ? OutcomeValues.Amounts(column, Denominators.Noun(areTrials), notes)
            : throw column.Fault(
                column.Words[0].FirstRow,
                $"'{column.Name}' is '{column.Words[0].Text}', but trials and exposures are numbers. "
                    + "Check that it is the right column.");
        AtOutcome = rows == column.Rows ? column : column.WithNumbers(column.Cut(..rows));
    }

    public Column AtOutcome { get; }

    /// <summary>The core refuses the same data, but cannot name the line.</summary>
    public void Check(Column outcome, ImmutableArray<double> events)
    {
        for (int row = 0; row < events.Length; row++)
        {
            Check(outcome, events[row], row);
        }
    }

    /// <summary>
    /// The risk or the rate at baseline, since a count says more of a row's size than of its risk. It is null where the
    /// file has no trials or exposure at baseline at all.
    /// </summary>
    /// <param name="outcome">The numbers of events, laid out like these.</param>
    /// <param name="visits">Names the baseline.</param>
    /// <param name="log">Takes what was done.</param>
    public Column? Baseline(Column outcome, Visits visits, ReadingLog log)
    {
        (ImmutableArray<double> events, ImmutableArray<double> values) = (outcome.Cut(..), column.Cut(..));
        int[] rows = [.. Enumerable.Range(AtOutcome.Rows, AtOutcome.Rows)];
        string measure = areTrials ? "proportion" : "rate", when = visits.CovariateTime;
        foreach (int row in rows)
        {
            Check(outcome, events[row], row);
            if (events[row] < 0)
            {
                throw outcome.Fault(
                    row,
                    $"'{outcome.Name}' is {Column.Spell(events[row])} at {when}, but a number of events is 0 or more. "
                        + $"Correct it.{outcome.CodeAdvice(events[row])}");
            }
        }

        if (Array.TrueForAll(rows, row => double.IsNaN(values[row])))
        {
            log.Notes.Add(NoteOn.BaselineAsCount(outcome.Name, column.Name, measure, when));
            return null;
        }

        int lost = rows.Count(row => !double.IsNaN(events[row]) && !(values[row] > 0));
        log.Notes.Add(NoteOn.BaselineAsRatio(outcome.Name, column.Name, measure, when, lost));
        log.Methods.Add($"The baseline value is the {measure} of {outcome.Name} over {column.Name}.");
        return outcome.WithNumbers(
            rows.Select(row => values[row] > 0 ? events[row] / values[row] : double.NaN),
            visits.BaselineName($"{outcome.Name}/{column.Name}"));
    }

    private void Check(Column outcome, double events, int row)
    {
        if (Denominators.Fault(events, column.Cells[row], areTrials) is { } fault)
        {
            throw column.Fault(
                row,
                $"for '{outcome.Name}' and '{column.Name}', {fault}."
                    + column.CodeAdvice(column.Cells[row])
                    + outcome.CodeAdvice(events));
        }
    }
}
