namespace Crt.IO;

/// <summary>The limits on files, which docs/limits.md states.</summary>
internal static class FileLimits
{
    public const int Rows = 50_000_000;
    public const int Columns = 120_000;

    /// <summary>Different words in a column that is not an identifier.</summary>
    public const int Words = 10_000;
    public const int CellLength = 10_000;
    public const int Outcomes = 500;

    /// <summary>More than an Excel sheet's worth, which is what an export of formatted empty rows gives.</summary>
    public const int BlankRows = 2_000_000;

    /// <summary>
    /// A sheet's extent, with its empty cells. Other programs write more rows than Excel's 1,048,576.
    /// </summary>
    public const int SheetRows = 5_000_000, SheetCells = 300_000_000;

    /// <summary>The rows among which the header is looked for.</summary>
    public const int RowsAboveHeader = 100;
    public const long UnpackedBytes = 4L << 30;
    public const int WorkbookBytes = 1 << 30;
    public const int ScenarioBytes = 1 << 20;
    public const int ShardBytes = 1 << 28;
}
