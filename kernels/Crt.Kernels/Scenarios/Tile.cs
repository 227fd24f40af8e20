namespace Crt.Kernels;

/// <summary>A run of blocks, and the rows of each in an individual register.</summary>
internal struct Tile
{
    public int First;
    public int Blocks;
    public int LargestSize;

    /// <summary>The rows that are observed in some lane. A multiple of 4.</summary>
    public int ObservedRows;

    /// <summary>The rows of the source population. A multiple of 4.</summary>
    public int Stride;
}
