using System.Globalization;
using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt.Tests.Shipping;

[Collection(nameof(FreshClone))]
public sealed class NativeTests(FreshClone clone) : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData(8), InlineData(4), InlineData(2)]
    public void The_library_uses_the_widest_lanes_allowed_is_thread_safe_and_survives_bad_arguments(int most)
    {
        var limited = new Dictionary<string, string> { ["CRT_MAX_LANES"] = $"{most}" };
        Check(Shell.Run(Host(), [], environment: limited, input: Fixture()), Math.Min(most, LaneWidths.Widest));
    }

    [SkippableTheory]
    [InlineData("crt_fit"), InlineData("crt_status_message"), InlineData("crt_message_array"), InlineData("crt_last_error")]
    public void Any_function_may_be_the_first_call(string first) =>
        Check(Shell.Run(Host(), [first], input: Fixture()), LaneWidths.Widest);

    [SkippableFact]
    public void The_library_keeps_its_host_s_signals_and_works_within_a_limit_and_after_a_fork() =>
        Check(Shell.Run(Host(), ["guest"], input: Fixture()), LaneWidths.Widest);

    [SkippableTheory]
    [InlineData("Nehalem", 2), InlineData("Haswell", 4)]
    public void The_library_runs_on_an_emulated_CPU_without_the_wide_lanes(string cpu, int lanes)
    {
        Skip.IfNot(RuntimeInformation.ProcessArchitecture == Architecture.X64, "only x64 has several builds");
        Check(Shell.Run(Needs.Program("qemu-x86_64"), ["-cpu", cpu, Host(), "crt_fit"], input: Fixture()), lanes);
    }

    [SkippableFact]
    public void The_R_binding_takes_a_data_frame_in_any_order_with_categories_groups_and_strata()
    {
        var script = scratch.Write("check.R", $$"""
            source("examples/r/crt.R")
            crt_load("{{clone.Native}}/libcrt.so")
            d <- na.omit(read.csv("examples/simulated-trial.csv"))
            d$arm <- d$arm == "intervention"
            both <- rbind(cbind(d, run = "good"), cbind(transform(d, score = 1), run = "flat"))
            fits <- crt_fit(both[order(both$baseline), ], "school", "arm", "score", c("baseline", "region"),
                by = "run", strata = "region", variance = "cr2")
            stopifnot(grepl("constant", fits$problem[fits$group == "flat"]),
                inherits(try(crt_fit(d, "school", "arm", "score", pi = 2), TRUE), "try-error"))
            cat(sprintf("%.15g", unlist(fits[fits$group == "good", c("estimate", "ci_high", "p_value")])))
            """);
        var columns = new IO.TrialColumns("school", "arm", "score") { Covariates = ["baseline", "region"], Strata = "region" };
        var expected = IO.TrialFile.Read(Repository.At("examples/simulated-trial.csv"), columns)
            .OrThrow()
            .Only(Estimator.MixedAncova1, new() { Variance = Variance.Cr2 });
        Same([expected.Value, expected.Interval.High, expected.PValue], Shell.Run(Needs.R(), [script], clone.Root));
    }

    [SkippableFact]
    public void The_Python_binding_gives_the_same_fit()
    {
        var script = scratch.Write("check.py", $"""
            import csv, sys
            sys.path.insert(0, "examples/python")
            from crt import Library, Trial
            site, *numbers = zip(*list(csv.reader(open("tests/fixtures/uneven.csv")))[1:])
            arm, x, z, y = ([float(cell) for cell in column] for column in numbers)
            library = Library("{clone.Native}/libcrt.so")
            fit = library.fit([Trial(site, arm, y, [x, z])], "mixed-ancova2", "jackknife", reml=True)[0]
            print(fit.estimate, fit.se, fit.tau2)
            """);
        var expected = Samples.Fixture().Only(Estimator.MixedAncova2, new() { Variance = Variance.Jackknife, Reml = true });
        Same(
            [expected.Value, expected.StandardError, expected.Components.Value.Tau2],
            Shell.Run(Needs.Program("python3"), [script], clone.Root));
    }

    [SkippableFact]
    public void The_R_binding_takes_a_data_table_and_labelled_categories()
    {
        var script = scratch.Write("labels.R", $$"""
            source("examples/r/crt.R")
            crt_load("{{clone.Native}}/libcrt.so")
            d <- transform(na.omit(read.csv("examples/simulated-trial.csv")), arm = arm == "intervention", band = baseline %% 3)
            d$run <- 2 - seq_len(nrow(d)) %% 2
            fit <- function(data) crt_fit(data, "school", "arm", "score", "band", by = "run")
            expected <- fit(transform(d, band = factor(band)))
            d$band <- haven::labelled(d$band, c(low = 0, middle = 1, high = 2))
            stopifnot(is.finite(expected$se), all.equal(fit(data.table::as.data.table(d)), expected))
            """);
        Shell.Run(Needs.R("data.table", "haven"), [script], clone.Root).Text();
    }

    [SkippableFact]
    public void The_R_binding_takes_64_bit_integers_and_any_bytes_and_refuses_a_blank_id()
    {
        var script = scratch.Write("ids.R", $$"""
            source("examples/r/crt.R")
            crt_load("{{clone.Native}}/libcrt.so")
            d <- transform(na.omit(read.csv("examples/simulated-trial.csv")), arm = arm == "intervention")
            fit <- function(data) crt_fit(data, "school", "arm", "score", "baseline")
            long <- transform(d, baseline = bit64::as.integer64(round(baseline)))
            long$school <- bit64::as.integer64("90071992547409920") + as.integer(factor(d$school))
            stopifnot(all.equal(fit(long), fit(transform(d, baseline = round(baseline)))))
            latin <- vapply(0xC0 + as.integer(factor(d$school)), function(byte) rawToChar(as.raw(byte)), "")
            stopifnot(all.equal(fit(transform(d, school = `Encoding<-`(latin, "UTF-8"))), fit(d)))
            for (ids in list(replace(d$school, 5, ""), factor(replace(d$school, 5, " ")))) {
                stopifnot(grepl("'school' is missing in row 5", try(fit(transform(d, school = ids)), TRUE)))
            }
            """);
        Shell.Run(Needs.R("bit64"), [script], clone.Root).Text();
    }

    [SkippableTheory]
    [InlineData("None"), InlineData("float('nan')"), InlineData("' '")]
    public void The_Python_binding_refuses_a_missing_cluster_id(string missing)
    {
        var script = $"""
            from crt import Library, Trial
            Library("{clone.Native}/libcrt.so").fit([Trial([1, 1, {missing}, 2], [0, 0, 1, 1], [1, 2, 3, 4])])
            """;
        var run = Shell.Run(Needs.Program("python3"), ["-c", script], Path.Combine(clone.Root, "examples/python"));
        Assert.Contains("no cluster id in row 2", run.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_example_programs_run_as_their_first_lines_say()
    {
        var library = $"{clone.Native}/libcrt.so";
        Assert.StartsWith("estimate ", Shell.Run(Needs.Program("python3"), ["examples/python/crt.py", library], clone.Root).Text());

        // It stops with an error unless it agrees with lmer.
        Shell.Run(Needs.R("lme4"), ["replace-lmer.R", library, "100"], Path.Combine(clone.Root, "examples/r")).Text();
    }

    private static byte[] Fixture() => File.ReadAllBytes(Repository.Fixture("uneven.csv"));

    private static void Check(Finished host, int lanes)
    {
        var mixed = Samples.Fixture().Only(Estimator.MixedAncova1);
        var totals = Samples.Fixture().Only(Estimator.TotalsAncova2);
        Same([lanes, mixed.Value, mixed.StandardError, mixed.Components.Value.LogLikelihood, totals.Value], host);
    }

    private static void Same(double[] expected, Finished run)
    {
        var actual = run.Text().Trim().Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray();
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Close.Relative(pair.First, pair.Second, 1e-8));
    }

    private string Host()
    {
        string[] compile = ["-Wall", "-Wextra", "-Werror", "-pthread", "tests/native/abi.c", "-I", clone.Native];
        string[] link = ["-L", clone.Native, "-lcrt", "-lm", $"-Wl,-rpath,{clone.Native}"];
        Shell.Run("gcc", [.. compile, .. link, "-o", scratch.At("host")], clone.Root).Text();
        return scratch.At("host");
    }
}
