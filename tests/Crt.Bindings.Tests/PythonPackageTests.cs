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
        var python = installed.PipInstall("from-path", "./bindings/python", FreshClone.Quiet);
        GivesTheCommandsAnswer(python, lanes: "8");
        GivesTheCommandsAnswer(python, lanes: "2");
    }

    [SkippableFact]
    public void Pip_installs_from_a_git_URL()
    {
        var url = $"git+{new Uri(installed.Root).AbsoluteUri}#subdirectory=bindings/python";
        GivesTheCommandsAnswer(installed.PipInstall("from-git", url, new(FreshClone.Quiet) { ["CRT_THIS_CPU_ONLY"] = "1" }), "8");
    }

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
