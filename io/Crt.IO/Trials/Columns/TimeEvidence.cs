namespace Crt.IO;

/// <summary>
/// Which of a column's cells were dates or times. Among plain numbers, one is a slip that must not pass as a number.
/// </summary>
internal sealed class TimeEvidence
{
    private readonly List<(int Row, TimeUnit Unit)> times = [];

    public void Observe(int row, TimeUnit unit) => times.Add((row, unit));

    /// <summary>Gives the column its unit, or says why it has none.</summary>
    public ProblemException? Settle(Column column)
    {
        if (times.Count == 0)
        {
            return null;
        }

        var kinds = new Dictionary<TimeUnit, (int First, int Count)>();
        for (int row = 0, next = 0; row < column.Rows; row++)
        {
            TimeUnit unit = next < times.Count && times[next].Row == row ? times[next++].Unit : TimeUnit.None;
            if (!double.IsNaN(column.Cells[row]))
            {
                kinds[unit] = kinds.TryGetValue(unit, out (int First, int Count) seen)
                    ? (seen.First, seen.Count + 1)
                    : (row, 1);
            }
        }

        TimeUnit[] byCount = [.. kinds.Keys.OrderByDescending(unit => kinds[unit].Count)];
        column.Time = byCount.FirstOrDefault();
        return byCount is [var usual, .., var odd]
            ? column.Fault(
                kinds[odd].First,
                $"'{column.Name}' is {Kind(odd)} here but {Kind(usual)} on {column.PlaceOf(kinds[usual].First)}. "
                    + $"Correct the cell or its format, or if it means missing, list it with {Flags.Missing}.")
            : null;
    }

    private static string Kind(TimeUnit unit) =>
        unit == TimeUnit.None ? "a plain number" : unit == TimeUnit.Minutes ? "a time" : "a date";
}
