namespace Crt.IO;

internal enum FileFormat
{
    Delimited,
    Excel,
    Stata,
}

/// <summary>
/// Tells formats apart by their first bytes, and hands a file to its reader or gives a recipe to convert it.
/// </summary>
internal static class FileFormats
{
    /// <summary>Fills a source from a file in any format.</summary>
    public static void Fill(Input input, Source source)
    {
        var decoding = new TextDecoding(source.Options.Encoding);
        FileFormat format = Recognize(input);
        AnalysisOptions.Require(
            source.Options.Sheet.Length == 0 || format == FileFormat.Excel,
            $"{input.Name} is not a workbook, so it has no sheets. Leave out {Flags.Sheet}.");
        switch (format)
        {
            case FileFormat.Excel:
                Workbook.Open(input, book => book.Read(SheetChoice.Of(book.Survey(source), source), source));
                break;
            case FileFormat.Stata:
                StataReader.Read(input, source, decoding.Encoding);
                break;
            default:
                DelimitedReader.Read(input, decoding.Open(input), source);
                break;
        }

        source.NoteDetails.AddRange(decoding.Notes);
    }

    public static FileFormat Recognize(Input input)
    {
        ReadOnlySpan<byte> start = input.Start;
        if (Foreign(start, Path.GetExtension(input.Name).ToLowerInvariant()) is var (kind, reader))
        {
            // The name goes into a shell command, so only a harmless one is filled in.
            bool harmless = input.Name.All(letter => char.IsLetterOrDigit(letter) || "._-/".Contains(letter));
            string call = reader.Replace("FILE", $"\"{(harmless ? input.Name : "FILE")}\"", StringComparison.Ordinal);
            throw new ProblemException(
                Cause.InvalidFile,
                $"{input.Name} is {kind} file, which is not read directly. Convert it with: "
                    + $"Rscript -e 'write.csv({call}, \"trial.csv\", row.names = FALSE)'");
        }

        Problem.Require(
            !IsBzip2OrXz(start),
            Cause.InvalidFile,
            $"{input.Name} is compressed with bzip2 or xz. Unpack it first; only gzip is read directly.");
        return start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] ? FileFormat.Excel
            : start.StartsWith("<stata_dta>"u8) || StataRelease.StartsUntagged(start) ? FileFormat.Stata
            : FileFormat.Delimited;
    }

    private static bool IsBzip2OrXz(ReadOnlySpan<byte> start) =>
        start is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', 0x31, ..]
            or [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..];

    /// <summary>A format that is not read, with the R call that reads it; null for any other.</summary>
    private static (string Kind, string Reader)? Foreign(ReadOnlySpan<byte> start, string extension)
    {
        bool compressed = IsBzip2OrXz(start);
        bool isWorkspace = start is [(byte)'R', (byte)'D', _, (byte)'2' or (byte)'3', (byte)'\n', ..]
            || (compressed && extension is ".rda" or ".rdata");
        bool isRds = start is [(byte)'X', (byte)'\n', 0, 0, ..]
            || start is [(byte)'A', (byte)'\n', (byte)'2' or (byte)'3', (byte)'\n', ..]
            || (compressed && extension == ".rds");
        return start.StartsWith("$FL2"u8) || start.StartsWith("$FL3"u8) ? ("an SPSS", "haven::read_sav(FILE)")
            : start.IndexOf("SPSS PORT FILE"u8) is >= 0 and < 200 ? ("an SPSS portable", "haven::read_por(FILE)")
            : start.Length > 16 && start[12..] is [0xC2, 0xEA, 0x81, 0x60, ..] ? ("a SAS", "haven::read_sas(FILE)")
            : start.StartsWith("HEADER RECORD*******LIB"u8) ? ("a SAS transport", "haven::read_xpt(FILE)")
            : isWorkspace ? ("an R workspace", "get(load(FILE)[1])")
            : isRds ? ("an R", "readRDS(FILE)")
            : start is [>= 102 and < 110, 1 or 2, 1, ..] && !StataRelease.StartsUntagged(start)
                ? ("an old Stata", "readstata13::read.dta13(FILE)")
            : null;
    }
}
