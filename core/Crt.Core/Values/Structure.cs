using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace Crt;

/// <summary>
/// Equality, hash codes and text for records that hold arrays, which the compiler would compare by reference and print
/// by type. They go by the public properties that a record stores, so a new property needs no further code.
/// </summary>
internal static class Structure
{
    private const int MostShown = 10;

    private static readonly ConcurrentDictionary<Type, PropertyInfo[]> Stored = new();

    public static bool Equal<T>(T record, T? other) where T : class =>
        ReferenceEquals(record, other) || (other is not null && Same(Values(record), Values(other)));

    public static int Hash(object record) => Values(record).Aggregate(0, (hash, value) => HashCode.Combine(hash, HashOf(value)));

    public static string Text(object record)
    {
        IEnumerable<string> members = PropertiesOf(record).Select(property => $"{property.Name} = {TextOf(property.GetValue(record))}");
        return $"{record.GetType().Name.Split('`')[0]} {{ {string.Join(", ", members)} }}";
    }

    /// <summary>Arrays by their elements, to any depth, and anything else by its own equality.</summary>
    public static bool Same(object? a, object? b) => StructuralComparisons.StructuralEqualityComparer.Equals(a, b);

    public static int HashOf(object? value) => value is null ? 0 : StructuralComparisons.StructuralEqualityComparer.GetHashCode(value);

    public static string TextOf(object? value) => value switch
    {
        CustomEstimator.Label => Names.Of(CustomEstimator.Label),
        "" => "\"\"",
        IList { Count: > MostShown } list => $"[{First(list)}, ... {list.Count} in all]",
        IList list => $"[{First(list)}]",
        _ => $"{value}",
    };

    private static string First(IList list) => string.Join(", ", list.Cast<object>().Take(MostShown).Select(TextOf));

    private static object?[] Values(object record) => Array.ConvertAll(PropertiesOf(record), property => property.GetValue(record));

    /// <summary>Those of a base record first.</summary>
    private static PropertyInfo[] PropertiesOf(object record) => Stored.GetOrAdd(record.GetType(), type =>
    [
        .. type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.GetMethod!.IsDefined(typeof(System.Runtime.CompilerServices.CompilerGeneratedAttribute)))
            .OrderBy(property => (property.DeclaringType == type, property.MetadataToken)),
    ]);
}
