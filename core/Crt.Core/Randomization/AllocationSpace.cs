using System.Security.Cryptography;
using System.Text.Json.Serialization;

namespace Crt;

/// <summary>
/// The allocations that a randomization chose among, within which its trial is tested. It holds the rule that gives
/// them, not a list, so it is small however many they are.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed partial record AllocationSpace
{
    /// <summary>Simple or stratified randomization, which keeps every allocation.</summary>
    internal AllocationSpace(AllocationDesign design)
        : this(design, null, default, design.CountAllocations())
    {
    }

    internal AllocationSpace(AllocationDesign design, AllocationSample? sample, Maybe<double> cutoff, double kept)
    {
        (Design, Sample, Cutoff, Kept) = (design, sample, cutoff, kept);
        Clusters = [.. design.Clusters];
        Allocations = design.CountAllocations();
        Candidates = sample?.Size ?? Allocations;
        Fingerprint = Hash();
    }

    /// <summary>The clusters' ids, by stratum and then by id.</summary>
    public ImmutableArray<string> Clusters { get; }

    /// <summary>How many allocations the design allows before any constraint. It is infinite past 1e308.</summary>
    public double Allocations { get; }

    /// <summary>How many of them were candidates: all, or a sample without duplicates.</summary>
    public double Candidates { get; }

    /// <summary>How many candidates are in the space.</summary>
    public double Kept { get; }

    /// <summary>The highest balance score that is kept, if the randomization was constrained.</summary>
    public Maybe<double> Cutoff { get; }

    /// <summary>The SHA-256 of the rule, in hexadecimal, which tells this space from any other.</summary>
    public string Fingerprint { get; }

    internal AllocationDesign Design { get; }

    /// <summary>Null where every allocation was a candidate.</summary>
    internal AllocationSample? Sample { get; }

    internal string ShortName => Fingerprint[..12];

    /// <summary>Stored files hold this hash, so what goes into it may not change.</summary>
    private string Hash()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Design.Strata.Length);
        foreach (AllocationStratum stratum in Design.Strata)
        {
            writer.Write(stratum.Name);
            writer.Write(stratum.Size);
            writer.Write(stratum.Treated);
        }

        Array.ForEach(Design.Clusters, writer.Write);
        foreach (BalanceColumn column in Design.Columns)
        {
            writer.Write(column.Name);
            Array.ForEach(column.Values, value => writer.Write((long)(value / BalanceColumn.Unit)));
        }

        if (Cutoff.HasValue)
        {
            writer.Write(Cutoff.Value);
            writer.Write((long)Kept);
            writer.Write(Sample?.Size ?? 0);
            writer.Write(Sample?.Seed ?? 0);
        }

        return Convert.ToHexStringLower(SHA256.HashData(bytes.ToArray()));
    }
}
