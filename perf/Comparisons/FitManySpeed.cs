namespace Crt.Perf;

/// <summary>The R package's <c>crt_fit_many</c> against the loop of <c>lmer</c> calls that it replaces.</summary>
internal static class FitManySpeed
{
    private const string Loop = "the `lmer` loop";

    public static void Run(Bench bench)
    {
        if (!Programs.HasR || !Programs.HasGcc)
        {
            return;
        }

        string library = Directory.CreateDirectory(bench.At("r-library")).FullName;
        Programs.Run("R", ["CMD", "INSTALL", $"--library={library}", "bindings/r"]);
        double[] times = Programs.Numbers(Programs.Run("Rscript", ["perf/Comparisons/fit-many.R", library]));
        Bench.Table("Mixed ANCOVA1 by REML from R, on all of 500 trials of 40 clusters. One thread unless it says otherwise.");
        Bench.Row("`crt_fit_many`, with `by`", times[1], Loop, times[0]);
        Bench.Row("`crt_fit_many`, on a list", times[2], Loop, times[0]);
        Bench.Row("`crt_fit_many`, with `by`, on all cores as by default", times[3], Loop, times[0]);
        Bench.CostTable("The same trials with lost outcomes.");
        Bench.Cost("`crt_fit_many`, with a tenth of the outcomes missing", times[4], "none missing", times[1]);
    }
}
