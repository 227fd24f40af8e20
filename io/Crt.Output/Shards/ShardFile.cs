using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>
/// One shard of a run: which it is, and each cell's exact sums. The file is JSON, with a checksum of its content.
/// </summary>
internal sealed record ShardFile(
    string Path, JsonNode Run, int Index, int Count, double Seconds, int Threads, string[][] Sums)
{
    public const int MostShards = 100_000;

    private const int Format = 1;
    private const string Opening = "{\"kind\":\"crt-shard\",";

    public static string[] SumsOf(Tally tally) =>
        [.. tally.Export().Select(exact => Invariant($"{exact.Mantissa}p{exact.Exponent}"))];

    public static ShardFile Read(string path) =>
        Parse(Input.Read(path, input => input.ReadAllText(FileLimits.ShardBytes, "a shard")), path);

    /// <summary>
    /// Whether the path already holds this very shard. The remains of a shard may be written over; anything else is
    /// someone's work, and is refused.
    /// </summary>
    public static bool IsFinished(string path, JsonNode run, int index, int count)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        AnalysisOptions.Require(
            Input.Read(path, StartsAsShard),
            $"{path} exists and is not a shard file. Remove it, or choose another {Flags.Out}.");
        bool RequireSame(ShardFile old)
        {
            string? difference = (old.Index, old.Count) != (index, count)
                ? "place in the run"
                : RunDescription.Difference(JsonNode.Parse(run.ToJsonString())!, old.Run);
            AnalysisOptions.Require(
                difference is null,
                $"{path} holds another shard, which differs in its {difference}. "
                    + $"Remove it, or choose another {Flags.Out}.");
            return true;
        }

        return Result<ShardFile>.Catching(() => Read(path)).Match(
            RequireSame,
            problem => problem.Cause == Cause.InvalidFile ? false : throw new ProblemException(problem));
    }

    public static ShardFile Parse(string json, string path) => Guarded(path, () =>
    {
        using var document = JsonDocument.Parse(json);
        JsonElement root = document.RootElement;
        Require(root.GetProperty("kind").GetString() == "crt-shard");
        int format = root.GetProperty("format").GetInt32();
        AnalysisOptions.Require(
            format == Format,
            $"{path} is in shard format {format}, and this release reads format {Format}. Update crt.");

        string text = root.GetProperty("content").GetRawText();
        Require(root.GetProperty("sha256").GetString() == Checksum(text));
        JsonNode content = JsonNode.Parse(text)!;
        var shard = new ShardFile(
            path,
            RunDescription.Completed(content["run"]!.AsObject()),
            (int)content["shard"]!,
            (int)content["shards"]!,
            (double)content["seconds"]!,
            (int)content["threads"]!,
            [.. content["sums"]!.AsArray().Select(cell => cell!.AsArray().Select(sum => (string)sum!).ToArray())]);
        Require(shard.Index >= 1 && shard.Index <= shard.Count && shard.Count <= MostShards);
        Require(shard.Sums.Length > 0);
        return shard;
    });

    /// <summary>Any field that is absent or of the wrong type means the same thing to the user.</summary>
    public static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception)
            when (exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException
                or NullReferenceException or ArgumentException or OverflowException)
        {
            throw new ProblemException(
                Cause.InvalidFile,
                $"{path} is not a whole shard file: it is truncated, damaged or another kind of file. "
                    + "Run that shard again.");
        }
    }

    public static void Require(bool holds)
    {
        if (!holds)
        {
            throw new FormatException();
        }
    }

    public static string Wrap(string content) =>
        Invariant($"{Opening}\"format\":{Format},\"sha256\":\"{Checksum(content)}\",\"content\":{content}}}\n");

    public void Write()
    {
        var content = new JsonObject
        {
            ["shard"] = Index,
            ["shards"] = Count,
            ["seconds"] = Seconds,
            ["threads"] = Threads,
            ["run"] = Run.DeepClone(),
            ["sums"] = new JsonArray([.. Sums.Select(JsonOutput.List)]),
        };
        AtomicFile.WriteText(Path, writer => writer.Write(Wrap(content.ToJsonString())));
    }

    public void AddTo(Tally tally, int cell) => Require(tally.TryImport(Array.ConvertAll(Sums[cell], ParseSum)));

    private static (BigInteger Mantissa, int Exponent) ParseSum(string sum)
    {
        string[] parts = sum.Split('p');
        Require(parts is [{ Length: < 1000 }, _]);
        BigInteger mantissa = BigInteger.Parse(parts[0], CultureInfo.InvariantCulture);
        return (mantissa, short.Parse(parts[1], CultureInfo.InvariantCulture));
    }

    /// <summary>A shard that was cut short within its opening counts too.</summary>
    private static bool StartsAsShard(Input input)
    {
        ReadOnlySpan<byte> start = input.Start[..Math.Min(input.Start.Length, Opening.Length)];
        return Encoding.UTF8.GetBytes(Opening).AsSpan().StartsWith(start);
    }

    private static string Checksum(string content) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(content)));
}
