using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Crt.IO;

/// <summary>Reads the wanted columns of one sheet of an .xlsx or .xls workbook. The library gives an error cell as an empty one, so it is missing.</summary>
internal static class ExcelReader
{
    public static void Read(Input input, WantedColumns wanted)
    {
        using MemoryStream content = input.ReadAll(FileLimits.WorkbookBytes, "a workbook");
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            if (input.Start[0] == 'P')
            {
                CheckArchive(content, input.Name);
            }

            using IExcelDataReader book = ExcelReaderFactory.CreateReader(content);
            Sheet sheet = Choose(Survey(book, wanted), wanted);
            wanted.File = $"{input.Name} (sheet '{sheet.Name}')";
            wanted.Unit = "row";
            book.Reset();
            for (int skipped = 0; skipped < sheet.Index; skipped++)
            {
                book.NextResult();
            }

            ReadRows(book, sheet, wanted);
        }
        catch (Exception exception) when (exception is not (ProblemException or OutOfMemoryException))
        {
            // The library reports damage by whatever exception its parser happens to meet.
            throw new ProblemException(Cause.InvalidFile,
                $"{input.Name} cannot be read as an Excel workbook: it is damaged, protected by a password, or another kind of file. Save it again as .xlsx or CSV.");
        }
    }

    private static void CheckArchive(MemoryStream content, string name)
    {
        using (var archive = new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true))
        {
            Limits.Require(archive.Entries.Sum(entry => (double)entry.Length) <= FileLimits.WorkbookBytes,
                $"{name} unpacks to more than the limit for a workbook, {FileLimits.WorkbookBytes >> 20:N0} MiB. Save the sheet as CSV.");
            if (!archive.Entries.Any(entry => entry.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase)))
            {
                throw new ProblemException(
                    Cause.InvalidFile,
                    $"{name} is a zip archive, but not an .xlsx workbook. Unpack it, or save the data as .xlsx or CSV.");
            }
        }

        content.Position = 0;
    }

    private static List<Sheet> Survey(IExcelDataReader book, WantedColumns wanted)
    {
        List<Sheet> sheets = [];
        do
        {
            List<string[]> rows = [];
            while (rows.Count <= FileLimits.RowsAboveHeader && book.Read())
            {
                rows.Add([.. Enumerable.Range(0, book.FieldCount).Select(c => Text(book.GetValue(c)).Trim())]);
            }

            int header = wanted.FindHeader(rows);
            sheets.Add(new Sheet(sheets.Count, book.Name, header, header < 0 ? [] : rows[header]));
        }
        while (book.NextResult());
        return sheets;
    }

    /// <summary>The sheet that was named, or else the only one that has the columns.</summary>
    private static Sheet Choose(List<Sheet> sheets, WantedColumns wanted)
    {
        string named = wanted.Options.Sheet;
        if (named.Length > 0)
        {
            return sheets.Find(sheet => Column.Fold(sheet.Name) == Column.Fold(named))
                ?? sheets.Find(sheet => Column.Spell(sheet.Index + 1) == named)
                ?? throw new ProblemException(
                    Cause.UnknownName,
                    $"{wanted.File} has no sheet '{named}'. {Spelling.Suggest(named, sheets.Select(sheet => sheet.Name))}");
        }

        List<Sheet> complete = sheets.FindAll(sheet => wanted.Matches(sheet.Header) == wanted.All.Length);
        return complete.Count < 2
            ? sheets.MaxBy(sheet => wanted.Likeness(sheet.Header))!
            : throw new ProblemException(
                Cause.Ambiguous,
                $"More than one sheet of {wanted.File} has these columns: {Names.Some(complete.ConvertAll(sheet => sheet.Name))}. Pick one with --sheet NAME.");
    }

    private static void ReadRows(IExcelDataReader book, Sheet sheet, WantedColumns wanted)
    {
        int[] positions = wanted.Locate(sheet.Header);
        for (int row = 0; book.Read(); row++)
        {
            if (
                row <= sheet.HeaderRow
                || Enumerable
                    .Range(0, book.FieldCount)
                    .All(c => book.GetValue(c) is null || (book.GetValue(c) is string text && string.IsNullOrWhiteSpace(text))))
            {
                continue;
            }

            wanted.BeginRow(row + 1);
            for (int c = 0; c < positions.Length; c++)
            {
                object? cell = book.GetValue(positions[c]);
                if (cell is double or int)
                {
                    wanted.All[c].AddNumber(Convert.ToDouble(cell, CultureInfo.InvariantCulture));
                }
                else
                {
                    wanted.All[c].AddText(Text(cell));
                }
            }
        }
    }

    private static string Text(object? cell) => cell switch
    {
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        bool flag => flag ? "TRUE" : "FALSE",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    private sealed record Sheet(int Index, string Name, int HeaderRow, string[] Header);
}
