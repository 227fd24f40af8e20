namespace Crt.IO;

/// <summary>A table of a file: a sheet, or the whole of a file that has none.</summary>
/// <param name="Sheet">The sheet, in a workbook.</param>
/// <param name="Content">Its columns, each a <see cref="ColumnSummary"/>; null if it was not read.</param>
internal sealed record DescribedTable(Sheet? Sheet, Source? Content);

/// <summary>Reads a file only to say what it holds.</summary>
internal static class FileDescription
{
    /// <summary>Of a workbook, the sheet that is named is read, or else every visible one.</summary>
    public static List<DescribedTable> Read(Input input, TrialColumns options)
    {
        Source NewSource() => new(input.Name, options) { IsDescribed = true };
        if (FileFormats.Recognize(input) != FileFormat.Excel)
        {
            Source whole = NewSource();
            FileFormats.Fill(input, whole);
            return [new DescribedTable(null, whole)];
        }

        List<DescribedTable> tables = [];
        Workbook.Open(input, book =>
        {
            List<Sheet> sheets = book.Survey(NewSource());
            Sheet? named = options.Sheet.Length > 0 ? SheetChoice.Named(sheets, NewSource()) : null;
            foreach (Sheet sheet in sheets)
            {
                Source? content = (named is null ? !sheet.IsHidden : sheet.Index == named.Index) ? NewSource() : null;
                if (content is not null)
                {
                    book.Read(sheet, content);
                }

                tables.Add(new DescribedTable(sheet, content));
            }
        });
        return tables;
    }
}
