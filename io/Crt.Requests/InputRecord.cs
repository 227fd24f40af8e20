using System.Security.Cryptography;

namespace Crt.Requests;

/// <summary>A file that a command reads, and the running hash of its bytes if a report will name it.</summary>
internal record InputRecord(string Path, IncrementalHash? Hash)
{
    /// <summary>The files that the command will write.</summary>
    public string[] Outputs { get; init; } = [];

    /// <summary>Whether it is a batch, in which every group gets a result even if none of its rows is left.</summary>
    public bool IsBatch { get; init; }

    /// <summary>The files that were read with it.</summary>
    public List<InputRecord> Joined { get; } = [];

    /// <summary>
    /// Takes on a further input, which no output may replace, and returns its hash if a report will name it.
    /// </summary>
    public IncrementalHash? Join(string path)
    {
        Array.ForEach(Outputs, output => AtomicFile.Check(output, [path]));
        Joined.Add(new InputRecord(path, Hash is null ? null : IncrementalHash.CreateHash(Hash.AlgorithmName)));
        return Joined[^1].Hash;
    }

    /// <summary>Reads the input and any files joined to it, which the record then knows too.</summary>
    public TrialTable Load(TrialColumns columns, string by) =>
        Read(cells => TrialFile.Load(cells, columns, by, ReadJoined, IsBatch));

    /// <summary>
    /// Opens the input. Every request reads its data through this, so that the bindings can give columns instead.
    /// </summary>
    public virtual T Read<T>(Func<ICells, T> read) => Input.Read<T>(Path, read, Hash);

    /// <summary>Opens a joined file, for which the bindings can give columns too.</summary>
    protected virtual Frame ReadJoined(string path, Func<ICells, Frame> read) =>
        Input.Read<Frame>(path, read, Join(path));
}
