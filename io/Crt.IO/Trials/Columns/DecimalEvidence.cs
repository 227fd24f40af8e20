using System.Runtime.CompilerServices;

namespace Crt.IO;

/// <summary>
/// What a column's numbers show of the decimal mark. A cell such as 1,234 is a fraction if the file shows that mark
/// to be decimal, and a thousand only if the column separates thousands elsewhere or the user says so.
/// </summary>
internal sealed class DecimalEvidence
{
    private readonly Word?[] first = new Word?[Enum.GetValues<NumberForm>().Length];
    private readonly List<int> eitherPoint = [], eitherComma = [];

    /// <summary>Money seldom has three decimals, so other columns do not settle what €1.200 is.</summary>
    public bool AreMoney { get; set; }

    private Word? Point => first[(int)NumberForm.Point] ?? first[(int)NumberForm.GroupedPoint];

    private Word? Comma => first[(int)NumberForm.Comma] ?? first[(int)NumberForm.GroupedComma];

    /// <summary>Which marks some column of a file shows to be decimal.</summary>
    public static (bool Point, bool Comma) Shown(IEnumerable<DecimalEvidence> columns) =>
        (columns.Any(column => column.Point is not null), columns.Any(column => column.Comma is not null));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(NumberForm form, int row, ReadOnlySpan<char> text)
    {
        ObserveForm(form, row, text);
        if (form is NumberForm.EitherPoint or NumberForm.EitherComma)
        {
            (form == NumberForm.EitherPoint ? eitherPoint : eitherComma).Add(row);
        }
    }

    /// <summary>Enough for <see cref="Mark"/>, in constant memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ObserveForm(NumberForm form, int row, ReadOnlySpan<char> text) =>
        first[(int)form] ??= new Word(text.Trim().ToString(), row);

    /// <summary>
    /// The mark that the user gave or the file shows; <see cref="DecimalMark.Detect"/> if neither does.
    /// </summary>
    public DecimalMark Mark(Source source, (bool Point, bool Comma) file)
    {
        (bool anyPoint, bool anyComma) = file;
        bool Has(NumberForm form) => first[(int)form] is not null;
        bool suggestsPoint = Point is not null || (!AreMoney && !anyComma && (anyPoint || !source.PointMayGroup));
        bool suggestsComma = Comma is not null || (!AreMoney && anyComma && !anyPoint);
        return source.Options.DecimalMark != DecimalMark.Detect ? source.Options.DecimalMark
            : Has(NumberForm.GroupedPoint) ? DecimalMark.Point
            : Has(NumberForm.GroupedComma) ? DecimalMark.Comma
            : suggestsPoint && !Has(NumberForm.EitherComma) ? DecimalMark.Point
            : suggestsComma && !Has(NumberForm.EitherPoint) ? DecimalMark.Comma
            : DecimalMark.Detect;
    }

    /// <summary>Gives the column's ambiguous cells their value, or says why it cannot.</summary>
    public ProblemException? Settle(Column column, Source source, (bool Point, bool Comma) file)
    {
        DecimalMark mark = source.Options.DecimalMark;
        if (mark == DecimalMark.Detect && Point is not null && Comma is not null)
        {
            (Word earlier, Word later) = Point.FirstRow < Comma.FirstRow ? (Point, Comma) : (Comma, Point);
            return column.Fault(
                later.FirstRow,
                $"'{column.Name}' is '{later.Text}' here but '{earlier.Text}' on {column.PlaceOf(earlier.FirstRow)}. "
                    + "Use one decimal mark throughout.");
        }

        if ((mark == DecimalMark.Point ? Comma : mark == DecimalMark.Comma ? Point : null) is { } contrary)
        {
            return column.Fault(
                contrary.FirstRow,
                $"'{column.Name}' is '{contrary.Text}', which is not a number under {Flags.Decimal.With(mark)}. "
                    + $"Correct the value or the option.");
        }

        mark = Mark(source, file);
        Word? doubtfulComma = Comma is null ? first[(int)NumberForm.EitherComma] : null;
        Word? doubtful = doubtfulComma ?? first[(int)NumberForm.EitherPoint];
        if (mark == DecimalMark.Detect && doubtful is not null)
        {
            return column.Fault(
                doubtful.FirstRow,
                $"'{column.Name}' is '{doubtful.Text}', which is ambiguous: "
                    + $"the mark could be decimal or could separate thousands. Say which with "
                    + $"{Flags.Decimal.With(DecimalMark.Point)} or {Flags.Decimal.With(DecimalMark.Comma)}.",
                Cause.Ambiguous);
        }

        foreach (int row in mark == DecimalMark.Point ? eitherComma : eitherPoint)
        {
            column.Cells[row] = NumberText.AsThousands(column.Cells[row]);
        }

        return null;
    }
}
