namespace Crt.IO;

/// <summary>Turns a column into each row's trials or exposure.</summary>
internal static class DenominatorValues
{
    /// <summary>The first so many rows' numbers, or nothing without a column.</summary>
    public static ImmutableArray<double> Of(Column? column, int rows, List<string> notes) =>
        column is null ? []
        : column.IsNumeric(isOutcome: true, notes) ? column.Numbers(notes)[..rows]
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
