namespace Crt.Perf;

/// <summary>Constrained randomization on five columns, beside matrix algebra in R, and at a size that R cannot hold.</summary>
internal static class AllocationSpeed
{
    private const int Columns = 5, InR = 24;

    public static void Run(Bench bench)
    {
        if (Programs.HasR)
        {
            BesideR(bench);
        }

        Console.WriteLine("\n| Clusters | Allocations | Time | Peak memory |\n| ---: | ---: | ---: | ---: |");
        foreach (int clusters in new[] { InR, 30 })
        {
            (double seconds, double megabytes) = Child.Run(["randomize", $"{clusters}"]);
            double allocations = ClusterData.Of(Clusters(clusters).Clusters).Randomize(new(1)).OrThrow().Space.Allocations;
            Console.WriteLine($"| {clusters} | {allocations:N0} | {Bench.Time(seconds)} | {megabytes:N0} MB |");
        }
    }

    public static double Seconds(int clusters) => Bench.Seconds(() => Clusters(clusters).Randomize(new(1)).OrThrow());

    private static void BesideR(Bench bench)
    {
        ClusterData data = Clusters(InR);
        NumericCovariate[] columns = [.. data.Balance.Cast<NumericCovariate>()];
        IEnumerable<string> rows =
            data.Clusters.Select((_, row) => string.Join(',', columns.Select(column => $"{column.Values[row]:R}")));
        File.WriteAllLines(bench.At("clusters.csv"), rows.Prepend(string.Join(',', columns.Select(column => column.Name))));
        Randomization ours = data.Randomize(new(1)).OrThrow();
        double Theirs()
        {
            double[] reported = Programs.Numbers(
                Programs.Run("Rscript", ["perf/Comparisons/allocations.R", bench.At("clusters.csv")]));
            bool agrees = reported[1] == ours.Space.Kept
                && Math.Abs(reported[2] - ours.Space.Cutoff.Value) + Math.Abs(reported[3] - ours.Together.Value.High) < 1e-9;
            return agrees ? reported[0] : throw new InvalidOperationException("R keeps other allocations.");
        }

        double[] times = Bench.Race(2, () => Seconds(InR), Theirs);
        Bench.Table("Constrained randomization on one thread");
        Bench.Row($"{ours.Space.Allocations:N0} allocations of {InR} clusters", times[0], "R, by matrix algebra", times[1]);
    }

    private static ClusterData Clusters(int count)
    {
        var random = new Random(1);
        return Enumerable.Range(1, Columns).Aggregate(
            ClusterData.Of(Enumerable.Range(1, count).Select(i => $"{i}")),
            (data, k) => data.WithCovariate($"x{k}", data.Clusters.Select(_ => random.NextDouble())));
    }
}
