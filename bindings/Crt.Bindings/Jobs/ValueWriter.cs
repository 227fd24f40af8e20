using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;

namespace Crt.Bindings;

/// <summary>Writes a job's messages as trees of crt_value, in native memory that lasts until it is disposed.</summary>
internal sealed unsafe class ValueWriter : IDisposable
{
    private const int BlockBytes = 1 << 16;

    private readonly List<nint> blocks = [];
    private readonly Dictionary<string, nint> written = [];
    private byte* next, end;

    public NativeValue Wanted(int input, int[] positions) => Object(
    [
        ("input", Doubles(ValueKind.WholeNumbers, [input])),
        ("wanted", Doubles(ValueKind.WholeNumbers, [.. positions.Select(position => (double)position)])),
    ]);

    public NativeValue Refusal(string cause, string message) =>
        Object([("cause", Strings([cause])), ("message", Strings([message]))]);

    public NativeValue Answer(Answer answer) => Object(
    [
        ("text", Strings(answer.Lines)),
        ("notes", Frame(answer.NoteFrame)),
        ("frames", Object([.. answer.Frames.Select(frame => (frame.Name, Frame(frame)))])),
        ("document", Json(answer.Document)),
    ]);

    public NativeValue* Keep(NativeValue value) => Copy([value]);

    public void Dispose()
    {
        blocks.ForEach(block => NativeMemory.Free((void*)block));
        blocks.Clear();
    }

    private NativeValue Frame(ResultFrame frame) =>
        Object([.. frame.Columns.Select(column => (column.Name, Column(column)))]);

    private NativeValue Column(ResultColumn column) =>
        column.Kind == ValueKind.Strings ? Strings(column.Texts) : Doubles(column.Kind, column.Numbers);

    private NativeValue Json(JsonNode? node) => node switch
    {
        null => default,
        JsonObject fields => Object([.. fields.Select(field => (field.Key, Json(field.Value)))]),
        JsonArray items => Vector<NativeValue>(ValueKind.Array, [.. items.Select(Json)]),
        JsonValue value when value.TryGetValue(out double number) => Doubles(ValueKind.Numbers, [number]),
        JsonValue value when value.TryGetValue(out long whole) => Doubles(ValueKind.WholeNumbers, [whole]),
        JsonValue value when value.TryGetValue(out bool flag) => Doubles(ValueKind.Flags, [flag ? 1 : 0]),
        _ => Strings([node.ToString()]),
    };

    private NativeValue Object((string Name, NativeValue Value)[] fields) => Vector<NativeValue>(
        ValueKind.Object,
        [.. fields.Select(field => field.Value with { Name = (byte*)Text(field.Name) })]);

    private NativeValue Doubles(ValueKind kind, double[] numbers) => Vector<double>(kind, numbers);

    private NativeValue Strings(string?[] texts) => Vector<nint>(ValueKind.Strings, Array.ConvertAll(texts, Text));

    private NativeValue Vector<T>(ValueKind kind, ReadOnlySpan<T> items) where T : unmanaged =>
        new() { Kind = kind, Length = items.Length, Items = Copy(items) };

    /// <summary>Equal texts share an address, so that the caller need convert each only once.</summary>
    private nint Text(string? text)
    {
        if (text is null)
        {
            return 0;
        }

        ref nint address = ref CollectionsMarshal.GetValueRefOrAddDefault(written, text, out _);
        return address != 0 ? address : address = (nint)Copy<byte>(Encoding.UTF8.GetBytes(text + "\0"));
    }

    private T* Copy<T>(ReadOnlySpan<T> items) where T : unmanaged
    {
        long bytes = ((long)items.Length * sizeof(T) + 7) & ~7L;
        if (end - next <= bytes)
        {
            long size = Math.Max(bytes, BlockBytes);
            next = (byte*)NativeMemory.Alloc((nuint)size);
            end = next + size;
            blocks.Add((nint)next);
        }

        var copy = (T*)next;
        items.CopyTo(new Span<T>(copy, items.Length));
        next += bytes;
        return copy;
    }
}
