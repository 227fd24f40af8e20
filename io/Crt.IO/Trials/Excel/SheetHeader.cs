using ExcelDataReader;

namespace Crt.IO;

/// <summary>A sheet's header, of one row or two.</summary>
/// <param name="FirstRow">Its first row, from 0; -1 in an empty sheet.</param>
/// <param name="LastRow">Its last.</param>
/// <param name="Columns">The names.</param>
internal sealed record SheetHeader(int FirstRow, int LastRow, Header Columns)
{
    /// <param name="rows">The sheet's first rows, where merged cells have their text only in the first.</param>
    /// <param name="row">The row that looks most like a header.</param>
    /// <param name="merges">The sheet's merged cells.</param>
    public static SheetHeader Around(List<string[]> rows, int row, CellRange[] merges) =>
        row < 0 ? new(-1, -1, new Header([]))
        : row + 1 < rows.Count && ContinuesBelow(rows, row, merges) ? Pair(rows, row, merges)
        : row > 0 && ContinuesAbove(rows[row - 1], rows[row], Spans(merges, row - 1)) ? Pair(rows, row - 1, merges)
        : new(row, row, new Header(rows[row]));

    private static CellRange[] Spans(CellRange[] merges, int row) =>
        Array.FindAll(merges, merge => merge.FromRow == row && merge.ToRow == row && merge.ToColumn > merge.FromColumn);

    private static bool IsNumber(string cell) =>
        NumberText.Parse(cell, out _) != NumberForm.NotANumber || TimeValue.Parse(cell) is not null;

    /// <summary>
    /// A row of data must never be taken for a header. So the second row needs a blank under the first name, and either
    /// stands under merged cells, or has no number, and a word where the next row has one.
    /// </summary>
    private static bool ContinuesBelow(List<string[]> rows, int row, CellRange[] merges)
    {
        (string[] upper, string[] lower) = (rows[row], rows[row + 1]);
        int[] filled = [.. Enumerable.Range(0, lower.Length).Where(c => lower[c].Length > 0)];
        if (filled.Length == 0 || filled.Contains(Array.FindIndex(upper, name => name.Length > 0)))
        {
            return false;
        }

        CellRange[] spans = Spans(merges, row);
        bool HeadsNumbers(int c) =>
            !MissingCodes.IsUsual(lower[c]) && row + 2 < rows.Count && IsNumber(rows[row + 2][c]);
        return merges.Any(merge => merge.FromRow == row && merge.ToRow == row + 1)
            || filled.All(c => spans.Any(span => span.FromColumn <= c && c <= span.ToColumn))
            || (!lower.Any(IsNumber) && filled.Any(HeadsNumbers));
    }

    /// <summary>
    /// The row above counts unless it is a title, where it names a column that has no name, or tells two apart.
    /// </summary>
    private static bool ContinuesAbove(string[] upper, string[] lower, CellRange[] spans)
    {
        string[] names = Array.FindAll(lower, name => name.Length > 0);
        return upper.Skip(1).Any(name => name.Length > 0)
            && (spans.Length > 0
                || names.Distinct().Count() < names.Length
                || upper.Where((name, c) => name.Length > 0 && lower[c].Length == 0).Any());
    }

    /// <summary>A column is called by its lower name where that is its own, and can always be called by both.</summary>
    private static SheetHeader Pair(List<string[]> rows, int row, CellRange[] merges)
    {
        (string[] upper, string[] lower) = ([.. rows[row]], rows[row + 1]);
        CellRange[] spans = Spans(merges, row);
        for (int c = 1; c < upper.Length; c++)
        {
            bool spanned = spans.Length > 0
                ? spans.Any(span => span.FromColumn < c && c <= span.ToColumn)
                : lower[c - 1].Length > 0;
            upper[c] = upper[c].Length == 0 && lower[c].Length > 0 && spanned ? upper[c - 1] : upper[c];
        }

        Dictionary<string, int> uses = upper.Concat(lower).CountBy(Column.Fold).ToDictionary();
        bool IsOwn(string name) => name.Length > 0 && uses[Column.Fold(name)] == 1;
        string Both(int c) => $"{upper[c]} {lower[c]}".Trim();
        string Name(int c) => IsOwn(lower[c]) && !IsOwn(upper[c]) && !IsNumber(lower[c]) ? lower[c] : Both(c);
        int[] columns = [.. Enumerable.Range(0, upper.Length)];
        string[][] aliases = [.. columns.Select(c => new[] { lower[c], upper[c], Both(c) })];
        return new SheetHeader(row, row + 1, new Header([.. columns.Select(Name)]) { Aliases = aliases });
    }
}
