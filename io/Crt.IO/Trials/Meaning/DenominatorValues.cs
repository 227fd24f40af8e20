namespace Crt.IO;

/// <summary>A column as each row's trials or exposure.</summary>
internal sealed class DenominatorValues
{
    private readonly Column column;
    private readonly bool areTrials;
    private readonly ImmutableArray<double> values;

    /// <param name="column">The cells beside the outcome, and after them any at baseline.</param>
    /// <param name="areTrials">Whether they are trials, and not exposures.</param>
    /// <param name="rows">How many of them stand beside the outcome.</param>
    /// <param name="notes">Takes what was assumed.</param>
    public DenominatorValues(Column column, bool areTrials, int rows, List<string> notes)
    {
        (this.column, this.areTrials) = (column, areTrials);
        values = column.IsNumeric(isOutcome: true, notes)
            ? OutcomeValues.Amounts(column, Denominators.Noun(areTrials), notes)
            : throw column.Fault(
                column.Words[0].FirstRow,
                $"'{column.Name}' is '{column.Words[0].Text}', but trials and exposures are numbers. "
                    + "Check that it is the right column.");
        AtOutcome = rows == values.Length ? values : values[..rows];
    }

    public ImmutableArray<double> AtOutcome { get; }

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
    /// <param name="outcome">The cells of the events, laid out like these.</param>
    /// <param name="events">Their numbers.</param>
    /// <param name="visits">Names the baseline.</param>
    /// <param name="log">Takes what was done.</param>
    public NumericCovariate? Baseline(Column outcome, ImmutableArray<double> events, Visits visits, ReadingLog log)
    {
        int[] rows = [.. Enumerable.Range(AtOutcome.Length, AtOutcome.Length)];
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
            log.Notes.Add($"'{column.Name}' is missing in every row at {when}, so the baseline is the count '{outcome.Name}' "
                + $"and not a {measure}. That suits rows that were alike in '{column.Name}' then; otherwise fill it in.");
            return null;
        }

        int lost = rows.Count(row => !double.IsNaN(events[row]) && !(values[row] > 0));
        log.Notes.Add($"The baseline is the {measure} '{outcome.Name}' over '{column.Name}' at {when}."
            + (lost > 0 ? $" It counts as missing in {Names.Count(lost, "row")} where '{column.Name}' is 0 or missing." : ""));
        log.Methods.Add($"The baseline value is the {measure} of {outcome.Name} over {column.Name}.");
        return new NumericCovariate(
            visits.BaselineName($"{outcome.Name}/{column.Name}"),
            [.. rows.Select(row => values[row] > 0 ? events[row] / values[row] : double.NaN)]);
    }

    private void Check(Column outcome, double events, int row)
    {
        if (Denominators.Fault(events, values[row], areTrials) is { } fault)
        {
            throw column.Fault(
                row,
                $"for '{outcome.Name}' and '{column.Name}', {fault}."
                    + column.CodeAdvice(values[row])
                    + outcome.CodeAdvice(events));
        }
    }
}
