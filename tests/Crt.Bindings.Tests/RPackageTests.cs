using System.Text;

namespace Crt.Bindings.Tests;

[Collection(nameof(Installations))]
public class RPackageTests(Installations installed)
{
    private static readonly string[] FindingsThatFail = ["WARNING", "ERROR", "non-API"];

    [SkippableFact]
    public void R_CMD_check_finds_no_error_or_warning_without_dotnet()
    {
        _ = installed.RFromClone;
        Needs.R("testthat", "knitr", "markdown", "broom", "tibble", "data.table", "haven", "bit64", "lme4");
        var folder = installed.NewFolder("check");
        Check("R", folder, installed.WithoutDotnet(), [], []);
        Assert.Contains(
            "FAIL 0 | WARN 0 | SKIP 0",
            File.ReadAllText(Path.Combine(folder, "crtkernels.Rcheck/tests/testthat.Rout")),
            StringComparison.Ordinal);
    }

    /// <summary>conda-forge builds R's packages for a new R only months later, so this check has none of them.</summary>
    [SkippableFact]
    public void Nor_does_that_of_the_newest_R_which_passes_the_package_s_tests_too()
    {
        _ = installed.RFromClone;
        var folder = installed.NewFolder("newest-check");
        var environment = Installations.WithNewest(installed.WithoutDotnet(Path.Combine(folder, "crtkernels.Rcheck")));
        environment["_R_CHECK_FORCE_SUGGESTS_"] = "false";
        Check(Installations.Newest("R"), folder, environment, ["--no-build-vignettes"], ["--no-tests", "--ignore-vignettes"]);
        string[] run = [Path.Combine(installed.Root, "tests/Crt.Bindings.Tests/without-testthat.R")];
        var tests = Path.Combine(installed.Root, "bindings/r/tests/testthat");
        Assert.Matches(@"[1-9]\d{2,} expectations held", Shell.Run(Installations.Newest("Rscript"), run, tests, environment).Text());
    }

    /// <summary>The newest R compiles the library from the tarball. Debian's, which packs it differently, need not again.</summary>
    [SkippableTheory]
    [InlineData(true), InlineData(false)]
    public void Remotes_installs_from_a_git_URL(bool newest)
    {
        var library = installed.NewFolder($"from-git-{newest}");
        var remotes = Shell.Run(Needs.R("remotes"), ["-e", "cat(find.package('remotes'))"]).Text();
        Directory.CreateSymbolicLink(Path.Combine(library, "remotes"), remotes);
        var environment = newest ? Installations.WithNewest(Installations.ForThisCpu) : installed.WithBuiltLibrary();
        environment["R_LIBS"] = library;
        var script = $$"""
            options(repos = c(CRAN = "{{EmptyRepository(library)}}"))
            remotes::install_git("{{new Uri(installed.Root).AbsoluteUri}}", subdir = "bindings/r")
            crtkernels::crt_simulate("study1-1", replicates = 200)
            """;
        var rscript = newest ? Installations.Newest("Rscript") : Needs.R();
        var output = Shell.Run(rscript, ["-"], library, environment, Encoding.UTF8.GetBytes(script)).Text();
        Assert.Contains("mixed-ancova1", output, StringComparison.Ordinal);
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

    /// <summary>With a repository of its own, which is empty, R asks nothing of the network.</summary>
    private static string EmptyRepository(string folder)
    {
        File.WriteAllText(Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "src/contrib")).FullName, "PACKAGES"), "");
        return new Uri(folder).AbsoluteUri;
    }

    private void Check(string r, string folder, Dictionary<string, string> environment, string[] building, string[] checking)
    {
        Shell.Run(r, ["CMD", "build", .. building, Path.Combine(installed.Root, "bindings/r")], folder, environment).Text();
        environment["R_PROFILE_USER"] = Path.Combine(folder, "profile");
        File.WriteAllText(environment["R_PROFILE_USER"], $"options(repos = c(CRAN = '{EmptyRepository(folder)}'))\n");
        var package = Directory.GetFiles(folder, "*.tar.gz").Single();
        var report = Shell.Run(r, ["CMD", "check", "--no-manual", .. checking, package], folder, environment).Text();
        Assert.False(FindingsThatFail.Any(word => report.Contains(word, StringComparison.Ordinal)), report);
    }
}
