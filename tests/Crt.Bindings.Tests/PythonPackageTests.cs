using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Crt.Bindings.Tests;

[Collection(nameof(Installations))]
public class PythonPackageTests(Installations installed)
{
    private const string Simulation = """
        import json, crtkernels
        print(json.dumps(crtkernels.simulate("study1-1", replicates=200, seed=5).document))
        """;

    [SkippableFact]
    public void The_wheel_passes_the_package_s_tests_without_dotnet()
    {
        var tests = Path.Combine(installed.Root, "bindings/python/tests");
        string[] discover = ["-W", "error:::crtkernels", "-m", "unittest", "discover", tests];
        var run = Shell.Run(installed.Python, discover, installed.NewFolder("elsewhere"), installed.WithoutDotnet());
        run.Text();
        Assert.Matches(@"Ran [1-9]\d+ tests", run.Error);
    }

    [SkippableTheory]
    [InlineData("docs/python.md"), InlineData("README.md")]
    public void A_page_s_code_runs(string page)
    {
        var code = string.Concat(CodeBlock.Of("python", page));
        var output = Shell.Run(installed.Python, ["-c", code], installed.Root, installed.WithoutDotnet()).Text();
        Assert.Contains("mixed-ancova1", output, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void Pip_installs_from_a_path_into_a_bare_environment_with_a_build_for_older_CPUs_too()
    {
        var python = installed.PipInstall("from-path", ["./bindings/python"], FreshClone.Quiet);
        GivesTheCommandsAnswer(python, lanes: "8");
        GivesTheCommandsAnswer(python, lanes: "2");
    }

    [SkippableFact]
    public void Pip_installs_from_a_git_URL()
    {
        var url = $"git+{new Uri(installed.Root).AbsoluteUri}#subdirectory=bindings/python";
        GivesTheCommandsAnswer(installed.PipInstall("from-git", [url], installed.WithBuiltLibrary()), "8");
    }

    [SkippableFact]
    public void The_source_distribution_builds_away_from_the_clone()
    {
        var folder = installed.NewFolder("sdist");
        string[] build = ["-m", "build", "--sdist", "--outdir", folder, "bindings/python"];
        Shell.Run(Installations.Newest("python"), build, installed.Root).Text();
        var python = installed.PipInstall("from-sdist", Directory.GetFiles(folder), Installations.ForThisCpu);
        GivesTheCommandsAnswer(python, "8");

        // A library for one CPU must not pass for one that runs on any.
        const string Wheel = "import importlib.metadata as m; print(m.distribution('crtkernels').read_text('WHEEL'))";
        Assert.Equal(
            RuntimeInformation.ProcessArchitecture == Architecture.X64,
            Shell.Run(python, ["-c", Wheel], folder).Text().Contains("Tag: py3-none-linux_", StringComparison.Ordinal));
    }

    [SkippableFact]
    public void An_editable_install_follows_its_sources()
    {
        var python = installed.PipInstall("editable", ["--editable", "./bindings/python"], installed.WithBuiltLibrary());
        GivesTheCommandsAnswer(python, "8");
        var added = Path.Combine(installed.Root, "bindings/python/crtkernels/added.py");
        File.WriteAllText(added, "print('edited')\n");
        var run = Shell.Run(python, ["-c", "import crtkernels.added"], installed.NewFolder("elsewhere"));
        File.Delete(added);
        Assert.Equal("edited\n", run.Text());
    }

    [SkippableFact]
    public void The_wheel_s_platform_tag_is_the_one_that_auditwheel_finds()
    {
        var report = Shell.Run(Installations.Newest("auditwheel"), ["show", installed.Wheel]).Text();
        var tag = Path.GetFileNameWithoutExtension(installed.Wheel).Split('-')[^1];
        Assert.Matches($@"consistent\s+with\s+the\s+following\s+platform\s+tag:\s+""{tag}""", report);
        Assert.StartsWith("manylinux", tag, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("tests"), InlineData("tests/protocols")]
    public void The_wheel_passes_its_tests_with_the_newest_pandas_polars_and_pyarrow(string tests)
    {
        var (python, folder) = (Installations.Newest("python"), installed.NewFolder("newest-" + Path.GetFileName(tests)));
        Shell.Run(python, ["-m", "pip", "install", "--no-index", "--target", folder, installed.Wheel]).Text();
        string[] discover = ["-W", "error:::crtkernels", "-m", "unittest", "discover", Path.Combine(installed.Root, "bindings/python", tests)];
        var run = Shell.Run(python, discover, folder, new Dictionary<string, string> { ["PYTHONPATH"] = folder });
        run.Text();
        Assert.Matches(@"Ran [1-9]\d* tests", run.Error);
    }

    [SkippableFact]
    public void The_newest_mypy_finds_nothing_either() =>
        Shell.Run(Installations.Newest("mypy"), [], Path.Combine(installed.Root, "bindings/python")).Text();

    [SkippableTheory]
    [InlineData("mypy"), InlineData("flake8")]
    public void A_checker_finds_nothing(string checker) =>
        Shell.Run(Installations.SystemPython, ["-m", checker], Path.Combine(installed.Root, "bindings/python")).Text();

    private void GivesTheCommandsAnswer(string python, string lanes)
    {
        var environment = new Dictionary<string, string>(installed.WithoutDotnet()) { ["CRT_MAX_LANES"] = lanes };
        var ours = Shell.Run(python, ["-c", Simulation], installed.NewFolder("elsewhere"), environment).Json();
        var theirs = Shell.Crt("simulate", "study1-1", "--replicates=200", "--seed=5", "--format=json").Json();
        static double[] Errors(JsonNode document) =>
            [.. document["results"]!.AsArray().Select(row => (double)row!["empiricalSe"]!)];
        Assert.Equal(Errors(theirs), Errors(ours), (a, b) => Math.Abs(a - b) < 1e-9);
    }
}
