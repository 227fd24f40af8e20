namespace Crt.IO;

/// <summary>Turns a column into each row's trials or exposure.</summary>
internal static class DenominatorValues
{
    /// <summary>Each row's number, or nothing without a column.</summary>
    public static ImmutableArray<double> Of(Column? column, bool areTrials, List<string> notes) =>
        column is null ? []
        : column.IsNumeric(isOutcome: true, notes) ? OutcomeValues.Amounts(column, Denominators.Noun(areTrials), notes)
        : throw column.Fault(
            column.Words[0].FirstRow,
            $"'{column.Name}' is '{column.Words[0].Text}', but trials and exposures are numbers. "
                + "Check that it is the right column.");

    /// <summary>The core refuses the same data, but cannot name the line.</summary>
    public static void Check(TrialData data, Column column)
    {
        bool areTrials = !data.Trials.IsEmpty;
        ImmutableArray<double> denominators = areTrials ? data.Trials : data.Exposure;
        for (int row = 0; row < data.Outcome.Length; row++)
        {
            if (Denominators.Fault(data.Outcome[row], denominators[row], areTrials) is { } fault)
            {
                throw column.Fault(row, $"for '{data.OutcomeName}' and '{column.Name}', {fault}.");
            }
        }
    }
}
