using System.Text.Json;

namespace Crt.IO;

/// <summary>
/// Stores an <see cref="AllocationSpace"/> as JSON with a version. Later releases open every earlier version.
/// </summary>
public static class SpaceFile
{
    private const string Format = "crt-space";
    private const int Version = 1, MostBytes = 1 << 26;

    /// <summary>Reads a file, and refuses one that has been changed since it was written.</summary>
    public static Result<AllocationSpace> Read(string path) =>
        Result<AllocationSpace>.Catching(() => Input.Read(path, Load));

    /// <summary>
    /// Writes the whole file or nothing, and gives the space back. A different file at that path may be the only record
    /// of an allocation, so it is kept beside the new one: <c>space.json</c> as <c>space.old-1.json</c>, and so on.
    /// </summary>
    public static Result<AllocationSpace> Write(string path, AllocationSpace space) =>
        Result<AllocationSpace>.Catching(() =>
        {
            Save(path, space);
            return space;
        });

    /// <summary>The same, which returns the path at which a former file was kept, if there was one.</summary>
    internal static string? Save(string path, AllocationSpace space)
    {
        AtomicFile.Check(path, []);
        bool holdsAnother = AtomicFile.SizeOf(path) > 0
            && Read(path).Match(former => former.Fingerprint != space.Fingerprint, _ => true);
        string Numbered(int number) => Invariant($"{Path.ChangeExtension(path, null)}.old-{number}{Path.GetExtension(path)}");
        string? kept = holdsAnother ? Enumerable.Range(1, int.MaxValue).Select(Numbered).First(free => !Path.Exists(free)) : null;
        AtomicFile.Write(path, stream => WriteJson(stream, space), kept);
        return kept;
    }

    internal static AllocationSpace Load(Input input)
    {
        string text = input.ReadAllText(MostBytes, "a space");
        Problem.Require(
            text.Contains($"\"{Format}\"", StringComparison.Ordinal),
            Cause.InvalidFile,
            $"{input.Name} is not a space file. Give the file that crt randomize {Flags.SaveSpace.Name} wrote.");
        try
        {
            using JsonDocument document = JsonDocument.Parse(text);
            int version = document.RootElement.GetProperty("version").GetInt32();
            return version == Version
                ? SpaceJson.Read(document.RootElement)
                : throw new ProblemException(
                    Cause.InvalidFile,
                    Invariant($"{input.Name} is a space of version {version}, ")
                        + Invariant($"and this release reads version {Version}. Use a later release."));
        }
        catch (Exception exception)
            when (exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new ProblemException(
                Cause.InvalidFile,
                $"{input.Name} is damaged, or has been edited. "
                    + "Use a copy as it was saved, or run the same crt randomize again.");
        }
    }

    private static void WriteJson(Stream stream, AllocationSpace space)
    {
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteString("format", Format);
            json.WriteNumber("version", Version);
            SpaceJson.Write(json, space);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
        Limits.Require(
            stream.Position <= MostBytes,
            $"The space is larger than the limit of {MostBytes >> 20} MiB. Use shorter ids.");
    }
}
