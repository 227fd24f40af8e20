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
    /// Writes the whole file or nothing, in place of any other at that path, and gives the space back.
    /// </summary>
    public static Result<AllocationSpace> Write(string path, AllocationSpace space) =>
        Result<AllocationSpace>.Catching(() =>
        {
            AtomicFile.Check(path, []);
            AtomicFile.Write(path, stream => WriteJson(stream, space));
            return space;
        });

    internal static AllocationSpace Load(Input input)
    {
        string text = input.ReadAllText(MostBytes, "a space");
        if (!text.Contains($"\"{Format}\"", StringComparison.Ordinal))
        {
            throw new ProblemException(
                Cause.InvalidFile,
                $"{input.Name} is not a space file. Give the file that crt randomize --save-space wrote.");
        }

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
