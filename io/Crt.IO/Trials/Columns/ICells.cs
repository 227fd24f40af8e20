namespace Crt.IO;

/// <summary>Where a table's cells come from: a file, or columns that another language holds in memory.</summary>
internal interface ICells
{
    /// <summary>What messages call it.</summary>
    string Name { get; }

    /// <summary>Gives the source its header, and then the cells of the columns that it picks.</summary>
    void Fill(Source source);
}
