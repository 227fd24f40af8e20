namespace Crt.IO;

/// <summary>
/// Reads trials from delimited text, Excel and Stata files, gzipped or not. The content decides the format, not the name.
/// </summary>
public static class TrialFile
{
    /// <summary>Reads a file, or standard input if the path is "-".</summary>
    public static Result<Trial> Read(string path, TrialColumns columns) =>
        Result<TrialData>.Catching(() => Input.Read(path, input => Load(input, columns, "")).Whole()).Bind(Trial.Create);

    /// <summary>Reads a stream, which messages call <paramref name="name"/>.</summary>
    public static Result<Trial> Read(Stream stream, string name, TrialColumns columns) =>
        Result<TrialData>.Catching(() => Input.Read(stream, name, input => Load(input, columns, "")).Whole()).Bind(Trial.Create);

    /// <summary>Reads the columns, and with them the one named <paramref name="by"/> that tells trials apart, if any.</summary>
    internal static TrialTable Load(Input input, TrialColumns columns, string by)
    {
        var wanted = new WantedColumns(input.Name, columns, by);
        var decoding = new TextDecoding(columns.Encoding);
        FileFormat format = FileFormats.Recognize(input);
        AnalysisOptions.Require(
            columns.Sheet.Length == 0 || format == FileFormat.Excel,
            $"{input.Name} is not a workbook, so it has no sheets. Leave out --sheet.");
        switch (format)
        {
            case FileFormat.Excel: ExcelReader.Read(input, wanted); break;
            case FileFormat.Stata: StataReader.Read(input, wanted, decoding.Encoding); break;
            default: DelimitedReader.Read(input, decoding.Open(input), wanted); break;
        }

        if (decoding.Guessed)
        {
            wanted.Notes.Add("The file is not UTF-8, and was read as Windows-1252. If names look wrong, give its code page with --encoding.");
        }

        return new TrialTable(wanted);
    }
}
