using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Crt.Tests.Shipping;

[Collection(nameof(FreshClone))]
public class PackageTests(FreshClone clone)
{
    private static readonly string Version = typeof(Trial).Assembly.GetName().Version!.ToString(3);

    [SkippableTheory]
    [InlineData("Crt.Kernels", ""), InlineData("Crt.Core", "Crt.Kernels MathNet.Numerics")]
    [InlineData("Crt.Kernels.Gpu", "Crt.Kernels ILGPU"), InlineData("Crt.IO", "Crt.Core ExcelDataReader Sep Tomlyn")]
    [InlineData("Crt.FsCheck", "Crt.Core FsCheck"), InlineData("Crt.FSharp", "Crt.IO FSharp.Core")]
    public void A_library_comes_with_docs_symbols_a_README_and_only_its_own_dependencies(string name, string dependencies)
    {
        Needs.Time();
        var path = Directory.GetFiles(clone.Feed, $"{name}.0*.nupkg").Single();
        using var package = ZipFile.OpenRead(path);
        Assert.All([$"lib/net10.0/{name}.dll", $"lib/net10.0/{name}.xml", "README.md"], entry =>
            Assert.NotNull(package.GetEntry(entry)));
        Assert.True(File.Exists(Path.ChangeExtension(path, "snupkg")));
        var manifest = System.Xml.Linq.XDocument.Load(package.GetEntry($"{name}.nuspec")!.Open());
        var versions = manifest.Descendants()
            .Where(element => element.Name.LocalName == "dependency")
            .ToDictionary(element => (string)element.Attribute("id")!, element => (string)element.Attribute("version")!);
        Assert.Equal(dependencies, string.Join(' ', versions.Keys.Order()));
        Assert.All(
            versions.Where(needed => needed.Key.StartsWith("Crt.", StringComparison.Ordinal)),
            own => Assert.Equal($"[{Version}]", own.Value));
    }

    [SkippableFact]
    public void The_tool_s_package_has_the_native_libraries_of_one_platform()
    {
        Needs.Time();
        var path = Path.Combine(clone.Feed, $"Crt.Cli.{Version}.nupkg");
        using var package = ZipFile.OpenRead(path);
        var platforms = package.Entries.Select(entry => Regex.Match(entry.FullName, "/runtimes/(.+)/native/"))
            .Where(match => match.Success);
        var platform = Assert.Single(platforms.Select(match => match.Groups[1].Value).Distinct());
        Assert.StartsWith(platform, RuntimeInformation.RuntimeIdentifier, StringComparison.Ordinal);
        Assert.InRange(new FileInfo(path).Length, 1, 20_000_000);
    }

    [SkippableFact]
    public void The_installed_tool_runs_in_an_empty_folder_and_draws_without_system_fonts()
    {
        Needs.Time();
        using var empty = new Scratch();
        var crt = Path.Combine(clone.Tools, "crt");
        var trial = empty.Write("trial.csv", Shell.Run(crt, ["generate", "study1-1"], empty.Folder).Text());
        string[] analyze =
        [
            "analyze", trial, "--cluster", "cluster", "--treatment", "A", "--outcome", "y", "--covariates", "x",
            "--plot", empty.At("plot.svg"),
        ];
        Assert.Equal(Shell.Crt(analyze).Text(), Shell.Run(crt, analyze, empty.Folder).Text());
        Assert.Contains("font-family=\"Liberation Sans", File.ReadAllText(empty.At("plot.svg")), StringComparison.Ordinal);
    }

    /// <summary>Each block of the docs becomes a method of one program.</summary>
    [SkippableFact]
    public void A_fresh_CSharp_project_runs_the_docs_examples_from_the_packages()
    {
        Needs.Time();
        using var project = new Scratch();
        var blocks = CodeBlock.Of("csharp")
            .Select(text => text.Split('\n').ToLookup(line => Regex.IsMatch(line, @"^using [\w.]+;$")))
            .ToArray();
        var usings = blocks.SelectMany(lines => lines[true]).Distinct();
        var bodies = blocks.Select(lines => $"{{\n{string.Join('\n', lines[false])}\n}}");
        project.Write("Program.cs", string.Join('\n', usings.Concat(bodies)));
        project.Write("app.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <NuGetAudit>false</NuGetAudit>
                <RestoreSources>{clone.Feed};{Cache()}</RestoreSources>
                <RestorePackagesPath>{project.At("packages")}</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="Crt.IO;Crt.Kernels.Gpu;Crt.FsCheck" Version="{Version}" /></ItemGroup>
            </Project>
            """);
        var output = Shell.Run("dotnet", ["run", "--project", project.At("app.csproj")], clone.Root, FreshClone.Quiet).Text();
        Assert.Contains(FormattableString.Invariant($"MixedAncova1: {Example().Value:F2}"), output, StringComparison.Ordinal);
    }

    /// <summary>They are typed into F# Interactive, so that its printers show.</summary>
    [SkippableFact]
    public void The_docs_FSharp_examples_need_one_reference_to_the_package()
    {
        Needs.Time();
        using var folder = new Scratch();
        folder.Write("nuget.config", $"""
            <configuration>
              <packageSources>
                <clear /><add key="feed" value="{clone.Feed}" /><add key="cache" value="{Cache()}" />
              </packageSources>
            </configuration>
            """);
        Directory.CreateDirectory(folder.At("examples"));
        File.Copy(Repository.At("examples/simulated-trial.csv"), folder.At("examples/simulated-trial.csv"));
        var script = string.Join(";;\n", CodeBlock.Of("fsharp"));
        Assert.Equal(["#r \"nuget: Crt.FSharp\""], script.Split('\n').Where(line => line.StartsWith('#')).Distinct());

        var typed = script + """
            ;;
            Scenario.load "study1-1" |> Result.bind (Scenario.simulate { SimulationOptions.defaults with Replicates = 9 });;
            #quit;;
            """;
        var apart = new Dictionary<string, string>(FreshClone.Quiet) { ["NUGET_PACKAGES"] = folder.At("packages") };
        var input = System.Text.Encoding.UTF8.GetBytes(typed);
        var session = Shell.Run("dotnet", ["fsi", "--nologo"], folder.Folder, apart, input).Text();
        Assert.Contains(FormattableString.Invariant($"MixedAncova1: {Example().Value:F2}"), session, StringComparison.Ordinal);
        Assert.Matches(@"Estimator +Bias +Empirical SE.*\n *mixed-unadjusted ", session);
    }

    private static Estimate Example()
    {
        var columns = new IO.TrialColumns("school", "arm", "score").WithCovariates("baseline", "region");
        return IO.TrialFile.Read(Repository.At("examples/simulated-trial.csv"), columns).OrThrow().Only(Estimator.MixedAncova1);
    }

    /// <summary>The dependencies come from the machine's cache, into which these builds of the packages must not get.</summary>
    private static string Cache() =>
        Shell.Run("dotnet", ["nuget", "locals", "global-packages", "--list", "--force-english-output"]).Text()
            .Split(": ", 2)[1].Trim();
}
