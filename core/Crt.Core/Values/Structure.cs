using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// Equality, hash codes and text for records that hold arrays, which the compiler would compare by reference and print
/// by type. They go by the public properties that a record stores, so a new property needs no further code.
/// </summary>
internal static class Structure
{
    private const int MostShown = 10;

    /// <summary>What a trimmed or native build must keep of each record.</summary>
    private const DynamicallyAccessedMemberTypes Kept = DynamicallyAccessedMemberTypes.PublicProperties;

    public static bool Equal<[DynamicallyAccessedMembers(Kept)] T>(T record, T? other) where T : class =>
        ReferenceEquals(record, other) || (other is not null && Same(Values(record), Values(other)));

    public static int Hash<[DynamicallyAccessedMembers(Kept)] T>(T record) where T : class =>
        Values(record).Aggregate(0, (hash, value) => HashCode.Combine(hash, HashOf(value)));

    public static string Text<[DynamicallyAccessedMembers(Kept)] T>(T record) where T : class
    {
        IEnumerable<string> members =
            Stored<T>.Properties.Zip(Values(record), (property, value) => $"{property.Name} = {TextOf(value)}");
        return $"{typeof(T).Name.Split('`')[0]} {{ {string.Join(", ", members)} }}";
    }

    /// <summary>Arrays by their elements, to any depth, and anything else by its own equality.</summary>
    public static bool Same(object? a, object? b) => StructuralComparisons.StructuralEqualityComparer.Equals(a, b);

    public static int HashOf(object? value) =>
        value is null ? 0 : StructuralComparisons.StructuralEqualityComparer.GetHashCode(value);

    public static string TextOf(object? value) => value switch
    {
        CustomEstimator.Label => Names.Of(CustomEstimator.Label),
        "" => "\"\"",
        IList { Count: > MostShown } list => $"[{First(list)}, ... {list.Count} in all]",
        IList list => $"[{First(list)}]",
        _ => $"{value}",
    };

    private static string First(IList list) => string.Join(", ", list.Cast<object>().Take(MostShown).Select(TextOf));

    private static object?[] Values<[DynamicallyAccessedMembers(Kept)] T>(T record) =>
        Array.ConvertAll(Stored<T>.Properties, property => property.GetValue(record));

    /// <summary>Those of a base record first. A native build has no tokens to tell the order of the rest by.</summary>
    private static PropertyInfo[] PropertiesOf([DynamicallyAccessedMembers(Kept)] Type type)
    {
        PropertyInfo[] stored =
        [
            .. type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Where(property => property.GetMethod!.IsDefined(typeof(CompilerGeneratedAttribute)))
                .OrderBy(property => property.DeclaringType == type)
                .ThenBy(property => RuntimeFeature.IsDynamicCodeSupported ? property.MetadataToken : 0),
        ];
        return stored.Length > 0
            ? stored
            : throw new InvalidOperationException($"{type.Name} shows no property to compare or print.");
    }

    private static class Stored<[DynamicallyAccessedMembers(Kept)] T>
    {
        public static readonly PropertyInfo[] Properties = PropertiesOf(typeof(T));
    }
}
