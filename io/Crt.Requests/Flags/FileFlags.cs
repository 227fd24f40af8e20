namespace Crt.Requests;

/// <summary>The options that say how a data file's cells are to be read, whichever columns are wanted.</summary>
internal sealed class FileFlags(Command command)
{
    private readonly Flag sheet =
        new(command, "--sheet", "NAME", "A workbook's sheet, by name or number. A hidden one is read only when named.");
    private readonly Flag decimalMark =
        new(command, "--decimal", "point|comma", "The decimal mark, where a file leaves it open.");
    private readonly Flag encoding =
        new(command, "--encoding", "NAME", "The code page of text that is neither Unicode nor Windows-1252.");

    public Flag[] All => [sheet, decimalMark, encoding];

    public TrialColumns Apply(ParseResult parsed, TrialColumns columns) =>
        columns with
        {
            Sheet = sheet.Text(parsed),
            DecimalMark = decimalMark.Text(parsed) switch
            {
                "." => DecimalMark.Point,
                "," => DecimalMark.Comma,
                _ => decimalMark.Choice<DecimalMark>(parsed),
            },
            Encoding = encoding.Text(parsed),
        };
}
