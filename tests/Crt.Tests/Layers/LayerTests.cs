using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Crt.Tests.Layers;

/// <summary>The rules of docs/architecture.md.</summary>
public partial class LayerTests
{
    private static readonly Assembly Kernels = typeof(Backend).Assembly, Core = typeof(Trial).Assembly;

    private static readonly string[] Layers = ["kernels", "core", "io", "cli", "bindings"];

    /// <summary>Each assembly with all that it may use, beyond .NET. A name covers those that begin with it and a dot.</summary>
    [Theory]
    [InlineData("Crt.Kernels", "")]
    [InlineData("Crt.Kernels.Gpu", "Crt.Kernels ILGPU")]
    [InlineData("Crt.Core", "Crt.Kernels MathNet.Numerics")]
    [InlineData("Crt.FsCheck", "Crt.Kernels Crt.Core MathNet.Numerics FsCheck FSharp.Core")]
    [InlineData("Crt.IO", "Crt.Kernels Crt.Core ExcelDataReader Sep Tomlyn")]
    [InlineData("Crt.Output", "Crt.Kernels Crt.Core Crt.IO")]
    [InlineData("Crt.Requests", "Crt.Kernels Crt.Core Crt.IO Crt.Output")]
    [InlineData("Crt.Reports", "Crt.Kernels Crt.Core Crt.IO Crt.Output MathNet.Numerics ScottPlot SkiaSharp")]
    [InlineData(
        "crt",
        "Crt.Kernels Crt.Kernels.Gpu Crt.Core Crt.IO Crt.Output Crt.Requests Crt.Reports System.CommandLine Spectre.Console")]
    public void References_point_one_way(string assembly, string allowed)
    {
        static bool IsFramework(AssemblyName name) =>
            File.Exists(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, name.Name + ".dll"));
        bool IsAllowed(string name) => allowed.Split(' ').Any(known => name == known
            || (!name.StartsWith("Crt.", StringComparison.Ordinal) && name.StartsWith(known + ".", StringComparison.Ordinal)));
        None(Assembly.Load(assembly).GetReferencedAssemblies()
            .Where(name => !IsFramework(name) && !IsAllowed(name.Name!))
            .Select(name => name.Name!));
    }

    [Fact]
    public void Only_the_core_the_GPU_driver_and_the_C_library_see_the_kernels_internals() => Assert.Equal(
        ["Crt.Core", "Crt.Kernels.Gpu", "ILGPURuntime", "libcrt"],
        Kernels.GetCustomAttributes<InternalsVisibleToAttribute>()
            .Select(friend => friend.AssemblyName)
            .Except(["Crt.Tests", "Crt.Props", "Crt.Perf"])
            .Order(StringComparer.Ordinal));

    [Fact]
    public void The_core_uses_the_kernels_internals_from_its_Engine_folder_alone()
    {
        static bool InEngine(string file) => file.Contains("Crt.Core/Engine/", StringComparison.Ordinal);
        var uses = CompiledCode.InternalsUsed(Core, Kernels).ToLookup(use => InEngine(use.File));
        Assert.NotEmpty(uses[true]);

        // A constant leaves no trace in the IL, so the sources are searched for those.
        HashSet<string> constants =
        [
            .. from type in Kernels.GetTypes()
               from field in type.GetFields(CompiledCode.Declared)
               where field is { IsLiteral: true, IsPrivate: false } && !(field.IsPublic && type.IsVisible)
               select CompiledCode.NameOf(field),
        ];
        var named = Lines(line => Member().Matches(line).Any(match => constants.Contains(match.Value)), "core/Crt.Core")
            .Where(line => !InEngine(line));
        None(uses[false].Select(use => $"{Path.GetFileName(use.File)}: {CompiledCode.NameOf(use.Member)}").Concat(named));
    }

    [Fact]
    public void The_kernels_and_the_core_touch_no_file_or_terminal() =>
        None(Lines(InputOrOutput().IsMatch, "kernels/Crt.Kernels", "core"));

    [Fact]
    public void The_kernels_give_no_advice_about_flags() => None(Lines(QuotedFlag().IsMatch, "kernels"));

    [Fact]
    public void No_enum_is_ordered_or_used_in_arithmetic()
    {
        Assembly[] assemblies =
            [Kernels, Core, Assembly.Load("Crt.Kernels.Gpu"), Assembly.Load("Crt.IO"), Assembly.Load("Crt.Output")];
        HashSet<string> members =
        [
            .. from assembly in assemblies
               from type in assembly.GetTypes().Where(type => type.IsEnum)
               from name in Enum.GetNames(type)
               select $"{type.Name}.{name}",
        ];
        bool Offends(string line) => Member().Matches(line).Any(match => members.Contains(match.Value)
            && BesideOperator().IsMatch($"{line[..match.Index]}\0{line[(match.Index + match.Length)..]}"));
        None(Lines(Offends, Layers));
    }

    [GeneratedRegex(@"\b[A-Z]\w+\.[A-Z]\w*")]
    private static partial Regex Member();

    /// <summary>A null character stands for the enum's member.</summary>
    [GeneratedRegex(@" ([<>]=?|[-+*/%]) (\(int\))?\0|\0 ([<>]=?|[-+*/%]) ")]
    private static partial Regex BesideOperator();

    [GeneratedRegex(@"\b(File|Directory|Console)\.[A-Z]|\bFileStream\b")]
    private static partial Regex InputOrOutput();

    [GeneratedRegex(@"""([^""]* )?--[a-z]{2}")]
    private static partial Regex QuotedFlag();

    internal static void None(IEnumerable<string> offences)
    {
        string found = string.Join('\n', offences.Distinct());
        Assert.True(found == "", found);
    }

    /// <summary>The lines of C# that match, comments aside, each after its file and number.</summary>
    internal static IEnumerable<string> Lines(Func<string, bool> matches, params string[] folders) =>
        from folder in folders.Select(Repository.At).Where(Directory.Exists)
        from path in Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
        let file = Path.GetRelativePath(Repository.Root, path).Replace('\\', '/')
        where !file.Split('/').Contains("obj")
        from line in File.ReadLines(path).Index()
        where matches(line.Item.Split("//")[0])
        select $"{file}:{line.Index + 1}: {line.Item.Trim()}";
}
