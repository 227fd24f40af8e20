using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Crt.Tests.Shipping;

/// <summary>Makes a value of any public type, sharing no array or object with another, and with every number infinite.</summary>
internal static class Specimens
{
    private static readonly Func<Trial, CustomFit>[] Functions = [_ => default, _ => new(1, 1, 1)];

    private static readonly Scenario Drawn = Samples.Scenario("study1-1");

    /// <summary>The fields behind a record's public properties, and the phrase behind its words.</summary>
    public static IEnumerable<FieldInfo> Fields(Type type) =>
        from property in type.GetProperties(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance)
        where property.GetMethod!.IsPublic || property.PropertyType == typeof(Phrase)
        let name = $"<{property.Name}>k__BackingField"
        let field = property.DeclaringType!.GetField(name, BindingFlags.NonPublic | BindingFlags.Instance)
        where field is not null
        select field;

    /// <param name="type">What to make.</param>
    /// <param name="variant">0 or 1, which give unequal values.</param>
    /// <param name="number">The first variant's numbers.</param>
    public static object Of(Type type, int variant = 0, double number = double.PositiveInfinity)
    {
        Type? generic = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        object Content() => Of(type.GenericTypeArguments[0], variant, number);
        return type switch
        {
            _ when type == typeof(double) => variant == 0 ? number : 0.25,
            _ when type == typeof(string) => new string((char)('a' + variant), 2),
            _ when type == typeof(Phrase) => (Phrase)(string)Of(typeof(string), variant),
            _ when type == typeof(bool) => variant == 0,
            _ when type == typeof(Backend) => Backend.Simd.WithThreads(1 + variant),
            _ when type == typeof(Covariate) => Of(typeof(NumericCovariate), variant, number),
            _ when type == typeof(Func<Trial, CustomFit>) => Functions[variant],
            { IsEnum: true } => Enum.GetValues(type).GetValue(variant)!,
            { IsPrimitive: true } => Convert.ChangeType(1 + variant, type, null),
            _ when generic == typeof(ImmutableArray<>) => Pair(type.GenericTypeArguments[0], variant, number),
            _ when generic == typeof(Maybe<>) => Activator.CreateInstance(type, Content())!,
            _ when generic == typeof(Result<>) =>
                Of(typeof(Success<>).MakeGenericType(type.GenericTypeArguments), variant, number),
            _ => Filled(type, variant, number),
        };
    }

    private static object Filled(Type type, int variant, double number)
    {
        var record = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var field in Fields(type))
        {
            // A record that may hold another of its kind holds one only in the second variant.
            var recursive = field.FieldType.GenericTypeArguments.Contains(type);
            if (!recursive || variant == 1)
            {
                field.SetValue(record, Of(field.FieldType, recursive ? 0 : variant, number));
            }
        }

        // A scenario computes some of its public properties from where its trials come from.
        if (record is Scenario)
        {
            var source = type.GetField("<Source>k__BackingField", BindingFlags.NonPublic | BindingFlags.Instance)!;
            source.SetValue(record, Drawn.Source);
        }

        return record;
    }

    /// <summary>The variants differ in the last element only. A matrix is finite, as its makers check.</summary>
    private static object Pair(Type element, int variant, double number)
    {
        var items = Array.CreateInstance(element, 2);
        number = element == typeof(ImmutableArray<double>) ? 1 : number;
        items.SetValue(Of(element, 0, number), 0);
        items.SetValue(Of(element, variant, number), 1);
        return typeof(System.Runtime.InteropServices.ImmutableCollectionsMarshal)
            .GetMethod("AsImmutableArray")!.MakeGenericMethod(element).Invoke(null, [items])!;
    }
}
