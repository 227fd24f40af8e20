using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Crt.Tests.Layers;

/// <summary>What an assembly's methods use, from their IL, and in which source files, from its PDB.</summary>
internal static class CompiledCode
{
    public const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value, code => code.OperandType);

    /// <summary>Each use of a type or member that another assembly does not make public.</summary>
    public static IEnumerable<(string File, MemberInfo Member)> InternalsUsed(Assembly user, Assembly owner) =>
        Uses(user).Where(use => use.Member.Module.Assembly == owner && !IsPublic(use.Member)).Distinct();

    public static string NameOf(MemberInfo member) => $"{member.DeclaringType?.Name}.{member.Name}".TrimStart('.');

    /// <summary>Where a phrase, a note or a problem is formatted into an ordinary string.</summary>
    public static IEnumerable<string> Flattenings(Assembly assembly) =>
        from use in Uses(assembly)
        where use.Member is MethodInfo { Name: "AppendFormatted" or "Join" or "Concat", IsGenericMethod: true }
        let type = ((MethodInfo)use.Member).GetGenericArguments()[0]
        where use.Member.DeclaringType!.Name is "DefaultInterpolatedStringHandler" or "InvariantText" or "String"
            ? type.IsAssignableTo(typeof(Phrase)) || type == typeof(Note) || type == typeof(Problem)
            : use.Member.Name == "AppendFormatted" && (type == typeof(Note) || type == typeof(Problem))
        select $"{Path.GetFileName(use.File)}: {NameOf(use.Member)} of {type.Name}";

    public static IEnumerable<MemberInfo> Calls(MethodBase method) => Mentions(method).Select(mention => mention.Member);

    public static IEnumerable<(string File, MemberInfo Member)> Uses(Assembly assembly)
    {
        var path = Path.ChangeExtension(assembly.Location, "pdb");
        using var symbols = MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(path));
        var pdb = symbols.GetMetadataReader();
        foreach (var method in assembly.GetTypes().SelectMany(type => type.GetMembers(Declared)).OfType<MethodBase>())
        {
            // The compiler's own methods have no source. A constructor may have several, by its fields' initializers.
            var handle = MetadataTokens.MethodDefinitionHandle(method.MetadataToken);
            var points = pdb.GetMethodDebugInformation(handle).GetSequencePoints().ToArray();
            foreach (var (offset, member) in points.Length == 0 ? [] : Mentions(method))
            {
                var point = points.LastOrDefault(point => point.Offset <= offset, points[0]);
                var file = pdb.GetString(pdb.GetDocument(point.Document).Name).Replace('\\', '/');
                foreach (var part in Parts(member))
                {
                    yield return (file, part);
                }
            }
        }
    }

    /// <summary>The types in a method's signature, and the operands of its instructions.</summary>
    private static IEnumerable<(int Offset, MemberInfo Member)> Mentions(MethodBase method)
    {
        var result = (method as MethodInfo)?.ReturnType ?? typeof(void);
        foreach (var type in method.GetParameters().Select(parameter => parameter.ParameterType).Append(result))
        {
            yield return (0, type);
        }

        var code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        var ofType = method.DeclaringType!.GetGenericArguments();
        var ofMethod = method.IsGenericMethod ? method.GetGenericArguments() : [];
        for (int at = 0; at < code.Length;)
        {
            var operand = Operands[code[at] == 0xFE ? (short)(code[at++] << 8 | code[at++]) : code[at++]];
            if (operand is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType or OperandType.InlineTok)
            {
                yield return (at, method.Module.ResolveMember(BitConverter.ToInt32(code, at), ofType, ofMethod)!);
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            };
        }
    }

    /// <summary>A member, and the types that it is constructed from.</summary>
    private static IEnumerable<MemberInfo> Parts(MemberInfo member) => member switch
    {
        Type { IsGenericParameter: true } => [],
        Type { HasElementType: true } type => Parts(type.GetElementType()!),
        Type type =>
            type.GenericTypeArguments.SelectMany(Parts).Append(type.IsGenericType ? type.GetGenericTypeDefinition() : type),
        MethodInfo method =>
            method.GetGenericArguments().Concat(method.DeclaringType!.GenericTypeArguments).SelectMany(Parts).Append(method),
        _ => member.DeclaringType!.GenericTypeArguments.SelectMany(Parts).Append(member),
    };

    private static bool IsPublic(MemberInfo member) =>
        member is Type { IsPublic: true } or Type { IsNestedPublic: true }
            or MethodBase { IsPublic: true } or FieldInfo { IsPublic: true }
        && (member.DeclaringType is null || IsPublic(member.DeclaringType));
}
