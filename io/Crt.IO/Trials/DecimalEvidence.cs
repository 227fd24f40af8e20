using System.Runtime.CompilerServices;

namespace Crt.IO;

/// <summary>
/// What a column's numbers show of the decimal mark. A cell such as 1,234 is a fraction if the file shows that mark
/// to be decimal, and a thousand only if the column separates thousands elsewhere or the user says so.
/// </summary>
internal sealed class DecimalEvidence
{
    private readonly Word?[] first = new Word?[(int)NumberForm.EitherComma + 1];
    private readonly List<int> eitherPoint = [], eitherComma = [];

    private Word? Point => first[(int)NumberForm.Point] ?? first[(int)NumberForm.GroupedPoint];

    private Word? Comma => first[(int)NumberForm.Comma] ?? first[(int)NumberForm.GroupedComma];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(NumberForm form, int row, ReadOnlySpan<char> text)
    {
        first[(int)form] ??= new Word(text.Trim().ToString(), row);
        if (form >= NumberForm.EitherPoint)
        {
            (form == NumberForm.EitherPoint ? eitherPoint : eitherComma).Add(row);
        }
    }

    /// <summary>Gives the column's ambiguous cells their value, or refuses.</summary>
    public void Settle(Column column, WantedColumns table)
    {
        DecimalMark mark = table.Options.DecimalMark;
        if (mark == DecimalMark.Detect && Point is not null && Comma is not null)
        {
            (Word earlier, Word later) = Point.FirstRow < Comma.FirstRow ? (Point, Comma) : (Comma, Point);
            throw table.Fault(
                later.FirstRow,
                $"'{column.Name}' is '{later.Text}' here but '{earlier.Text}' on {table.Place(earlier.FirstRow)}. Use one decimal mark throughout.");
        }

        if ((mark == DecimalMark.Point ? Comma : mark == DecimalMark.Comma ? Point : null) is { } contrary)
        {
            throw table.Fault(
                contrary.FirstRow,
                $"'{column.Name}' is '{contrary.Text}', which is not a number under --decimal {Names.Of(mark)}. Correct the value or the option.");
        }

        bool anyPoint = table.All.Any(other => other.Decimals.Point is not null), anyComma = table.All.Any(other => other.Decimals.Comma is not null);
        bool grouping = first[(int)NumberForm.EitherComma] is not null;
        mark = mark != DecimalMark.Detect ? mark
            : first[(int)NumberForm.GroupedPoint] is not null ? DecimalMark.Point
            : first[(int)NumberForm.GroupedComma] is not null ? DecimalMark.Comma
            : !grouping && (Point is not null || (!anyComma && (anyPoint || !table.PointMayGroup))) ? DecimalMark.Point
            : eitherPoint.Count == 0 && (Comma is not null || (anyComma && !anyPoint)) ? DecimalMark.Comma
            : DecimalMark.Detect;
        Word? doubtful = Comma is null && grouping ? first[(int)NumberForm.EitherComma] : first[(int)NumberForm.EitherPoint];
        if (mark == DecimalMark.Detect && doubtful is not null)
        {
            throw table.Fault(doubtful.FirstRow,
                $"'{column.Name}' is '{doubtful.Text}', which is ambiguous: the mark could be decimal or could separate thousands. Say which with --decimal point or --decimal comma.", Cause.Ambiguous);
        }

        foreach (int row in mark == DecimalMark.Point ? eitherComma : eitherPoint)
        {
            double thousands = Math.Round(column.Cells[row] * 1000);
            column.Cells[row] = table.Missing.Contains(thousands) ? double.NaN : thousands;
        }
    }
}
