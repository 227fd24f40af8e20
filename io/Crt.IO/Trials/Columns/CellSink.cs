namespace Crt.IO;

/// <summary>Where a reader puts one column's cells, from the first row to the last.</summary>
internal abstract class CellSink(string name)
{
    /// <summary>As the header spells it.</summary>
    public string Name { get; } = name;

    /// <summary>A Stata variable's own label. It is read only for a description.</summary>
    public string Title { get; set; } = "";

    /// <summary>A Stata variable's value labels.</summary>
    public Dictionary<double, string> Labels { get; set; } = [];

    /// <summary>What the numbers count, if they stand for dates or times.</summary>
    public TimeUnit Time { get; set; }

    /// <summary>The sign of percent or of a currency that the numbers were written with, or the empty text.</summary>
    public string Sign { get; set; } = "";

    public abstract void AddMissing();

    public abstract void AddNumber(double value);

    public abstract void AddText(ReadOnlySpan<char> text);

    public abstract void AddTime(TimeValue time);
}
