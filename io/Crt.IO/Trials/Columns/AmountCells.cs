namespace Crt.IO;

/// <summary>
/// Turns a column's percentages or sums of money into numbers. They are kept as words until the column is whole, since
/// only then is it known whether they are bands such as "0%", "1-50%" and "over 50%".
/// </summary>
internal static class AmountCells
{
    /// <summary>The most different amounts that are categories where other words stand beside them.</summary>
    public const int MostBands = 10;

    /// <summary>Gives the cells their numbers and the column its sign, and any doubt about their being in one unit.</summary>
    public static void Convert(Column column)
    {
        Amount?[] amounts = [.. column.Words.Select(word => Amount.Parse(word.Text))];
        int[] used = [.. column.Select(Column.WordOf).Where(word => word >= 0).Distinct()];
        int[] signed = Array.FindAll(used, word => amounts[word] is not null);
        if (signed.Length == 0 || (signed.Length < used.Length && signed.Length <= MostBands))
        {
            return;
        }

        Word first = column.Words[signed[0]];
        column.Sign = amounts[signed[0]]!.Value.Sign;
        for (int row = 0; row < column.Rows; row++)
        {
            double cell = column.Cells[row];
            if (column.WordAt(row) is >= 0 and var word && amounts[word] is { } amount)
            {
                column.Doubt ??= amount.Sign == column.Sign ? null : Mixed(column, row, first);
                column.Decimals.Observe(amount.Form, row, column.Words[word].Text);
                column.Cells[row] = amount.Value;
            }
            else if (column.Sign == Amount.Percent && !double.IsNaN(cell) && cell != 0)
            {
                // Beside 31%, 0.4 could be 40% or 0.4%.
                column.Doubt ??= Mixed(column, row, first);
            }
        }

        column.Decimals.AreMoney = column.Sign != Amount.Percent;
    }

    private static ProblemException Mixed(Column column, int row, Word first)
    {
        string text = column.TextOf(column.Cells[row]);
        return column.Fault(
            row,
            $"'{column.Name}' is '{text}' here but '{first.Text}' on {column.PlaceOf(first.FirstRow)}. "
                + $"Write every value in one unit, or if this one means missing, "
                + $"add {CodeWording.Option(column.Name, [text])}.");
    }
}
