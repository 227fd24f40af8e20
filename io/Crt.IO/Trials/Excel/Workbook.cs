using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Crt.IO;

/// <summary>An open .xlsx or .xls workbook, whose sheets are read a row at a time.</summary>
internal sealed class Workbook
{
    private readonly IExcelDataReader book;

    private Workbook(IExcelDataReader book) => this.book = book;

    public static void Open(Input input, Action<Workbook> use)
    {
        using MemoryStream content = input.ReadAll(FileLimits.WorkbookBytes, "a workbook");
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            if (input.Start[0] == 'P')
            {
                WorkbookFaults.CheckArchive(content, input.Name);
            }

            using IExcelDataReader book = ExcelReaderFactory.CreateReader(content);
            use(new Workbook(book));
        }
        catch (Exception exception) when (exception is not (ProblemException or OutOfMemoryException))
        {
            throw WorkbookFaults.Explain(exception, content.ToArray(), input.Name);
        }
    }

    /// <summary>Every sheet, with the header that <paramref name="source"/> finds in it.</summary>
    public List<Sheet> Survey(Source source)
    {
        List<Sheet> sheets = [];
        for (bool more = book.ResultsCount > 0; more; more = book.NextResult())
        {
            RequireExtent(source.File, whole: false);
            List<string[]> rows = [];
            while (rows.Count <= FileLimits.RowsAboveHeader && book.Read())
            {
                rows.Add([.. Enumerable.Range(0, book.FieldCount).Select(c => Text(Cell(c)).Trim())]);
            }

            var header = SheetHeader.Around(rows, source.FindHeader(rows), book.MergeCells ?? []);
            sheets.Add(new Sheet(sheets.Count, book.Name, book.VisibleState is not (null or "visible"), header));
        }

        return sheets.Count > 0 ? sheets : throw new InvalidDataException("The workbook has no sheet.");
    }

    public void Read(Sheet sheet, Source source)
    {
        string file = source.File;
        source.File = $"{file} (sheet '{sheet.Name}')";
        source.Unit = "row";
        source.NoteDetails.Add(
            NoteOn.SheetRead(sheet.Name, sheet.IsHidden, sheet.Header.FirstRow + 1, sheet.Header.LastRow + 1));
        book.Reset();
        for (int skipped = 0; skipped < sheet.Index; skipped++)
        {
            book.NextResult();
        }

        RequireExtent(file, whole: true);
        int[] positions = source.Locate(sheet.Header.Columns, sheet.Remark);
        List<int> hidden = ReadRows(sheet.Header.LastRow, positions, source);
        source.NoteDetails.AddFound(hidden.Count > 0 ? NoteOn.HiddenRows(sheet.Name, hidden.Count, hidden[0]) : null);
    }

    private static string Text(object? cell) => cell switch
    {
        bool flag => flag ? "TRUE" : "FALSE",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    private static bool IsBlank(object? cell) =>
        cell is null || (cell is string text && string.IsNullOrWhiteSpace(text));

    private static void Add(CellSink sink, object? cell)
    {
        switch (cell)
        {
            case double or int: sink.AddNumber(Convert.ToDouble(cell, CultureInfo.InvariantCulture)); break;
            case TimeValue time: sink.AddTime(time); break;
            default: sink.AddText(Text(cell)); break;
        }
    }

    /// <summary>
    /// The library walks through every cell up to the last that a sheet claims, be it empty. Of a sheet that is not
    /// read whole, a stray cell far from the others does no harm.
    /// </summary>
    private void RequireExtent(string file, bool whole)
    {
        long rows = (uint)book.RowCount;
        bool tooLarge = whole ? rows * book.FieldCount > FileLimits.SheetCells : book.FieldCount > FileLimits.Columns;
        Limits.Require(
            !tooLarge && rows <= FileLimits.SheetRows,
            $"Sheet '{book.Name}' of {file} claims {rows:N0} rows and {book.FieldCount:N0} columns, past the limit of "
                + $"{FileLimits.SheetRows:N0} rows, {FileLimits.Columns:N0} columns or {FileLimits.SheetCells:N0} "
                + $"cells. Delete the empty rows and columns around the data, or save the sheet as CSV.");
    }

    /// <summary>Returns the numbers of the rows that are hidden, by hand or by a filter.</summary>
    private List<int> ReadRows(int headerEnd, int[] positions, Source source)
    {
        var merged = new MergedCells((book.MergeCells ?? []).Where(merge => merge.FromRow > headerEnd), positions);
        List<int> hidden = [];
        for (int row = 0; book.Read(); row++)
        {
            merged.Enter(row, Cell);
            if (row <= headerEnd || IsBlankRow())
            {
                continue;
            }

            source.BeginRow(row + 1);
            if (book.RowHeight == 0)
            {
                hidden.Add(row + 1);
            }

            for (int c = 0; c < positions.Length; c++)
            {
                Add(source.Sinks[c], merged.ValueAt(row, c) ?? Cell(positions[c]));
            }
        }

        return hidden;
    }

    private bool IsBlankRow() => Enumerable.Range(0, book.FieldCount).All(c => IsBlank(book.GetValue(c)));

    /// <summary>The library gives an error cell as an empty one, so it is missing.</summary>
    private object? Cell(int column)
    {
        object? cell = column < book.FieldCount ? book.GetValue(column) : null;
        return cell is DateTime or DateTimeOffset or TimeSpan
            ? ExcelTimes.Of(cell, book.GetNumberFormatString(column, CultureInfo.InvariantCulture) ?? "")
            : cell;
    }
}
