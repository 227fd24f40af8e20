using System.Text;

namespace Crt.Bindings.Tests;

[Collection(nameof(Installations))]
public class RPackageTests(Installations installed)
{
    [SkippableFact]
    public void R_CMD_check_finds_no_error_or_warning_without_dotnet()
    {
        _ = installed.RFromClone;
        Needs.R("testthat", "knitr", "markdown", "broom", "tibble", "data.table", "haven", "bit64", "lme4");
        var environment = installed.WithoutDotnet();
        var folder = installed.NewFolder("check");
        Shell.Run("R", ["CMD", "build", Path.Combine(installed.Root, "bindings/r")], folder, environment).Text();

        // With a repository of its own, which is empty, the check asks nothing of the network.
        File.WriteAllText(Path.Combine(installed.NewFolder("check/src/contrib"), "PACKAGES"), "");
        environment["R_PROFILE_USER"] = Path.Combine(folder, "profile");
        File.WriteAllText(environment["R_PROFILE_USER"], $"options(repos = c(CRAN = 'file://{folder}'))\n");
        var package = Directory.GetFiles(folder, "*.tar.gz").Single();
        var report = Shell.Run("R", ["CMD", "check", "--no-manual", package], folder, environment).Text();
        Assert.False(
            report.Contains("WARNING", StringComparison.Ordinal) || report.Contains("ERROR", StringComparison.Ordinal),
            report);
        Assert.Contains(
            "FAIL 0 | WARN 0 | SKIP 0",
            File.ReadAllText(Path.Combine(folder, "crtkernels.Rcheck/tests/testthat.Rout")),
            StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_linter_finds_nothing()
    {
        const string Lint = "found <- lintr::lint_package('bindings/r'); print(found); quit(status = length(found) > 0)";
        var environment = installed.WithoutDotnet(installed.RFromClone);
        Shell.Run(Needs.R("lintr"), ["-e", Lint], installed.Root, environment).Text();
    }

    [SkippableTheory]
    [InlineData("docs/r.md"), InlineData("README.md")]
    public void The_binary_package_runs_a_page_s_code_without_dotnet(string page)
    {
        var environment = installed.WithoutDotnet(installed.RBinary);
        var code = Encoding.UTF8.GetBytes(string.Concat(CodeBlock.Of("r", page)));
        var output = Shell.Run(Needs.R(), ["-"], installed.Root, environment, code).Text();
        Assert.Contains("mixed-ancova1", output, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_example_script_of_ABI_1_works_with_the_package_s_library()
    {
        var script = $$"""
            source("examples/r/crt.R")
            crt_load("{{installed.RBinary}}/crtkernels/lib/libcrt.so")
            d <- na.omit(read.csv("examples/simulated-trial.csv"))
            d$arm <- d$arm == "intervention"
            old <- crt_fit(d, "school", "arm", "score", "baseline")
            new <- crtkernels::crt_analyze(score ~ arm + baseline + (1 | school), d)$results
            stopifnot(all.equal(c(old$estimate, old$se), c(new$estimate, new$se)))
            """;
        var environment = installed.WithoutDotnet(installed.RBinary);
        Shell.Run(Needs.R(), ["-"], installed.Root, environment, Encoding.UTF8.GetBytes(script)).Text();
    }
}
